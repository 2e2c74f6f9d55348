"""The solver's certificate against a twin that knows only the rule in docs/methods.md."""

import dataclasses
from typing import NamedTuple

import numpy as np
import pytest
from scipy.linalg import block_diag

import bgraal
import certificate_rule as rule
from bgraal import functions, sets
from certificate_rule import Block

pytestmark = pytest.mark.filterwarnings("ignore:the answer is over", "ignore:these variables")

INF, TOL = np.inf, 1e-8


class Case(NamedTuple):
    """F(z) = Jz + q, the blocks of g, a point with its multipliers, and rows [A | b]."""

    J: object
    q: object
    g: list
    x: object
    equalities: object = ()
    inequalities: object = ()


def box(dim, lower=-INF, upper=INF):
    return Block(dim, lower, upper)


def prox(g):
    return Block(g.dim, prox=g.prox)


def convex(block):
    if block.prox:
        return block.prox.__self__
    if block.total:
        return sets.Simplex(block.dim, block.total)
    if block.l2:
        return functions.ElasticNet(block.dim, block.l1, block.l2)
    if block.l1:
        return functions.L1Norm(block.dim, block.l1)
    return sets.Bounds(block.lower, block.upper, block.dim)


def errors(case, atol=0.0):
    """The solver's error, and at the point that it returns, the twin's and whether that is firm."""
    q, x = np.array(case.q, float), np.array(case.x, float)
    J = np.array(case.J, float) if np.ndim(case.J) else case.J * np.eye(len(q))
    given = {name: np.array(getattr(case, name), float) for name in ("equalities", "inequalities")}
    shared = {name: (rows[:, :-1], rows[:, -1]) for name, rows in given.items() if rows.size}

    def solve(start):
        problem = bgraal.Affine(J, q), sets.Product(*map(convex, case.g))
        return bgraal.solve(*problem, **shared, start=start, atol=atol, max_iter=0, finish=False)

    result = solve(x[: len(q)])
    if shared:  # Only an earlier result can carry multipliers.
        result = solve(dataclasses.replace(result, multipliers=x[len(q) :]))
    found = np.r_[result.point, result.multipliers]
    assert found == pytest.approx(x, rel=1e-3, abs=1e-3 * abs(x).max())
    assert result.success == (result.error <= TOL)
    return result.error, *rule.error(J, q, case.g, found, atol=atol, **shared)


def passes(case, atol=0.0):
    """The verdict, once the twin and the solver agree on it and on the error."""
    solver, twin, firm = errors(case, atol)
    assert (twin <= TOL) == (solver <= TOL)
    # The e of error = e/(1 + e), which is lost to rounding beyond 10¹².
    solver, twin = (error / max(1 - error, 1e-12) for error in (solver, twin))
    factor, rounding = 1 + 1e-6 if firm else 2, 1e-13
    assert twin / factor - rounding <= solver <= twin * factor + rounding
    return solver <= TOL


def round_trip(sell, need, x):
    J = np.zeros((5, 5))
    J[:3, 3:] = [[1, 1], [-1, -1], [need, 0]]
    return Case(J - J.T, [-1, sell, 1e9, need, 0], [box(3, 0), box(2)], x)


def stated_twice(ridge, costs, x):
    J = [[ridge, 0, 1, 1], [0, ridge, 1, 1], [-1, -1, 0, 0], [-1, -1, 0, 0]]
    return Case(J, [*costs, 1, 1], [box(2, 0), box(2)], x)


def runaway_beside(gain, leaves, x, *equalities):
    J = block_diag([[0, -1, 1], [1, 1, -1], [-1, -1, 1]], np.zeros((leaves, leaves)))
    J[3:, 0], J[0, 3:] = 1, -1
    q = [0, -2, 2 - gain] + [1e3] * leaves
    return Case(J, q, [box(1, 0.5, 1), box(2 + leaves, 0)], x + [0] * leaves, equalities)


def beside_a_reward(reward, far):
    J = [[2, -2, 1], [-2, 2, -1], [1, -1, 1]]
    return Case(J, [-2, 1, -reward], [box(2, 0), box(1, 0, 1)], [far + 0.25, far, 1])


def fixed_twice(x):
    return Case([[1, 0.5], [0.5, 1]], [-0.5, 0], [box(1), box(1, 1, 1)], x, [[0, 1, 1 + 2**-52]])


