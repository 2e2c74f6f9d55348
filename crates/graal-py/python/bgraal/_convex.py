"""The base of sets and convex functions."""

from collections.abc import Callable
from typing import Self

from numpy.typing import ArrayLike

from . import _inputs, _native
from ._inputs import Array
from ._labels import Order
from ._value import Value


class Convex(Value[_native.Convex]):
    """A closed convex set or function: one of `bgraal.sets` or `bgraal.functions`."""

    def __init__(self, compiled: _native.Convex, /, *listed: object, **named: object) -> None:
        _inputs.fitting("the dimension", compiled.dim)
        super().__init__(compiled, *listed, **named)

    @property
    def dim(self) -> int:
        """The number of coordinates."""
        return self._compiled.dim

    def prox(self, step: float, point: ArrayLike) -> Array:
        """The x that minimises step·g(x) + ½‖x − point‖². For a set, that is the projection."""
        (given,) = _inputs.columns(self.dim, point=point)
        return self._compiled.prox(_inputs.positive("step", step), given)

    def _in(self, order: Order) -> Self:
        """This set with its coordinates in `order`, if it was made from data with labels."""
        moved = {what: self._arranged(what, value, order) for what, value in self._named.items()}
        if all(moved[what] is value for what, value in self._named.items()):
            return self
        kind: Callable[..., Self] = type(self)
        return kind(*self._listed, **moved)

    def _arranged(self, what: str, value: object, order: Order) -> object:
        return order.vector(f"the set's {what}", value)


def compiled(what: str, g: object) -> _native.Convex:
    if not isinstance(g, Convex):
        raise _inputs.wrong_type(what, "one of bgraal.sets or bgraal.functions", g)
    return g._compiled
