"""Games, markets, channels and complementarity problems."""

from collections.abc import Callable
from typing import Any, Unpack

import numpy as np

from . import _frames, _inputs, _labels, _native, _options
from ._inputs import Array, Labels, Numbers
from ._labels import Order
from ._options import Options, earlier
from ._results import ChannelSolution, CournotSolution, GameSolution, LcpSolution

# The headings of each column of a market, and what it is where a firm has none.
_FIRMS = [
    (["cost", "costs", "marginal cost", "unit cost"], None),
    (["capacity", "capacities"], np.inf),
    (["coefficient"], 0.0),
    (["exponent"], 1.0),
]


def solve_game(payoffs: Numbers, **options: Unpack[Options]) -> GameSolution:
    """Solves a zero-sum game, in which the row player wins the payoff and the column player pays.

    >>> solve_game([[0, -1, 2], [1, 0, -1], [-2, 1, 0]]).row.round(6).tolist()
    [0.25, 0.5, 0.25]

    Args:
        payoffs: a dense or sparse matrix.
        **options: see `Options`. A point is the column strategy, and then the row strategy.
    """
    payoffs = _frames.with_row_labels("payoffs", payoffs)
    matrix = _inputs.matrix("payoffs", payoffs)
    rows, columns = matrix.shape

    def resume(result: GameSolution) -> Array:
        halves = earlier("column", result.column, columns), earlier("row", result.row, rows)
        return np.concatenate(halves)

    return GameSolution._of(
        _native.solve_game(matrix, _options.checked(options, GameSolution, resume)),
        row_labels=_labels.of(payoffs, 0),
        column_labels=_labels.of(payoffs, 1),
    )


def cournot(
    cost: Numbers,
    capacity: Numbers | None = None,
    *,
    coefficient: Numbers = 0.0,
    exponent: Numbers = 1.0,
    intercept: float | None = None,
    slope: float | None = None,
    scale: float | None = None,
    elasticity: float | None = None,
    demand: Callable[[float], tuple[float, float]] | None = None,
    **options: Unpack[Options],
) -> CournotSolution:
    """Finds the quantities at which no firm gains by making more or less.

    >>> cournot([10, 10], intercept=100, slope=1).quantity.round(6).tolist()
    [30.0, 30.0]

    Args:
        cost, coefficient, exponent: the marginal cost at q is cost + coefficient·q^exponent.
            Each has a number for every firm, or is one number for all. `cost` may also be a data
            frame of firms, with the columns that the command reads.
        capacity: the most that each firm can make, likewise. The default is no limit.
        intercept, slope: for the price intercept − slope·Q at total quantity Q.
        scale, elasticity: for the price (scale/Q)^(1/elasticity).
        demand: for your own curve. It gives the price and its derivative at Q.
        **options: see `Options`. A point is the quantities.
    """
    capacity = np.inf if capacity is None else capacity
    firms, labels = _firms(cost=cost, capacity=capacity, coefficient=coefficient, exponent=exponent)
    curve = _curve(demand, intercept=intercept, slope=slope, scale=scale, elasticity=elasticity)

    def resume(result: CournotSolution) -> Array:
        limits = firms[1]
        return np.minimum(earlier("quantity", result.quantity, limits.size), limits)

    attributes = _native.cournot(firms, curve, _options.checked(options, CournotSolution, resume))
    return CournotSolution._of(attributes, labels=labels)


def _firms(**given: Any) -> tuple[list[Array], Labels]:
    blanks: dict[str, Any] = {names[0]: blank for names, blank in _FIRMS}
    found: dict[str, Any] = {}
    order, cost = Order(), given["cost"]
    if _frames.is_frame(cost) and _is_table(cost):
        found, labels = _frames.columns("cost", cost, _FIRMS)
        order = Order(("cost", labels))
        if "exponent" in found and "coefficient" not in found and not np.any(given["coefficient"]):
            raise ValueError("an exponent needs a coefficient too")
    for what, value in given.items():
        if what not in found:
            is_optional = _frames.is_labelled(value) and what != "cost"
            found[what] = order.vector(what, value.fillna(blanks[what]) if is_optional else value)
        elif what != "cost" and not np.array_equal(value, blanks[what]):
            raise ValueError(f"{what} is given twice: as an argument, and as a column of the frame")
    return _inputs.columns(None, **{what: found[what] for what in given}), order.labels