SPRING, UNEVEN, WIDE, SOFT = [[1, -1], [-1, 1]], np.diag([1, 3]), np.diag([1e3, 1e-3]), 2**-30
FREE, ORTHANT, FAR, SIMPLEX = [box(2)], [box(2, 0)], [box(1, 1e9, 1e9 + 1)], [Block(2, total=1)]
DISC, PLANE = [prox(sets.L2Ball(2))], [prox(sets.AffineSubspace([[0.3, 0.7, 1.1]], 1))]
FIT = [prox(functions.ProxFn(1, lambda step, u: (u + step) / (1 + step)))]
SHIFTED = [prox(functions.ProxFn(1, lambda _, u: np.clip(u + 1, 0, 2) - 1))]
CONE = {dim: [prox(sets.SecondOrderCone(dim))] for dim in (1, 2, 3)}

# Nearly all are the small affine cases of crates/vi-core/tests/certificate.
# fmt: off
RIGHT = {
    "a small relative error": Case(WIDE, [-3e3, -2e-3], FREE, [3.00000001, 2]),
    "a bound that holds": Case(1, [5], [box(1, 0)], [0]),
    "a box far from 0": Case(1, [-1e9 - 0.5], FAR, [1e9 + 0.5]),
    "an offset on a simplex": Case(UNEVEN, [1e9, 1e9], SIMPLEX, [0.75, 0.25]),
    "a disc meets a line": Case(0, [0, 0], DISC, [0.2, 0.4, 0], [[1, 2, 1]]),
    "any point of a half-space": Case(0, [0, 0], [prox(sets.HalfSpace([3, 3], -12))], [-2, -2]),
    "any point of a plane": Case(0, [0, 0, 0], PLANE, [0.1, 0.6, 0.5]),
    "a projection's rounding": Case(0, [0, 0, 0], PLANE, np.array([0.3, 0.7, 1.1]) / 1.79),
    "the data is in g": Case(0, [0], FIT, [1]),
    "the data is nearly all in g": Case(1, [1e-20], FIT, [0.5]),
    "terms that vanish": Case([[2, 0], [1, 1]], [0, -1], FREE, [1e-17, 1]),
    "no terms beside a bound": Case([[2, 0], [1, 1]], [0, -1], [box(1), box(1, 1)], [1e-17, 1]),
    "dust on the right": Case(1, [-1, -1], FREE, [1, 1, 0], [[1, -1, 1e-17]]),
    "more dust on the right": Case(1, [-1, -1], FREE, [1, 1, 1e-10], [[1, -1, 1e-13]]),
    "flows at capacity": Case(0, [-1, 0], [box(2, 0, 5)], [5, 5, 0.5], [[1, -1, 1e-17]]),
    "flows near capacity": Case(0, [-1, 0], [box(2, 0, 5)], [5, 5 - 1e-12, 0], [[1, -1, 1e-12]]),
    "a linear program": Case(0, [1, 2], ORTHANT, [1, 0, -1 - 1e-10], [[1, 1, 1]]),
    "a row with no terms in a ball": Case([[1, 0], [0, 0]], [-2, 0], DISC, [1, 1e-13]),
    "a forbidding cost overcome": round_trip(1.5, 1, [0, 0, 1, -1e9, 1e9 + 1.25]),
    "a row of basic columns":
        Case(0, [1, 2, 3], [box(3, 0)], [1, 1, 0, -1 - 1e-10, -1], [[1, 1, 0, 2], [0, 1, 1, 1]]),
    "nothing drives the costs":
        Case(1e-12, [1, 2, 2, 2, 2], [box(5, 0)], [1, 0, 0, 0, 0, -1 - 1e-10], [[1] * 6]),
    "inside a cone": Case(0, [1, 2], 2 * CONE[1], [1, 0, -1 + 1e-10], [[1, 1, 1]]),
    "dust in the loads": fixed_twice([0, 1, 0]),
    "dust on a bound": Case(1, [-1 - 2**-52], [box(1, 1)], [1]),
    "dust that conflicts":
        Case([[1, 0.5], [0.5, 1]], [-1, 0], ORTHANT, [1, 0, 0], inequalities=[[0, 1, -1e-17]]),
    "no data": Case(0, [0, 0], FREE, [1, 1, 0], [[1, -1, 0]]),
    "a far bound that holds": Case(SPRING, [-9, 1], [box(2, 0, [1e9, INF])], [1e9, 1e9 - 1]),
    "equal costs on a simplex": Case(0, [0.1] * 3, [Block(3, total=1)], [0.4, 0.4, 0.2]),
    "a fixed row is held": Case([[1, 1], [-1, 0]], [-1e13, 1], [box(2, 1, [1, INF])], [1, 1e13]),
    "a penalty's own stiffness": Case(0, [-1], [Block(1, l1=0.1, l2=0.3)], [3]),
    "basis pursuit": Case(0, [0, 0], [Block(2, l1=1)], [0, 0.5, -0.5 - 1e-10], [[1, 2, 1]]),
    "a load that a cone bears": Case(0, [5, -3, -4], CONE[3], [1, 0.6, 0.8]),
}
WRONG = {
    "a row in small units": Case(WIDE, [-3e3, -2e-3], FREE, [3, 2.01]),
    "near a bound but off it": Case(1, [5], [box(1, 0)], [1e-12]),
    "a box far from 0": Case(1, [-1e9 - 0.5], FAR, [1e9 + 0.6]),
    "off a far bound": Case(1, [0.1 - 1e9], FAR, [1e9 + 0.6]),
    "an offset on a simplex": Case(UNEVEN, [1e9, 1e9], SIMPLEX, [0.5, 0.5]),
    "an offset under a total": Case(UNEVEN, [1e9, 1e9], FREE, [0.5, 0.5, -1e9 - 1], [[1, 1, 1]]),
    "an offset in a penalty":
        Case(UNEVEN, [0, 0], [Block(2, l1=1e9)], [0.5, 0.5, -1e9 - 1], [[1, 1, 1]]),
    "the data is in g": Case(0, [0], FIT, [1.001]),
    "a runaway": Case(SPRING, [-1, 0], ORTHANT, [1e12 + 0.5, 1e12]),
    "a runaway beyond rounding": Case(SPRING, [-1, 0], ORTHANT, [1e18, 1e18]),
    "a gentle slope": Case(SPRING, [-1, 0.99999], ORTHANT, [1e10 + 0.999995, 1e10]),
    "hardly any stiffness": Case([[1, -1, -1], [-1, 1, 1], [1, -1, 1e-12]], [-1, 0.9998, -0.5],
        [box(3, 0)], [1e6 + 0.9999, 1e6, 0]),
    "a bound cancels a price": runaway_beside(2e-7, 0, [1, 101 - 1e-7, 100, -1e9], [1, 0, 0, 1]),
    "many leaves": runaway_beside(0.002, 100, [1, 1e7 + 0.999, 1e7]),
    "a forbidding cost": Case([[1, -1, 1], [-1, 1, 0], [-1, 0, 1]], [-1, 0, 1e15],
        [box(3, 0)], [1e10 + 0.5, 1e10, 0]),
    "a forbidding cost just met": Case([[1, -1, 1], [-1, 1, 0], [-1, 0, 0]], [-1, 0, 1e15],
        [box(3, 0)], [1e15, 1e15 - 0.5, 0]),
    "a forbidding cost overcome": round_trip(0.5, 1, [0, 0, 1, -1e9, 1e9 + 0.5]),
    "a load that is held off": round_trip(0.5, 0, [0, 0, 0, -1e9, 1e9 + 1.5]),
    "a slope lost in rounding": round_trip(0.9999, 0, [0, 0, 0, -4e10, 4e10 + 0.99995]),
    "overcome on both sides": Case([[1, 1, -1, 1], [1, 1, -1, 0], [-1, -1, 1, 0], [-1, 0, 0, 0]],
        [-2, -1, 0.9998, 1e12], [box(4, 0)], [1e12, 1e12, 2e12 - 1, 1]),
    "a far bound": Case(SPRING, [-9, 1], [box(2, 0, [1e11, INF])], [1e11, 1e11]),
    "a bound that stands for none": Case(0, [-2, 1, 5], [box(1), box(2, 0, [2e20, INF])],
        [1e20, 2e20, 0, -1 - 1e-12], [[-2, 1, 1, 3]]),
    "multipliers that outgrow an offset":
        Case(UNEVEN, [1e7, 1e7], FREE, [0.76, 0.24, 1e14, -1e14 - 1e7 - 0.75], [[1, 1, 1]] * 2),
    "an offset with no terms":
        Case(1, [1e7 - 0.1, 1e7 + 0.1], FREE, [0, 0, 2e14, -2e14 - 1e7], [[1, 1, 0]] * 2),
    "fixed under an offset": Case(1, [1e7, 1e7], [box(1), box(1, 1, 1)],
        [1, 1, 1e14, -1e14 - 1e7 - 0.875], [[1, 2, 3], [1, 1, 2]]),
    "along a cone": Case(SPRING, [-1, 0], CONE[2], [1e10 + 0.5, 1e10]),
    "a constant F in a ball": Case(0, [1, 0], DISC, [0, 1]),
    "a tiny ball": Case(0, [1, 0], [prox(sets.L2Ball(2, 1e-30))], [0, 0]),
    "a prox that loses a short step": Case(0, [1], SHIFTED, [0]),
    "multipliers that only cancel": Case(0, [1], [box(1)], [0, 1e9, -1e9 - 0.99999], [[1, 0]] * 2),
    "a least norm": stated_twice(1, [0, 0], [0.6, 0.4, 1e9, -1e9 - 0.5]),
    "costs that only resist": stated_twice(0, [1, 2], [0.5, 0.5, 1e9, -1e9 - 1.5]),
    "work that is only rounding": fixed_twice([1, 1, 1e33]),
    "a small row beside large terms": Case([[1, -1, 0], [-1, 1 + SOFT, SOFT], [0, SOFT, 1]],
        [-1, -SOFT, -2], [box(3)], [2**30 + 1, 2**30, 1 + 2e-7]),
    "a row at rest": Case(np.diag([1, 1, 0]), [1e9 - 1, 1e9 + 1, 1e12], [box(2), box(1, 0)],
        [0, 0, 0, -1e9], [[1, 1, 1, 0]]),
    "a huge reward at its cap": beside_a_reward(1e20, 1e10),
    "a reward at its cap": beside_a_reward(1e9, 1e14),
    "a limit that does no work": Case([[0, 0, 1, 0], [0, 0, 1, 1], [-1, -1, 0, 0], [0, -1, 0, 0]],
        [-1, 0.5, 0, 0], ORTHANT + FREE, [0, 0, 1e9, -1e9 - 1]),
}
# fmt: on


