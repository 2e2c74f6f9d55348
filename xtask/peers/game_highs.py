"""A matrix game by HiGHS."""

import numpy as np

from . import models, program_highs
from .case import Answer, Case


def solve(case: Case) -> Answer:
    program = models.game(case)
    answer = program_highs.run(case, program)
    primal, multipliers = np.split(answer.point, [program.cost.size])
    return Answer(models.strategies(primal, -multipliers), answer.seconds)
