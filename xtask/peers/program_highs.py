# mypy: disable-error-code="import-untyped, import-not-found"
"""A linear program by HiGHS, with the simplex or the interior-point method."""

from time import perf_counter

import highspy
import numpy as np

from . import models
from .case import Answer, Case


def solve(case: Case) -> Answer:
    return run(case, models.given(case))


def run(case: Case, program: models.Program) -> Answer:
    """The answer is the variables, and then a multiplier for each row."""
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = program.matrix.shape
    lp.col_cost_ = program.cost
    lp.col_lower_, lp.col_upper_ = program.lower, program.upper
    lp.row_lower_, lp.row_upper_ = program.row_lower, program.row_upper
    lp.a_matrix_.start_ = program.matrix.indptr
    lp.a_matrix_.index_ = program.matrix.indices
    lp.a_matrix_.value_ = program.matrix.data

    tolerance = case.number("tolerance")
    options = {
        "output_flag": False,
        "threads": 1,
        "time_limit": case.number("time_limit"),
        # Presolve gains nothing on games or transport, and the checks need no vertex.
        "presolve": "off",
        "run_crossover": "off",
        # The data is scaled already, and scaling it again slows the simplex.
        "simplex_scale_strategy": 0,
        "ipm_optimality_tolerance": max(tolerance, 1e-12),
        "primal_feasibility_tolerance": max(tolerance, 1e-10),
        "dual_feasibility_tolerance": max(tolerance, 1e-10),
        "solver": case.settings["method"],
    }
    highs = highspy.Highs()
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refused the option {name} = {value}")
    highs.passModel(lp)

    start = perf_counter()
    highs.run()
    seconds = perf_counter() - start
    solution = highs.getSolution()
    point = np.concatenate([solution.col_value, np.negative(solution.row_dual)])
    return Answer(point, seconds)
