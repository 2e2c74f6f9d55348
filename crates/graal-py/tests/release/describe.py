"""Objects and signatures as plain data, in which the release's were recorded."""

import inspect

import numpy as np


def plain(value):
    """A result's attributes, with the type of each array."""
    if isinstance(value, np.ndarray):
        return {"dtype": value.dtype.name, "entries": value.tolist()}
    if isinstance(value, list):
        return [plain(entry) for entry in value]
    if type(value).__module__.startswith("bgraal"):
        names = [name for name in dir(value) if not name.startswith("_")]
        found = {name: getattr(value, name) for name in names}
        attributes = {name: plain(one) for name, one in found.items() if not callable(one)}
        return {"class": type(value).__name__, **attributes}
    return value


def parameters(function):
    """The name, kind and default of each parameter."""
    return [
        [one.name, one.kind.name, None if one.default is one.empty else repr(one.default)]
        for one in inspect.signature(function).parameters.values()
    ]
