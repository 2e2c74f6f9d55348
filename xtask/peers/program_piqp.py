# mypy: disable-error-code="import-untyped, import-not-found"
"""A quadratic program by PIQP's sparse solver."""

from time import perf_counter

import numpy as np
import piqp

from . import models
from .case import Answer, Case


def solve(case: Case) -> Answer:
    program = models.given(case)
    equal = program.row_lower == program.row_upper
    equalities = program.matrix[equal], program.row_upper[equal]
    ranges = (
        program.matrix[~equal],
        program.row_lower[~equal],
        program.row_upper[~equal],
    )
    bounds = program.lower, program.upper

    solver = piqp.SparseSolver()
    for name in "eps_abs", "eps_rel", "eps_duality_gap_abs", "eps_duality_gap_rel":
        setattr(solver.settings, name, case.number("tolerance"))

    # Set-up orders and scales the system, which is part of solving.
    start = perf_counter()
    solver.setup(program.hessian, program.cost, *equalities, *ranges, *bounds)
    solver.solve()
    seconds = perf_counter() - start
    result, multipliers = solver.result, np.empty(equal.size)
    multipliers[equal], multipliers[~equal] = result.y, result.z_u - result.z_l
    return Answer(np.concatenate([result.x, multipliers]), seconds)
