"""What sets, geometries, methods and operators have in common."""

from functools import partial
from typing import Any, Generic, TypeVar

import numpy as np

Compiled = TypeVar("Compiled")


class Value(Generic[Compiled]):
    """Wraps a compiled object, and prints and pickles as the call that made it.

    An earlier release's pickle thus opens as that call, and later parameters take their defaults.
    """

    def __init__(self, compiled: Compiled, /, *listed: object, **named: object) -> None:
        self._compiled = compiled
        self._listed = listed
        self._named = {name: _own(value) for name, value in named.items() if value is not None}

    def __repr__(self) -> str:
        with np.printoptions(threshold=8):
            named = [f"{name}={value!r}" for name, value in self._named.items()]
            return f"{type(self).__name__}({', '.join([*map(repr, self._listed), *named])})"

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(type(self), **self._named), self._listed


def _own(value: Any) -> Any:
    """The compiled object has its own copy of the data, so a pickle must not follow later edits."""
    return value.copy() if hasattr(value, "copy") and not callable(value) else value