def dyadic(values):
    """Numbers with an exact sum. Otherwise projecting onto a simplex can lift its zeros."""
    return np.round(values * 2.0**46) / 2.0**46


def planted_block(kind, rng, nudge):
    """Three coordinates: their block, a solution, the G there, a point near it, and their units."""
    u, (a, b, c), ray = 2.0 ** rng.integers(-17, 18), rng.uniform(0.5, 2, 3), rng.normal(size=3)
    each, a, b, ray = 10 ** rng.uniform(-5, 5, 3), dyadic(a), dyadic(b), ray / np.linalg.norm(ray)
    edge = np.r_[np.linalg.norm(ray[1:]), ray[1:]]
    block, z, G, unit = {
        "free": (box(3), ray, [0, 0, 0], each),
        "orthant": (box(3, 0), [a, 0, b], [0, c, 0], each),
        "box": (box(3, each * [0.1, -1, 3], each * [9, a, 3]), [b, a, 3], [0, -c, ray[0]], each),
        "simplex": (Block(3, total=u * (a + b)), [a, 0, b], ray[0] + np.r_[0, c, 0], u),
        "l1": (Block(3, l1=c / u), [a, 0, -b], c * np.r_[-1, ray[0], 1], u),
        "net": (Block(3, l1=c / u, l2=u**-2), [a, 0, -b], [-c - a, c * ray[0], c + b], u),
        "ball": (prox(sets.L2Ball(3, u * a, center=2 * u)), 2 + a * ray, -c * ray, u),
        "cone": (*CONE[3], a * edge, c * edge * [1, -1, -1], u),
        "apex": (*CONE[3], [0, 0, 0], np.r_[2, ray[1:]], u),
    }[kind]
    z, unit = np.multiply(z, unit), np.full(3, unit)
    near = np.where((z == block.lower) | (z == block.upper), z, z * (1 + nudge(3)))
    if block.total:
        near = z + u * dyadic(nudge(1) / 2) * [1, 0, -1]
    return block, z, G / unit, block.prox(1, near) if block.prox else near, unit


