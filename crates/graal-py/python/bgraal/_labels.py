"""Matching pandas' series and frames by their labels, as the command matches files."""

from collections.abc import Hashable
from typing import Any, Self

from . import _frames, _native
from ._inputs import Labels


def of(value: Any, axis: int = 0) -> Labels:
    return list(value.axes[axis]) if _frames.is_labelled(value) else None


def _spelled(labels: list[Hashable]) -> list[str]:
    return list(map(_frames.spelled, labels))


class Order:
    """The order of some items, such as a problem's variables, as set by the first labels met.

    Attributes:
        sides: each list of labels for those items, after what messages call its owner.
    """

    def __init__(self, *sides: tuple[str, list[Hashable]]) -> None:
        self.sides = list(sides)

    @property
    def labels(self) -> Labels:
        return self.sides[0][1] if self.sides else None

    def part(self, start: int, stop: int) -> Self:
        return type(self)(*((owner, labels[start:stop]) for owner, labels in self.sides))

    def axis(self, what: str, value: Any, axis: int) -> Any:
        """`value` with that axis in this order. It is the same object if nothing moved."""
        labels = of(value, axis) if _frames.is_labelled(value) and axis < value.ndim else None
        if labels is None or any(labels == side for _, side in self.sides):
            return value
        if self.sides:
            sides = [(owner, _spelled(side)) for owner, side in self.sides]
            if (order := _native.align(what, _spelled(labels), sides)) is not None:
                return value.take(order, axis=axis)
        self.sides.append((what, labels))
        return value

    def vector(self, what: str, value: Any) -> Any:
        """A series, or a frame of one row or column, in this order."""
        if _frames.is_frame(value) and len(value) > 1:
            value = _frames.with_row_labels(what, value)
        is_row = _frames.is_frame(value) and len(value) == 1 < value.shape[1]
        return self.axis(what, value, int(is_row))

    def vectors(self, **named: Any) -> dict[str, Any]:
        return {what: self.vector(what, value) for what, value in named.items()}


def square(what: str, matrix: Any, *, same_labels: bool = False) -> tuple[Any, Order]:
    """A matrix with its columns in the order of its rows, and that order.

    Rows and columns that share no label are matched by position, unless they need `same_labels`.
    """
    matrix = _frames.with_row_labels(what, matrix)
    if not _frames.is_frame(matrix):
        return matrix, Order()
    rows = f"the rows of {what}", list(matrix.index)
    columns = f"the columns of {what}", list(matrix.columns)
    down, across = _spelled(rows[1]), _spelled(columns[1])
    are_related = _native.share_a_label(down, across)
    if set(down) != set(across):
        # A side that was given no labels takes those of the other. In a cross table, 0, 1, 2 are
        # labels like any others.
        if _frames.is_default(matrix.columns) and hasattr(matrix.columns, "step"):
            return matrix, Order(rows, columns)
        if _frames.is_default(matrix.index) and not (same_labels and are_related):
            return matrix, Order(columns, rows)
    if are_related:
        return Order(rows).axis(f"{what}, header", matrix, 1), Order(rows)
    if same_labels:
        raise ValueError(f"{what} must have the same labels for its rows as for its columns")
    return matrix, Order(columns, rows)
