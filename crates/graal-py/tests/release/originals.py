"""The calls with which the release made `results.pickle` and `values.pickle`."""

import numpy as np
import pandas as pd

import bgraal
from bgraal import functions, geometry, methods, sets

PAYOFFS = pd.DataFrame([[3, -1, 4], [-2, 1, 2]], index=["up", "down"], columns=["a", "b", "c"])
ROADS = [("Ash", "Elm", 3), ("Elm", "Oak", 4), ("Oak", "Ash", 5)]
COSTS = pd.Series([10, 20, 30], index=["north", "east", "south"])
GAINS = pd.Series([1, 0.8, 0.5], index=["low", "middle", "high"])
LOAD = pd.Series([-4, 3], index=["left", "right"])

PROBLEMS = {
    "solve": lambda **options: bgraal.solve(
        lambda z: [-3, -2], sets.Bounds(0, 3, dim=2), inequalities=([[1, 1]], [4]), **options
    ),
    "game": lambda **options: bgraal.solve_game(PAYOFFS, **options),
    "locate": lambda **options: bgraal.locate(ROADS, weighted=True, **options),
    "cournot": lambda **options: bgraal.cournot(COSTS, 20, intercept=100, slope=1, **options),
    "channel": lambda **options: bgraal.channel(GAINS, [0.5, 1, 1.5], 6, 2, **options),
    "lcp": lambda **options: bgraal.lcp([[2, 1], [-1, 2]], LOAD, **options),
}


def onto_orthant(step, point):
    return np.maximum(point, 0)


VALUES = [
    sets.Bounds([0, -1, 0.5], np.array([1.0, 2, 3])),
    sets.Bounds.orthant(3),
    sets.Bounds.free(3),
    sets.Simplex(3, 2),
    sets.CappedSimplex([0.5, np.inf, 0.25], 1.5),
    sets.L2Ball(3, 2, [1, 0, 0]),
    sets.L1Ball(3, 2),
    sets.HalfSpace([1, 2, 3], 1),
    sets.AffineSubspace([[1, 1, 1]], [5]),
    sets.SecondOrderCone(2),
    sets.PsdCone(2),
    sets.Product(sets.Simplex(2), functions.L1Norm(1, 0.5)),
    functions.L1Norm(3, 0.5),
    functions.ElasticNet(3, 0.5, 2),
    functions.GroupL2Norm([2, 1], 0.5),
    functions.ProxFn(3, onto_orthant),
    geometry.Euclidean(),
    geometry.Entropy(),
    geometry.FermiDirac(sets.Bounds(0, 2, 3)),
    geometry.Hellinger(sets.Bounds(0, 2, 3)),
    geometry.Metric([1, 2, 3], [1, 0, 1]),
    geometry.Blockwise((2, geometry.Entropy()), (1, geometry.Euclidean())),
    methods.Checked(),
    methods.Adaptive(phi=1.4, rho=1.1, first_step=0.1, max_step=10, previous=[0.9, 1, 1.1]),
    methods.Fixed(0.2),
    methods.Fixed(),
    methods.ProximalGradient(0.2),
    methods.Extragradient(0.2),
    methods.Popov(0.1),
    methods.ForwardBackwardForward(0.2),
    methods.ForwardReflectedBackward(0.1),
    methods.ReflectedGradient(0.1),
    methods.AnchoredExtragradient(0.2),
    bgraal.Affine(np.array([[2, 1, 0], [-1, 2, 0], [0, 0, 1]]), [-3, -1, -0.5]),
    bgraal.Bilinear([[3, -1], [-2, 1]]),
]
