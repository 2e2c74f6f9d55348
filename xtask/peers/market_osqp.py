# mypy: disable-error-code="import-untyped, import-not-found"
"""A linear Cournot market by OSQP."""

from time import perf_counter

import numpy as np
import osqp
from scipy import sparse

from . import models
from .case import Answer, Case


def solve(case: Case) -> Answer:
    program = models.market(case)
    identity = sparse.eye(program.cost.size)
    matrix = sparse.vstack([program.matrix, identity], format="csc")
    lower = np.concatenate([program.row_lower, program.lower])
    upper = np.concatenate([program.row_upper, program.upper])
    settings = {
        "verbose": False,
        "eps_abs": case.number("tolerance"),
        "eps_rel": case.number("tolerance"),
        "max_iter": 10**9,
        # Polishing gives the exact answer once a rough one has the right active set.
        "polishing": True,
        "time_limit": case.number("time_limit"),
    }

    solver = osqp.OSQP()
    # Set-up factorises the system, which is part of solving.
    start = perf_counter()
    solver.setup(program.hessian, program.cost, matrix, lower, upper, **settings)
    result = solver.solve(raise_error=False)
    seconds = perf_counter() - start
    return Answer(result.x[:-1], seconds)
