"""Series and frames are matched by label."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from bgraal import Affine, Bilinear, channel, cournot, lcp, sets, solve, solve_game

# With q = (−4, 1), the LCP has x = (2, 0), and the equations have (2.6, −1.2).
M = pd.DataFrame([[2, 1], [1, 3]], index=["a", "b"], columns=["a", "b"])
LINEAR = {"intercept": 100, "slope": 1}


def series(**values):
    return pd.Series(values)


@pytest.mark.parametrize(
    "matrix",
    [
        M,
        M[["b", "a"]],
        M.set_axis(["x", "y"], axis=1),
        M.set_axis([0, 1], axis=1),
        M.reset_index(drop=True),
        M[["b", "a"]].reset_index(),
    ],
)
@pytest.mark.parametrize(
    "vector",
    [
        series(b=1, a=-4),
        series(b=1, a=-4).to_frame(),
        series(b=1, a=-4).to_frame().T,
        series(b=1, a=-4).reset_index(),
        pd.Series([-4, 1]),
    ],
)
def test_an_lcp_and_an_affine_operator_follow_labels(matrix, vector):
    assert_allclose(lcp(matrix, vector).x, [2, 0], atol=1e-7)
    F = pickle.loads(pickle.dumps(Affine(matrix, vector)))
    assert_allclose(solve(F, sets.Bounds.free(2)).x, [2.6, -1.2], atol=1e-6)


def test_the_result_is_in_the_order_of_the_rows():
    result = lcp(M[["b", "a"]], [-4, 1], lower=-9, upper=series(b=9, a=1))
    assert result.labels == ["a", "b"]
    assert_allclose(result.x, [1, -2 / 3], atol=1e-7)


def test_numbers_and_their_text_are_the_same_labels():
    matrix = M.set_axis([7, 8]).set_axis(["7", "8"], axis=1)[["8", "7"]]
    assert_allclose(lcp(matrix, pd.Series({8.0: 1, 7.0: -4})).x, [2, 0], atol=1e-7)


def test_firms_and_bands_follow_labels():
    market = cournot(series(a=10, b=20, c=30), series(c=np.nan, a=15, b=np.inf), **LINEAR)
    assert market.labels == ["a", "b", "c"]
    assert_allclose(market.quantity, [15, 25, 15], atol=1e-6)
    frame = pd.DataFrame({"cost": [10, 20, 30], "capacity": [15, 99, 98]})
    assert cournot(frame.cost, frame.capacity[::-1], **LINEAR).price == pytest.approx(45)
    assert_allclose(channel(series(a=1, b=2), series(b=4, a=1), 3, 0).power, [2, 1], atol=1e-6)


NEAREST = Affine(pd.DataFrame(np.eye(2), M.index, M.columns), series(a=-5, b=-5))


@pytest.mark.parametrize(
    ("g", "point"),
    [
        (sets.Bounds(series(a=0, b=6), series(b=7, a=1)), [1, 6]),
        (sets.Bounds(0, series(b=2, a=1)), [1, 2]),
        (sets.CappedSimplex(series(b=9, a=1), 4), [1, 3]),
        (sets.L2Ball(2, 1, series(b=5, a=0)), [1, 5]),
        (sets.HalfSpace(series(b=0, a=1), 1), [1, 5]),
        (sets.AffineSubspace(M[["b", "a"]], series(b=7, a=4)), [1, 2]),
        (sets.Product(sets.Bounds(0, series(b=2, a=1))), [1, 2]),
        (sets.Product(sets.Bounds(0, pd.Series([1])), sets.Bounds(0, pd.Series([2]))), [1, 2]),
    ],
)
def test_a_set_follows_the_labels_of_the_operator(g, point):
    assert_allclose(solve(NEAREST, pickle.loads(pickle.dumps(g))).x, point, atol=1e-6)


def test_constraints_follow_the_variables_and_their_own_rows():
    rows = pd.DataFrame({"b": [0, 1], "a": [1, 0]}, index=["first", "second"])
    pair, box = (rows, series(second=2, first=1)), sets.Bounds(0, series(a=9, b=9))
    result = solve(NEAREST, sets.Bounds.free(2), inequalities=pair)
    assert_allclose([result.x, result.multipliers], [[1, 2], [4, 3]], atol=1e-6)
    assert_allclose(solve(lambda z: z - 5, box, equalities=pair).x, [1, 2], atol=1e-6)


def test_the_blocks_of_a_saddle_point_follow_the_columns_and_the_rows():
    payoffs = pd.DataFrame([[1, 2]], index=["y"], columns=["a", "b"])
    g = sets.Product(sets.CappedSimplex(series(b=1, a=0.25)), sets.Simplex(1))
    assert_allclose(solve(Bilinear(payoffs), g).x, [0.25, 0.75, 1], atol=1e-6)


@pytest.mark.parametrize(
    "call",
    [
        lambda odd: lcp(M, odd),
        lambda odd: lcp(M, 1, upper=odd),
        lambda odd: lcp(M.set_axis(odd.index, axis=1), 1),
        lambda odd: Affine(M, odd),
        lambda odd: sets.Bounds(series(a=0, b=0), odd),
        lambda odd: solve(NEAREST, sets.Bounds(0, odd)),
        lambda odd: solve(NEAREST, sets.Bounds.free(2), inequalities=(M, odd)),
        lambda odd: solve(NEAREST, sets.Bounds.free(2), equalities=(odd.to_frame().T, 1)),
        lambda odd: cournot(series(a=1, b=2), odd, **LINEAR),
        lambda odd: channel(series(a=1, b=2), odd, 1, 1),
    ],
)
def test_one_label_that_differs_is_refused(call):
    with pytest.raises(ValueError, match="has `c` and lacks `b`"):
        call(series(a=1, c=2))


def test_a_frame_of_firms_is_read_by_its_headings():
    firms = pd.DataFrame(
        {"Capacity (t)": [15, None, None], "Firm": [1, 2, 3], "Cost": [10, 20, 30]}
    )
    market = cournot(firms, **LINEAR)
    assert market.labels == [1, 2, 3] and market.price == pytest.approx(45)
    assert cournot(firms[:1], **LINEAR).price == pytest.approx(85)
    with pytest.warns(UserWarning, match="ignored the columns headed `capcity`"):
        cournot(firms.assign(capcity=1), **LINEAR)
    with pytest.raises(ValueError, match="row 1, column `Cost`: expected a finite number"):
        cournot(firms.assign(Cost=[1, None, 3]), **LINEAR)
    with pytest.raises(ValueError, match="capacity is given twice"):
        cournot(firms, 5, **LINEAR)


def test_a_frame_of_payoffs_may_have_its_labels_in_a_column():
    payoffs = pd.DataFrame({"left": [3, -2], "right": [-1, 1]})
    game = solve_game(payoffs.set_axis(["up", "down"]).reset_index())
    assert game.row_labels == ["up", "down"] and game.value == pytest.approx(1 / 7)
    with pytest.warns(UserWarning, match="'Unnamed: 0' as the labels") as caught:
        assert solve_game(payoffs.reset_index(names="Unnamed: 0")).value == pytest.approx(1 / 7)
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match="`Total` could label totals"):
        solve_game(payoffs.assign(Total=payoffs.sum(axis=1)))