KINDS = "free", "orthant", "box", "simplex", "l1", "net", "ball", "cone", "apex"
SHAPES = "stiff", "linear", "parts", "saddle", "triangle"


def planted(kind, shape, shared, moved, seed=0):
    """A monotone problem on two blocks, and its solution `moved` by about that relative amount."""
    rng = np.random.default_rng([KINDS.index(kind), SHAPES.index(shape), shared, seed])

    def nudge(count):
        return moved * rng.uniform(0.5, 1, count) * rng.choice([-1, 1], count)

    # Where F has no terms, only a bound that holds gives the multipliers a price.
    kinds = kind, rng.choice(["orthant", "box"] if shape == "linear" else KINDS[:-1])
    g, *vectors = zip(*(planted_block(each, rng, nudge) for each in kinds))
    z, G, near, unit = map(np.concatenate, vectors)
    (R, S), dense = rng.normal(size=(2, 3, 3)), rng.normal(size=(6, 6))
    J = {
        "stiff": dense @ dense.T,
        "linear": 0 * dense,
        "parts": block_diag(R @ R.T, S @ S.T),
        "saddle": np.block([[0 * S, S.T], [-S, R @ R.T]]),
        "triangle": np.tril(dense, -1) + 4 * np.eye(6),
    }[shape] / np.outer(unit, unit)
    # An inequality that binds, one that does not, and an equality.
    scale = 10 ** rng.uniform(-5, 5, 3 * shared)
    A = rng.normal(size=(len(scale), 6)) / np.outer(scale, unit)
    mu, slack = scale * [1, 0, -2][: len(A)], [0, 1, 0][: len(A)] / scale
    rows, x = np.c_[A, A @ z + slack], np.r_[near, mu * (1 + nudge(len(mu)))]
    return Case(J, G - J @ z - A.T @ mu, g, x, rows[2:], rows[:2])


