# mypy: disable-error-code="import-untyped, import-not-found"
"""A quadratic program by Clarabel."""

from time import perf_counter

import clarabel
import numpy as np
from scipy import sparse

from . import models
from .case import Answer, Case


def solve(case: Case) -> Answer:
    return run(case, models.given(case), refine=True)


def run(case: Case, program: models.Program, refine: bool) -> Answer:
    """The answer is the variables, and then a multiplier for each row."""
    # Clarabel takes equalities and then upper bounds, and treats a variable as a row.
    rows = sparse.vstack([program.matrix, sparse.eye(program.cost.size)])
    lower = np.concatenate([program.row_lower, program.lower])
    upper = np.concatenate([program.row_upper, program.upper])
    equal = lower == upper
    above, below = ~equal & np.isfinite(upper), ~equal & np.isfinite(lower)
    each = sparse.eye(equal.size, format="csr")
    signs = sparse.vstack([each[equal], each[above], -each[below]])
    matrix, hessian = (signs @ rows).tocsc(), sparse.triu(program.hessian, format="csc")
    matrix.sort_indices()
    bounds = np.concatenate([upper[equal], upper[above], -lower[below]])
    cones = [
        clarabel.ZeroConeT(equal.sum()),
        clarabel.NonnegativeConeT(above.sum() + below.sum()),
    ]

    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.max_threads = 1
    settings.time_limit = case.number("time_limit")
    settings.tol_gap_abs = case.number("tolerance")
    settings.tol_gap_rel = case.number("tolerance")
    settings.tol_feas = case.number("tolerance")
    settings.iterative_refinement_enable = refine

    # Set-up orders and scales the system, which is part of solving.
    start = perf_counter()
    solver = clarabel.DefaultSolver(
        hessian, program.cost, matrix, bounds, cones, settings
    )
    result = solver.solve()
    seconds = perf_counter() - start
    multipliers = (signs.T @ np.array(result.z))[: program.row_lower.size]
    return Answer(np.concatenate([result.x, multipliers]), seconds)
