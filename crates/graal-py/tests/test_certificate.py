"""The rule of docs/methods.md in NumPy, for an affine F on a box, against the solver's verdict."""

import numpy as np
import pytest

import bgraal
from bgraal.sets import Bounds

EPS = 4 * 2.0**-52


def passes(J, q, lower, upper, x, side, tol=1e-8):
    """J is connected, and `side` marks one of its two classes."""
    s, mean = np.ones(len(x)), (abs(J) + abs(J.T)) / 2
    for _ in range(200):
        s /= np.sqrt(s * (mean @ s))
    G, x0 = J @ x + q, np.clip(0, lower, upper)
    e = abs(x - x0)
    T, W = abs(J) @ e, abs(J) @ abs(x) + abs(G)
    r = np.where(x == np.where(G > 0, lower, upper), 0, abs(G))
    free = (r > 0) | (abs(G) <= EPS * W)
    load = (free | (x == x0)) * np.clip(J @ x0 + q, -W, W)
    size, bound = np.minimum(abs(x), abs(x0)) / s, ((x == lower) | (x == upper)) * abs(x) / s
    balanced, same = abs(J) * np.outer(s, s), side[:, None] == side

    def most(values, other=False):
        return ((same != other) * values).max(axis=1)

    own, across = (balanced * same).sum(axis=1), (balanced * ~same).sum(axis=1)
    resists = x0 == np.where(load > 0, lower, upper)
    counted = s * abs(load) * np.where(resists, e / s / most(e / s), 1)
    drive = s * abs(load) * ~resists

    def data(loads, bounds):
        far_load, far_stiffness = most(loads, True), most(own, True)
        quotient = np.divide(far_load, far_stiffness, out=0 * s, where=far_stiffness > 0)
        quotient = np.minimum(quotient, most(abs(x) / s, True))
        stiff = most(own) * np.maximum(most(size), far_load)
        return np.max([most(loads), most(size, True), most(bounds, True), quotient, stiff], axis=0)

    D, driving, largest = data(counted, bound), data(drive, 0 * s), most(free * T * s)
    done, shifted = (x - x0) * load, ~free * (x - x0) * (J @ (x0 - x))
    work = abs(same @ done + ~same @ shifted) + abs(~same @ done + same @ shifted)
    resolved = D * np.clip(work / most(e / s) / D, 1e-3, 1).min()
    reach = np.where(most(drive) > 1e-14 * D, np.minimum(resolved, 10 * driving), resolved)
    growth = (largest / reach).max()
    if side.any():
        resolved = np.minimum(resolved, largest / (largest / driving).min())
    U = np.minimum(own * most(abs(x) / s) + across * most(abs(x) / s, True), D) / s
    terms = np.maximum(largest, 1e-6 * D)
    allowed = tol * T * min(1, 100 / growth) + EPS * (W + U)
    hides = (EPS * W * s > 1e-4 * resolved) | (EPS * (W - abs(G)) * s > 1e-6 * terms)
    return bool((r <= allowed).all() and not (free & hides).any())


def verdict(J, q, lower, upper, x):
    problem = bgraal.Affine(J, q), Bounds(lower, upper)
    return bgraal.solve(*problem, start=x, max_iter=0, finish=False).success


@pytest.mark.parametrize("seed", range(40))
def test_the_page_and_the_solver_agree(seed):
    rng, side = np.random.default_rng(seed), np.arange(6) >= 4
    root, A = rng.normal(size=(4, 4)), rng.normal(size=(2, 4))
    unit = 10 ** rng.uniform(-4, 4, 6)
    J = np.block([[root @ root.T, A.T], [-A, np.zeros((2, 2))]]) / np.outer(unit, unit)
    x, push = unit * np.r_[0, rng.uniform(1, 2, 5)], np.r_[1, np.zeros(5)] / unit
    box = np.zeros(6), np.full(6, np.inf)
    for error, wanted in [(0, True), (1e-11, True), (1e-6, False), (0.1, False)]:
        case = J, push - J @ x, *box, x * (1 + error * rng.choice([-1, 1], 6))
        assert passes(*case, side) == verdict(*case) == wanted


@pytest.mark.parametrize("far", [1e6, 1e9, 1e12, 1e15, 1e18])
@pytest.mark.parametrize("slope", [1, 1e-2])
def test_both_refuse_a_runaway(far, slope):
    J, box = np.array([[1.0, -1], [-1, 1]]), (np.zeros(2), np.full(2, np.inf))
    case = J, np.array([-1, 1 - slope]), *box, np.array([far + 1 - slope / 2, far])
    assert not passes(*case, np.zeros(2, bool))
    assert not verdict(*case)


@pytest.mark.parametrize("sell, wanted", [(0.5, False), (1.5, True)])
def test_a_huge_cost_that_is_paid_hides_no_other(sell, wanted):
    A = np.array([[1.0, -1, 1], [1, -1, 0]])
    J = np.block([[np.zeros((3, 3)), A.T], [-A, np.zeros((2, 2))]])
    box = np.r_[0, 0, 0, -np.inf, -np.inf], np.full(5, np.inf)
    case = J, np.r_[-1, sell, 1e9, 1, 0], *box, np.r_[0, 0, 1, -1e9, 1e9 + sell]
    assert passes(*case, np.arange(5) >= 3) == verdict(*case) == wanted
