# mypy: disable-error-code="import-untyped, import-not-found"
"""A cone program by SCS, which takes its dual with no further rows."""

from time import perf_counter

import numpy as np
import scs
from scipy import sparse

from .case import Answer, Case


def solve(case: Case) -> Answer:
    """The answer is the variables, and then a multiplier for each row."""
    cost, rhs, width = case.array("offset"), case.array("rhs"), case.settings["width"]
    row, column, value = case.array("rows").reshape(-1, 3).T
    places = column.astype(np.int32), row.astype(np.int32)
    matrix = sparse.csc_matrix((-value, places), shape=(cost.size, rhs.size))

    start = perf_counter()
    result = scs.solve(
        {"A": matrix, "b": cost, "c": rhs},
        {"q": [width] * (cost.size // width)},
        linear_solver=scs.LinearSolver(case.settings["method"]),
        eps_abs=case.number("tolerance"),
        eps_rel=case.number("tolerance"),
        time_limit_secs=case.number("time_limit"),
        verbose=False,
    )
    seconds = perf_counter() - start
    return Answer(np.r_[result["y"], result["x"]], seconds)
