"""A linear Cournot market by Clarabel."""

from . import models, program_clarabel
from .case import Answer, Case


def solve(case: Case) -> Answer:
    program = models.market(case)
    # These systems are solved accurately without refinement, which only costs time.
    answer = program_clarabel.run(case, program, refine=False)
    return Answer(answer.point[: program.cost.size - 1], answer.seconds)
