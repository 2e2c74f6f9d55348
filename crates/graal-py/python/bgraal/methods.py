"""The methods with their parameters, whose ranges are checked when a solve begins.

The option `method` takes one of these, or its name in lower case with hyphens, such as "adaptive"
or "forward-backward-forward". The default is "auto".
"""

import re
from typing import ClassVar

from numpy.typing import ArrayLike

from . import _inputs, _native
from ._value import Value

__all__ = [
    "Adaptive",
    "AnchoredExtragradient",
    "Checked",
    "Extragradient",
    "Fixed",
    "ForwardBackwardForward",
    "ForwardReflectedBackward",
    "Method",
    "Popov",
    "ProximalGradient",
    "ReflectedGradient",
]


class Method(Value[_native.Method]):
    """The base of the methods."""


class Checked(Method):
    """The golden ratio algorithm with a checked step, as in "auto", but on the whole problem."""

    def __init__(self) -> None:
        super().__init__(_native.Method.checked())


class Adaptive(Method):
    """B-aGRAAL, Algorithm 3 of Tam and Uteda, as printed.

    Args:
        phi: above 1 and at most the golden ratio. The default is 1.5.
        rho: between 1 and the default, 1/phi + 1/phi².
        first_step: the default is the reciprocal of F's slope near the start.
        max_step: the default is 1e6.
        previous: the point for the first difference of F. The default is close to the start.
    """

    def __init__(
        self,
        *,
        phi: float | None = None,
        rho: float | None = None,
        first_step: float | None = None,
        max_step: float | None = None,
        previous: ArrayLike | None = None,
    ) -> None:
        given = {"phi": phi, "rho": rho, "first_step": first_step, "max_step": max_step}
        numbers = {what: _inputs.optional(_inputs.number, what, given[what]) for what in given}
        point = _inputs.optional(_inputs.vector, "previous", previous)
        made = _native.Method.adaptive(**numbers, previous=point)
        super().__init__(made, **numbers, previous=point)


class _ConstantStep(Method):
    _name: ClassVar[str]

    def __init_subclass__(cls) -> None:
        # A user's subclass keeps the name of the method that it extends.
        if _ConstantStep in cls.__bases__:
            cls._name = re.sub(r"\B(?=[A-Z])", "-", cls.__name__).lower()
        super().__init_subclass__()

    def __init__(self, step: float | None = None) -> None:
        """Without a step, it comes from F's Lipschitz constant, or else from an estimate of it."""
        step = _inputs.optional(_inputs.number, "step", step)
        super().__init__(_native.Method.constant_step(self._name, step), step=step)


class Fixed(_ConstantStep):
    """B-GRAAL, Algorithm 2 of Tam and Uteda, as printed."""


class ProximalGradient(_ConstantStep):
    """The forward-backward method, which needs a cocoercive F."""


class Extragradient(_ConstantStep):
    """Korpelevich's method, or mirror-prox outside the Euclidean geometry."""


class Popov(_ConstantStep):
    """Popov's method: the extragradient method with one evaluation a step."""


class ForwardBackwardForward(_ConstantStep):
    """Tseng's method."""


class ForwardReflectedBackward(_ConstantStep):
    """Malitsky and Tam's method."""


class ReflectedGradient(_ConstantStep):
    """Malitsky's method, which evaluates F outside the set."""


class AnchoredExtragradient(_ConstantStep):
    """Yoon and Ryu's method."""
