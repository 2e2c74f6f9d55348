"""Run one peer on one case: `python -m peers MODULE FOLDER SETTINGS`.

The answer goes to `FOLDER/answer.f64` and the seconds to standard output.
The caller checks the answer. Each peer has its own process, because highspy and
OR-Tools bring clashing copies of HiGHS.
"""

import importlib
import json
import sys
from pathlib import Path
from statistics import median
from time import perf_counter

from .case import Answer, Case

# A quick solve is repeated for this long, so that it is timed warm.
REPEAT_SECONDS = 0.1


def main() -> None:
    module, folder, settings = sys.argv[1:]
    case = Case(Path(folder), json.loads(settings))
    solve = importlib.import_module(f"peers.{module}").solve
    times: list[float] = []
    start = perf_counter()
    while not times or perf_counter() - start < REPEAT_SECONDS:
        answer: Answer = solve(case)
        times.append(answer.seconds)
    case.write("answer", answer.point)
    print(median(times))


if __name__ == "__main__":
    main()
