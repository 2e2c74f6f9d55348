"""pandas' data frames, read by the code that reads a table in a file. pandas is never imported."""

import os
import sys
import warnings
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from . import _native
from ._inputs import Array


def is_labelled(value: object) -> bool:
    """Whether a value is a series or a data frame."""
    return hasattr(value, "iloc")


def is_frame(value: Any) -> bool:
    return is_labelled(value) and value.ndim == 2


def is_default(axis: Any) -> bool:
    """Whether an index or the columns are only the 0, 1, 2 that pandas gives for lack of labels."""
    return axis.name is None and axis.dtype.kind == "i" and np.array_equal(axis, range(len(axis)))


def spelled(value: object) -> str:
    """A label or a cell, as a file would hold it."""
    if isinstance(value, float | np.floating) and value.is_integer():
        return str(int(value))
    return str(int(value) if isinstance(value, bool | np.bool_) else value)


def warn(message: object) -> None:
    """Warns at the caller's line, however deep in this package we are."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(os.path.dirname(__file__) + os.sep):
        frame, level = frame.f_back, level + 1
    warnings.warn(str(message).replace("--ends", "ends="), stacklevel=level)


class Table:
    """A frame's columns as `to_csv` writes them: after its index, unless that is the default."""

    def __init__(self, what: str, frame: Any, *, names_index: bool = True) -> None:
        index = frame.index
        if is_default(index):
            labels = []
        elif names_index and None not in index.names:
            labels = [(name, index.get_level_values(at)) for at, name in enumerate(index.names)]
        else:
            labels = [("", index.to_flat_index())]
        headed = [*labels, *frame.items()]
        self.columns: list[Any] = [column for _, column in headed]
        headings = [spelled(heading) for heading, _ in headed]
        self.index_columns = len(labels)
        cells = [_cells(column) for column in self.columns]
        self.compiled = _native.Frame(what, headings, len(frame), cells)


def _cells(column: Any) -> Any:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "bif":
        return np.require(column, np.float64 if column.dtype.kind == "f" else np.int64, "A")
    cells = zip(column.tolist(), column.isna().tolist(), strict=True)
    return [None if is_missing else spelled(cell) for cell, is_missing in cells]


def with_row_labels(what: str, value: Any) -> Any:
    """A matrix, with its first column as the index if it is a frame whose labels are there."""
    if (
        not is_frame(value)
        or value.shape[1] < 2
        or all(map(is_default, value.axes))
        and _is_numeric(value)
    ):
        return value
    # The columns between the second and the last can only be numbers.
    outline = Table(what, value.iloc[:, sorted({0, 1, value.shape[1] - 1})], names_index=False)
    try:
        has_labels = outline.compiled.has_row_labels(outline.index_columns > 0)
    except _native.Ambiguous as doubt:
        if doubt.topic in ("--totals", "--row-labels") and _is_numeric(value):
            warn(doubt)
        return value
    except ValueError:
        # A faulty number is named when all of them are converted.
        has_labels = not _is_numeric(value.iloc[:, :1]) and _is_numeric(value.iloc[:, 1:])
    if not has_labels or outline.index_columns:
        return value
    if _is_numeric(value):
        warn(f"{what}: took the column {value.columns[0]!r} as the labels of the rows")
    return value.iloc[:, 1:].set_axis(value.iloc[:, 0], axis=0)


def _is_numeric(frame: Any) -> bool:
    return all(dtype.kind in "biuf" for dtype in set(frame.dtypes))


def columns(
    what: str, frame: Any, wanted: Iterable[tuple[Sequence[str], float | None]]
) -> tuple[dict[str, Array], list[Hashable]]:
    """The numbers under the `wanted` headings, by the first of each, and the labels of the rows.

    A column is optional if it comes with a number, for which its missing values then stand.
    """
    table = Table(what, frame)
    found = table.compiled.table(list(wanted))
    if any(values.size != len(frame) for values in found["columns"].values()):
        raise ValueError(f"{what} has a row with nothing in it")
    for note in found["notes"]:
        warn(note)
    is_own = table.index_columns or found["labels"] is None
    return found["columns"], list(frame.index if is_own else table.columns[found["labels"]])
