"""What a peer is given and what it returns."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Case:
    """An instance: arrays as files of raw doubles, and scalars as settings."""

    folder: Path
    settings: dict[str, Any]

    def array(self, name: str) -> Array:
        return np.fromfile(self.folder / f"{name}.f64", dtype="<f8")

    def write(self, name: str, values: Array) -> None:
        values.astype("<f8").tofile(self.folder / f"{name}.f64")

    def matrix(self) -> Array:
        return self.array("matrix").reshape(self.settings["rows"], -1)

    def number(self, name: str) -> float:
        return float(self.settings[name])


@dataclass(frozen=True)
class Answer:
    """A point, and the time spent solving for it, without building the model."""

    point: Array
    seconds: float
