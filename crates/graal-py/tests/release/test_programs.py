"""The Python code of the release's README, manual and docstrings. It never changes."""

import networkx as nx
import numpy as np
from scipy import sparse

import bgraal
from bgraal.functions import ProxFn
from bgraal.methods import Adaptive
from bgraal.sets import Bounds, Simplex


def test_readme():
    result = bgraal.solve_game([[3, -1], [-2, 1]])
    assert result.success and abs(result.value - 1 / 7) < 1e-8


def test_first_example():
    result = bgraal.solve_game([[0, -1, 2], [1, 0, -1], [-2, 1, 0]])
    print(result)
    assert result.success and abs(result.row[1] - 0.5) < 1e-7


def test_ready_made_problems():
    market = bgraal.cournot([10, 20, 30], capacity=[15, np.inf, np.inf], intercept=100, slope=1)
    assert np.allclose(market.quantity, [15, 25, 15]) and np.isclose(market.price, 45)

    bands = bgraal.channel(beta=1, mu=[1, 2, 5], power=3, noise=0)
    assert np.allclose(bands.power, [2, 1, 0])

    stiffness = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(3, 3))
    assert np.allclose(bgraal.lcp(stiffness, -1, upper=1.5).x, [1.25, 1.5, 1.25])


def test_networks():
    ring = bgraal.locate(nx.cycle_graph(10))
    assert np.isclose(ring.value, 2.5) and ring.radius == 5

    roads = bgraal.locate([("Ashby", "Carrow", 3), ("Carrow", "Dunmere", 1)], weighted=True)
    assert np.isclose(roads.value, 2)
    print(dict(roads.server))  # from node to probability


def test_own_problem():
    # Share traffic among three roads, so that all take equally long.
    traffic = bgraal.solve(lambda z: z * [1, 2, 2], Simplex(3))
    assert np.allclose(traffic.point, [0.5, 0.25, 0.25])

    # Maximise 3x + 2y with x + y ≤ 4, in the box [0, 3]².
    plan = bgraal.solve(lambda z: [-3, -2], Bounds(0, 3, dim=2), inequalities=([[1, 1]], [4]))
    assert np.allclose(plan.point, [3, 1]) and np.allclose(plan.multipliers, [2])


def test_own_function():
    # g(z) = ‖z‖₁, by soft thresholding.
    g = ProxFn(2, lambda step, u: np.sign(u) * np.maximum(np.abs(u) - step, 0))
    lasso = bgraal.solve(lambda z: z - [3, 0.5], g, method=Adaptive(phi=1.4))
    assert np.allclose(lasso.point, [2, 0])


def test_options():
    payoffs = np.random.default_rng(1).uniform(size=(200, 300))
    rough = bgraal.solve_game(payoffs, callback=lambda progress: progress.error < 1e-2)
    assert rough.status == "interrupted" and not rough.success

    fine = bgraal.solve_game(payoffs, start=rough, tol=1e-10, history=True)
    assert fine.success and fine.history.error[-1] == fine.error


def test_docstrings():
    def rounded(vector):
        return vector.round(6).tolist()

    assert round(bgraal.solve_game([[3, 0], [0, 1]]).value, 6) == 0.75
    assert round(bgraal.locate([("a", "b"), ("b", "c"), ("c", "a")]).value, 6) == 0.666667
    assert rounded(bgraal.cournot([10, 10], intercept=100, slope=1).quantity) == [30, 30]
    assert rounded(bgraal.lcp([[2, 1], [1, 2]], [-4, 1]).x) == [2, 0]
