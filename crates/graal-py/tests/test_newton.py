"""The hand-over to Newton methods, and the caller's Jacobians."""

import dataclasses
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_equal
from scipy import sparse

import bgraal
from bgraal.sets import Bounds, L2Ball

# A string with a drift, on a stiffening bed above a floor. The load is made to fit the answer.
SIZE = 400
WAVE = np.sin(3 * np.pi * np.arange(1, SIZE + 1) / (SIZE + 1))
HEIGHT, REACTION = np.maximum(WAVE, 0), np.maximum(-WAVE, 0)
STRING = SIZE**2 * sparse.diags_array([-1.01, 2.0, -0.99], offsets=[-1, 0, 1], shape=(SIZE, SIZE))
LOAD = STRING @ HEIGHT + HEIGHT**3 - REACTION
FLOOR = Bounds.orthant(SIZE)


def force(z):
    return STRING @ z + z**3 - LOAD


def stiffness(z):
    return STRING + sparse.diags_array(3 * z**2)


def linear(**options):
    return bgraal.lcp(STRING, REACTION - STRING @ HEIGHT, **options)


def assert_solved(result):
    assert result.success
    assert_allclose(result.x, HEIGHT, atol=1e-6)
    assert (result.x[REACTION > 0] == 0).all()


def test_an_ill_conditioned_problem_is_handed_over():
    seen = []
    result = linear(callback=lambda progress: seen.append(progress.stage))
    assert_solved(result)
    assert result.stage == "barrier" and result.factorisations > 0
    assert (seen[0], seen[-1]) == ("iteration", "barrier")


def test_without_the_finish_nothing_is_factorised():
    result = linear(finish=False, max_iter=2000)
    assert (result.stage, result.factorisations) == ("iteration", 0)


def test_nothing_is_factorised_beyond_the_memory_limit():
    assert linear(memory_limit=1e8).stage == "barrier"
    assert linear(memory_limit=1000, max_iter=2000).factorisations == 0


def test_a_warm_start_takes_fewer_factorisations():
    cold = linear()
    warm = bgraal.lcp(STRING, 1.01 * (REACTION - STRING @ HEIGHT), start=cold)
    assert warm.success and 2 * warm.factorisations < cold.factorisations
    assert_allclose(warm.x, 1.01 * HEIGHT, atol=1e-6)


def test_a_ball_is_solved_with_no_matrix():
    scales = np.logspace(0, 6, 120)
    answer = np.full(120, 120**-0.5)
    result = bgraal.solve(lambda z: scales * (z - answer) - answer, L2Ball(120))
    assert result.success and result.factorisations == 0
    assert_allclose(result.point, answer, atol=1e-6)


@pytest.mark.parametrize(
    "form",
    [sparse.csr_array, sparse.csc_matrix, sparse.coo_array, lambda matrix: matrix.toarray()],
    ids=["csr", "csc", "coo", "dense"],
)
def test_a_jacobian_is_used(form):
    points = []
    result = bgraal.solve(force, FLOOR, jacobian=lambda z: points.append(z) or form(stiffness(z)))
    assert_solved(result)
    assert result.stage in ("barrier", "semismooth") and len(points) > 1
    assert np.min(points) >= 0


@pytest.mark.parametrize(
    "pattern", [STRING, STRING != 0, STRING.toarray() != 0], ids=["values", "sparse", "dense"]
)
def test_a_pattern_saves_evaluations(pattern):
    result = bgraal.solve(force, FLOOR, jac_sparsity=pattern)
    assert_solved(result)
    assert result.stage in ("barrier", "semismooth")
    assert result.evaluations < SIZE * result.factorisations / 2


def test_a_jacobian_leaves_out_the_multipliers():
    total = (np.ones((1, SIZE)), [HEIGHT.sum()])
    result = bgraal.solve(lambda z: force(z) - 7, FLOOR, equalities=total, jacobian=stiffness)
    assert_solved(result)
    assert_allclose(result.multipliers, [7], rtol=1e-5)


@pytest.mark.parametrize(
    "wrong",
    [
        {"jacobian": lambda z: -stiffness(z)},
        {"jacobian": lambda z: 2 * stiffness(z)},
        {"jacobian": lambda z: np.zeros((SIZE, SIZE))},
        {"jac_sparsity": sparse.eye_array(SIZE)},
    ],
    ids=["sign", "factor", "zero", "pattern"],
)
def test_a_wrong_jacobian_draws_a_warning_and_spoils_nothing(wrong):
    with pytest.warns(RuntimeWarning, match="disagrees with differences of F") as caught:
        result = bgraal.solve(force, FLOOR, **wrong)
    assert [warning.filename for warning in caught] == [__file__]
    assert_solved(result)


def test_a_jacobian_that_is_never_finite_spoils_nothing():
    scales = np.logspace(0, 3, 10)
    undefined = np.full((10, 10), np.nan)
    result = bgraal.solve(lambda z: scales * (z - 2), Bounds.free(10), jacobian=lambda z: undefined)
    assert result.success
    assert_allclose(result.point, 2, rtol=1e-6)


@pytest.mark.parametrize("calls", [0, 3])
def test_an_exception_in_a_jacobian_reaches_the_caller(calls):
    error, points = KeyError("no such bed"), []

    def failing(z):
        points.append(z)
        if len(points) > calls:
            raise error
        return stiffness(z)

    with pytest.raises(KeyError) as caught:
        bgraal.solve(force, FLOOR, jacobian=failing)
    assert caught.value is error and len(points) == calls + 1


@pytest.mark.parametrize(
    ("keywords", "kind", "words"),
    [
        ({"jacobian": lambda z: np.eye(SIZE, 3)}, ValueError, "Jacobian"),
        ({"jacobian": lambda z: sparse.eye_array(3, SIZE)}, ValueError, "Jacobian"),
        ({"jacobian": lambda z: z}, ValueError, "Jacobian"),
        ({"jacobian": lambda z: None}, TypeError, "Jacobian"),
        ({"jacobian": STRING}, TypeError, "jacobian"),
        ({"jac_sparsity": np.eye(3)}, ValueError, "sparsity"),
        ({"jac_sparsity": np.eye(SIZE, 3)}, ValueError, "sparsity"),
        ({"jac_sparsity": stiffness}, TypeError, "jac_sparsity"),
    ],
)
def test_a_jacobian_of_the_wrong_shape_or_type_is_refused(keywords, kind, words):
    with pytest.raises(kind, match=words):
        bgraal.solve(force, FLOOR, **keywords)


@pytest.mark.parametrize("keywords", [{"jacobian": stiffness}, {"jac_sparsity": STRING}])
def test_a_matrix_is_its_own_jacobian(keywords):
    with pytest.raises(ValueError, match="its own jacobian"):
        bgraal.solve(bgraal.Affine(STRING), FLOOR, **keywords)


def test_the_stage_survives_pickling():
    seen = []
    result = linear(callback=seen.append)
    for original in result, seen[-1]:
        copy = pickle.loads(pickle.dumps(original))
        assert copy.stage == "barrier"
        assert_equal(dataclasses.asdict(copy), dataclasses.asdict(original))