def arbitrary(seed):
    """A sparse problem in small integers, at any point. These reach the rule's corners.

    None has a free variable, whose equation the solver may negate or move if F is not monotone.
    """
    rng = np.random.default_rng(seed)
    pool = [box(1, 0), box(1, 1, 3), box(1, -2, 0), box(1, 1, 1), Block(2, total=2), *DISC]
    pool += [Block(1, l1=1), Block(1, l1=0.5, l2=2), *CONE[2], prox(sets.L2Ball(2, center=2))]
    g = [pool[i] for i in rng.integers(len(pool), size=rng.integers(1, 5))]
    n, m = sum(block.dim for block in g), rng.integers(3)
    R = rng.integers(-2, 3, (n, n)) * (rng.random((n, n)) < rng.random())
    J = [R, R @ R.T, R - R.T + np.diag(rng.integers(2, size=n))][rng.integers(3)]
    x = rng.integers(-3, 4, n + m) * rng.choice([1, 1, 1e3, 1e6], n + m)
    x[:n] = sets.Product(*map(convex, g)).prox(1e-300, x[:n])
    rows = rng.integers(-1, 3, (m, n + 1))
    rows[:, rng.integers(n)] = 1
    return Case(J, rng.integers(-3, 4, n), g, x, rows)


def runaway(kind, slope, far):
    """F falls along (1, 1) by `slope`, so nothing is at rest. The point is `far` along that ray."""
    q, z = [-1, 1 - slope], [far + 1 - slope / 2, far]
    return {
        "orthant": Case(SPRING, q, ORTHANT, z),
        "units": Case(SPRING * np.outer([1e4, 1e-3], [1e4, 1e-3]), [-1e4, q[1] * 1e-3], FREE,
            np.divide(z, [1e4, 1e-3])),
        "cone": Case(SPRING, q, CONE[2], z),
        "l1": Case(SPRING, np.subtract(q, 1), [Block(2, l1=1)], z),
        "beside data": Case(block_diag(SPRING, 1), [*q, -1e12], [box(3, 0)], [*z, 1e12]),
        "unbounded": Case(0, q, ORTHANT, [far + 1, far, 1 - slope / 2], [[1, -1, 1]]),
        "infeasible": Case(1, [0], [box(1)], [1 - slope / 2, far, far + 1 - slope / 2],
            inequalities=[[1, 1 - slope], [-1, -1]]),
    }[kind]  # fmt: skip


