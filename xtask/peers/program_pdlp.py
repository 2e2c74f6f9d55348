# mypy: disable-error-code="import-untyped, import-not-found"
"""A linear program by PDLP, the first-order solver of OR-Tools."""

from time import perf_counter

import numpy as np
from ortools.pdlp import solvers_pb2
from ortools.pdlp.python import pdlp

from . import models
from .case import Answer, Case


def solve(case: Case) -> Answer:
    answer = run(case, models.given(case), relative=case.number("tolerance"))
    answer.point[case.array("offset").size :] *= -1
    return answer


def run(case: Case, program: models.Program, relative: float) -> Answer:
    """The answer is the variables, and then PDLP's multiplier for each row."""
    lp = pdlp.QuadraticProgram()
    lp.objective_vector = program.cost
    lp.constraint_matrix = program.matrix
    lp.constraint_lower_bounds = program.row_lower
    lp.constraint_upper_bounds = program.row_upper
    lp.variable_lower_bounds = program.lower
    lp.variable_upper_bounds = program.upper

    parameters = solvers_pb2.PrimalDualHybridGradientParams(num_threads=1)
    criteria = parameters.termination_criteria
    criteria.time_sec_limit = case.number("time_limit")
    if "iterations" in case.settings:
        criteria.iteration_limit = int(case.number("iterations"))
    # Answers are judged by their largest violation, so the maximum norm stops soonest.
    criteria.optimality_norm = solvers_pb2.OPTIMALITY_NORM_L_INF
    criteria.simple_optimality_criteria.eps_optimal_absolute = case.number("tolerance")
    criteria.simple_optimality_criteria.eps_optimal_relative = relative

    start = perf_counter()
    result = pdlp.primal_dual_hybrid_gradient(lp, parameters)
    seconds = perf_counter() - start
    return Answer(np.r_[result.primal_solution, result.dual_solution], seconds)
