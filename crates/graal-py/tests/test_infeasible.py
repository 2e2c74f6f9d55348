"""Problems with no solution. Each proof is checked here against the data."""

import dataclasses
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_equal
from scipy import sparse

import bgraal
from bgraal.sets import Bounds

# A shipment and its two prices. The mill has 3, and the town wants 5.
NAMES = ["shipment", "mill", "town"]
MARKET = np.array([[0.0, 1, -1], [-1, 0, 0], [1, 0, 0]])
SHORTAGE = np.array([2.0, 3, -5])


def assert_infeasible(result):
    assert result.status == "infeasible" and not result.success
    assert np.abs(result.direction).max() == 1


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
@pytest.mark.parametrize("unit", [1, 1e-6, 1e6])
def test_demand_above_supply(form, unit):
    vector = SHORTAGE * [1 / unit, unit, unit]
    result = bgraal.lcp(form(MARKET), vector)
    assert_infeasible(result)
    # Farkas: the weighted rows have no positive coefficient, and a negative constant.
    weights = result.direction
    assert (weights >= 0).all() and (weights @ MARKET <= 1e-14).all() and weights @ vector < 0


def test_supply_that_just_meets_demand_has_no_direction():
    result = bgraal.lcp(MARKET, [2, 5, -5])
    assert result.success and result.direction is None
    assert_allclose(result.x[0], 5)


def test_the_direction_follows_the_labels():
    matrix = pd.DataFrame(MARKET, index=NAMES, columns=NAMES)
    result = bgraal.lcp(matrix, pd.Series(SHORTAGE, index=NAMES).iloc[::-1])
    assert_infeasible(result)
    assert [name for name, weight in zip(result.labels, result.direction) if weight] == NAMES[1:]


def test_an_unbounded_objective():
    # Maximise x + y with x − y = 1.
    objective = bgraal.Affine(np.zeros((2, 2)), [-1, -1])
    result = bgraal.solve(objective, Bounds.orthant(2), equalities=([[1, -1]], [1]))
    assert_infeasible(result)
    assert result.direction[0] > 0
    assert_allclose(result.direction[0], result.direction[1])


@pytest.mark.parametrize("F", [bgraal.Affine(np.eye(2)), np.sinh], ids=["affine", "function"])
def test_constraints_that_conflict(F):
    # x + y ≤ 1 and 2x + 2y = 6. The inequality's weight comes first.
    constraints = {"inequalities": ([[1, 1]], [1]), "equalities": ([[2, 2]], [6])}
    result = bgraal.solve(F, Bounds.free(2), **constraints)
    assert_infeasible(result)
    assert_allclose(result.direction, [0, 0, 1, -0.5], atol=1e-12)


def test_without_the_finish_nothing_is_claimed():
    result = bgraal.lcp(MARKET, SHORTAGE, finish=False, max_iter=1000)
    assert result.status in ("iteration_limit", "diverged") and result.direction is None


@pytest.mark.parametrize(
    "solver",
    [bgraal.lcp, lambda *data: bgraal.solve(bgraal.Affine(*data), Bounds.orthant(3))],
    ids=["lcp", "solve"],
)
def test_a_proof_is_printed_and_survives_pickling(solver):
    result = solver(MARKET, SHORTAGE)
    copy = pickle.loads(pickle.dumps(result))
    assert_infeasible(copy)
    assert_equal(dataclasses.asdict(copy), dataclasses.asdict(result))
    assert "direction: [" in repr(copy) and "direction" not in repr(solver(MARKET, [2, 6, -5]))