@pytest.mark.parametrize("name", RIGHT)
def test_a_right_answer_passes(name):
    assert passes(RIGHT[name])


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_answer_is_refused(name):
    assert not passes(WRONG[name])


@pytest.mark.parametrize(
    "shape, shared",
    # A constant F alone has whole faces of solutions.
    [(shape, shared) for shape in SHAPES for shared in (0, 1) if shared or shape != "linear"],
)
@pytest.mark.parametrize("kind", KINDS)
def test_only_points_near_a_planted_solution_pass(kind, shape, shared):
    for moved in 1e-2, 1e-6, 1e-11, 0:
        assert passes(planted(kind, shape, shared, moved)) == (moved < TOL)


def test_the_errors_agree_at_arbitrary_points():
    assert {passes(arbitrary(seed)) for seed in range(300)} == {False, True}


@pytest.mark.parametrize("slope", [1, 1e-2, 1e-4])
@pytest.mark.parametrize(
    "kind", ["orthant", "units", "cone", "l1", "beside data", "unbounded", "infeasible"]
)
def test_a_runaway_is_refused(kind, slope):
    for far in 1e3, 1e6, 1e9, 1e12, 1e15, 1e18:
        assert not passes(runaway(kind, slope, far))


def test_a_row_that_the_floor_passes_still_has_an_error():
    solver, twin, _ = errors(RIGHT["terms that vanish"])
    assert 0 < solver / 2 < twin < 2 * solver


@pytest.mark.parametrize("atol, wanted", [(0.9e-5, False), (1.1e-5, True)])
def test_the_absolute_tolerance_is_in_the_rows_own_units(atol, wanted):
    assert passes(WRONG["a row in small units"], atol) == wanted


@pytest.mark.parametrize("atol, wanted", [(1e3, False), (1e4, True)])
def test_the_absolute_tolerance_counts_rounding(atol, wanted):
    assert passes(WRONG["a runaway beyond rounding"], atol) == wanted


@pytest.mark.parametrize("unit", [1e-4, 1, 1e4])
@pytest.mark.parametrize("count, moved", [(12, 1e-9), (60, 1e-13)])
def test_units_change_no_verdict_on_a_chain(count, moved, unit):
    """The fit of sizes does not reach along all of the long one, so it is asked for more digits."""
    links = np.eye(count - 1, count) - np.eye(count - 1, count, 1)
    J = np.block([[np.zeros((count, count)), links.T], [-links, np.zeros((count - 1, count - 1))]])
    J[0, 0], half = 1, count // 2
    x = np.r_[[1, 2] * half, [1] * (count - 1)]
    u = np.repeat([1, unit, 1], [half, half, count - 1])
    for miss, wanted in (moved, True), (1e-6, False):
        case = Case(J / np.outer(u, u), -J @ x / u, [box(len(x), 0)], x * u * (1 + miss))
        solver, twin, _ = errors(case)
        assert (solver <= TOL) == (twin <= TOL) == wanted


def test_the_dust_of_differences_excuses_no_residual():
    """The squares have no slope at 0, so the sizes from a Jacobian there are far off."""
    J, S = np.zeros((2, 6, 6))
    J[1:, :4] = [[1, 0, 0, 2], [1, 2, 0, 2], [0, -1, 0, -2], [0, 0, -2, 1], [0, 0, -1, 0]]
    S[[0, 1, 2, 2, 3, 4, 5], [0, 1, 3, 4, 1, 0, 0]] = [1, 2, 1, -1, 2, 2, -2]

    @np.errstate(all="ignore")
    def F(z):
        return J @ z + S @ (z * z) + [0, -3, 0, -3, 2, 0]

    lower = np.array([-INF, 0, -INF, -INF, 0, 0])
    result = bgraal.solve(F, sets.Bounds(lower, INF), max_iter=300)
    residual = abs(np.minimum(result.point - lower, F(result.point))).max()
    assert not result.success or residual < 1e-6