def _is_table(frame: Any) -> bool:
    """One column is the costs, and so is one row, unless it has the headings of one firm."""
    headings = [str(heading).lower().partition("(")[0].strip() for heading in frame.columns]
    return frame.shape[1] > 1 and (len(frame) > 1 or not set(_FIRMS[0][0]).isdisjoint(headings))


def _curve(demand: Any, **numbers: float | None) -> dict[str, Any]:
    given = {what: _inputs.number(what, one) for what, one in numbers.items() if one is not None}
    if demand is None and given.keys() in ({"intercept", "slope"}, {"scale", "elasticity"}):
        return given
    if demand is None or given:
        raise TypeError("give intercept and slope, or scale and elasticity, or demand")
    _inputs.function("demand", demand)

    def checked(total: float) -> tuple[float, ...]:
        # The solver may try Q = 0, where a plain float would raise rather than give inf.
        with np.errstate(divide="ignore", invalid="ignore"):
            pair = _inputs.vector("the value of demand", demand(np.float64(total)))
        if pair.size != 2:
            raise ValueError("demand must return two numbers: the price and its derivative")
        return tuple(pair)

    return {"demand": checked}


def channel(
    beta: Numbers, mu: Numbers, power: float, noise: float, **options: Unpack[Options]
) -> ChannelSolution:
    """Shares out a sender's power p over Gaussian bands, against a jammer's noise n.

    The sender maximises, and the jammer minimises, the capacity Σ ln(1 + beta·p/(mu + n)).

    >>> channel(beta=1, mu=[1, 2, 5], power=3, noise=0).power.round(6).tolist()
    [2.0, 1.0, 0.0]

    Args:
        beta, mu: each band's gain and background noise. Either may be one number for all.
        power, noise: the sender's and the jammer's totals. With no noise, this is water-filling.
        **options: see `Options`. A point is the power in each band, and then the noise.
    """
    bands = Order()
    gains, background = _inputs.columns(**bands.vectors(beta=beta, mu=mu))
    power, noise = _inputs.number("power", power), _inputs.number("noise", noise)

    def shares(what: str, spent: Array, total: float) -> Array:
        spent = earlier(what, spent, gains.size)
        weights = spent if spent.any() else np.ones_like(spent)
        return weights / float(weights.sum()) * total

    def resume(result: ChannelSolution) -> Array:
        halves = shares("power", result.power, power), shares("noise", result.noise, noise)
        return np.concatenate(halves)

    checked = _options.checked(options, ChannelSolution, resume)
    attributes = _native.channel(gains, background, power, noise, checked)
    return ChannelSolution._of(attributes, labels=bands.labels)


def lcp(
    matrix: Numbers,
    vector: Numbers,
    *,
    lower: Numbers = 0.0,
    upper: Numbers = np.inf,
    **options: Unpack[Options],
) -> LcpSolution:
    """Finds x ≥ 0 with w = matrix @ x + vector ≥ 0 and ⟨x, w⟩ = 0.

    >>> lcp([[2, 1], [1, 2]], [-4, 1]).x.round(6).tolist()
    [2.0, 0.0]

    If there is no solution, the result's direction gives the weights of the rows in conflict.

    >>> result = lcp([[1, -1], [-1, 1]], [-2, 1])
    >>> result.status, result.direction.round(6).tolist()
    ('infeasible', [1.0, 1.0])

    Args:
        matrix: square, and dense or sparse. The solver is made for a positive semidefinite
            matrix + matrix.T, but what it calls converged is right for any.
        vector: a number for each row.
        lower, upper: a box in place of x ≥ 0, as vectors or single numbers. Then w may be positive
            only where x is at its lower bound, and negative only where it is at its upper bound.
        **options: see `Options`.
    """
    matrix, order = _labels.square("matrix", matrix)
    square = _inputs.matrix("matrix", matrix)
    dim, columns = square.shape
    if dim != columns:
        raise ValueError(f"matrix must be square, but has shape {square.shape}")
    vectors = order.vectors(vector=vector, lower=lower, upper=upper)
    offset, low, high = _inputs.columns(dim, **vectors)

    def resume(result: LcpSolution) -> Array:
        return np.clip(earlier("x", result.x, dim), low, high)

    checked = _options.checked(options, LcpSolution, resume)
    attributes = _native.lcp(square, offset, low, high, checked)
    return LcpSolution._of(attributes, labels=order.labels)
