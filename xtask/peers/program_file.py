# mypy: disable-error-code="import-untyped, import-not-found"
"""Turn one of Maros and Mészáros's .mat files into the arrays of a case."""

import numpy as np
from scipy.io import loadmat

from .case import Answer, Case

# The files write a missing bound as 1e20, give or take rounding.
MISSING = 1e19


def solve(case: Case) -> Answer:
    file = loadmat(case.settings["path"])
    ends = np.hstack([file["l"], file["u"]]).astype(np.float64)
    ends = np.where(np.abs(ends) > MISSING, np.copysign(np.inf, ends), ends)
    # A ends in an identity matrix, which bounds the variables.
    rows = len(ends) - file["q"].size
    case.write("offset", file["q"])
    case.write("bounds", ends[rows:])
    case.write("row_bounds", ends[:rows])
    for name, matrix in ("matrix", file["P"]), ("rows", file["A"].tocsr()[:rows]):
        entries = matrix.tocoo()
        case.write(name, np.column_stack([entries.row, entries.col, entries.data]))
    return Answer(np.empty(0), 0.0)
