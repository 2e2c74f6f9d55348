# mypy: disable-error-code="import-untyped, import-not-found"
"""Linear and quadratic programs: those given as such, games, and Cournot markets."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from .case import Array, Case


@dataclass(frozen=True)
class Program:
    """Minimise cost·u + ½ u·hessian·u, with bounds on u and on matrix·u."""

    cost: Array
    hessian: Any
    lower: Array
    upper: Array
    matrix: Any
    row_lower: Array
    row_upper: Array


def given(case: Case) -> Program:
    """The program whose arrays are in the case, with matrices as (row, column, value)."""
    cost = case.array("offset")
    lower, upper = case.array("bounds").reshape(-1, 2).T.copy()
    row_lower, row_upper = case.array("row_bounds").reshape(-1, 2).T.copy()

    def matrix(name: str, rows: int) -> Any:
        row, column, value = case.array(name).reshape(-1, 3).T
        places = row.astype(np.int32), column.astype(np.int32)
        return sparse.csc_matrix((value, places), shape=(rows, cost.size))

    hessian, rows = matrix("matrix", cost.size), matrix("rows", row_lower.size)
    return Program(cost, hessian, lower, upper, rows, row_lower, row_upper)


def game(case: Case) -> Program:
    """Minimise v subject to Mx ≤ v and x in the simplex. The multipliers are y.

    Subtracting the median centres the payoffs, which helps PDLP, and turns many
    of a graph's hop counts into zeros, which helps all three solvers.
    """
    payoffs = case.matrix()
    payoffs = (payoffs - np.median(payoffs)) / np.ptp(payoffs)
    rows, columns = payoffs.shape
    matrix = np.block([[payoffs, -np.ones((rows, 1))], [np.ones((1, columns)), 0.0]])
    return Program(
        cost=np.append(np.zeros(columns), 1.0),
        hessian=sparse.csc_matrix((columns + 1, columns + 1)),
        lower=np.append(np.zeros(columns), -np.inf),
        upper=np.full(columns + 1, np.inf),
        matrix=sparse.csc_matrix(matrix),
        row_lower=np.append(np.full(rows, -np.inf), 1.0),
        row_upper=np.append(np.zeros(rows), 1.0),
    )


def strategies(primal: Array, dual: Array) -> Array:
    """The point (x, y) in a solution of `game`."""
    return np.concatenate([primal[:-1], -dual[:-1]])


def market(case: Case) -> Program:
    """Minimise the market's potential, over the quantities and their total Q.

    With Q as a variable the Hessian is the identity, not the dense I + 11ᵀ.
    """
    cost, capacity = case.array("cost"), case.array("capacity")
    margin = (cost - case.number("intercept")) / case.number("slope")
    return Program(
        cost=np.append(margin, 0.0),
        hessian=sparse.eye(cost.size + 1, format="csc"),
        lower=np.append(np.zeros(cost.size), -np.inf),
        upper=np.append(capacity, np.inf),
        matrix=sparse.csc_matrix(np.append(np.ones(cost.size), -1.0)),
        row_lower=np.zeros(1),
        row_upper=np.zeros(1),
    )
