"""The compiled half of the package. Every array must be aligned and in C order."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Self, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

_Array: TypeAlias = NDArray[np.float64]
_Indices: TypeAlias = NDArray[np.uintp]
_Keys: TypeAlias = Mapping[str, object]

__all__ = [
    "VERSION",
    "Ambiguous",
    "Convex",
    "Frame",
    "Geometry",
    "Graph",
    "Matrix",
    "Method",
    "Paths",
    "Roads",
    "align",
    "channel",
    "cournot",
    "has_room",
    "lcp",
    "locate",
    "share_a_label",
    "solve",
    "solve_game",
    "traffic",
]

VERSION: str

@final
class Matrix:
    @staticmethod
    def dense(entries: _Array) -> Matrix: ...
    @staticmethod
    def sparse(
        shape: tuple[int, int], rows: _Indices, columns: _Indices, values: _Array
    ) -> Matrix: ...
    @property
    def shape(self) -> tuple[int, int]: ...

class Ambiguous(ValueError):
    topic: str

@final
class Frame:
    def __new__(
        cls,
        what: str,
        headings: Sequence[str],
        rows: int,
        columns: Sequence[_Array | NDArray[np.int64] | list[str | None]],
    ) -> Self: ...
    def has_row_labels(self, is_told: bool) -> bool: ...
    def network(
        self, weighted: bool, weight: str | None, adjacency: bool | None, ends: Sequence[str] | None
    ) -> dict[str, Any]: ...
    def table(self, wanted: Sequence[tuple[Sequence[str], float | None]]) -> dict[str, Any]: ...

@final
class Graph:
    def __new__(
        cls,
        nodes: int,
        tails: _Indices,
        heads: _Indices,
        weights: _Array | None,
        largest_component: bool,
    ) -> Self: ...
    @property
    def members(self) -> list[int] | None: ...

@final
class Convex:
    @property
    def dim(self) -> int: ...
    def prox(self, step: float, point: _Array) -> _Array: ...
    @staticmethod
    def bounds(lower: _Array, upper: _Array) -> Convex: ...
    @staticmethod
    def simplex(dim: int, total: float) -> Convex: ...
    @staticmethod
    def capped_simplex(caps: _Array, total: float) -> Convex: ...
    @staticmethod
    def l2_ball(center: _Array, radius: float) -> Convex: ...
    @staticmethod
    def l1_ball(dim: int, radius: float) -> Convex: ...
    @staticmethod
    def half_space(normal: _Array, offset: float) -> Convex: ...
    @staticmethod
    def affine_subspace(rows: Sequence[_Array], rhs: _Array) -> Convex: ...
    @staticmethod
    def second_order_cone(dim: int) -> Convex: ...
    @staticmethod
    def psd_cone(order: int) -> Convex: ...
    @staticmethod
    def product(blocks: Sequence[Convex]) -> Convex: ...
    @staticmethod
    def l1_norm(dim: int, weight: float) -> Convex: ...
    @staticmethod
    def elastic_net(dim: int, l1: float, l2: float) -> Convex: ...
    @staticmethod
    def group_l2_norm(sizes: Sequence[int], weight: float) -> Convex: ...
    @staticmethod
    def prox_fn(dim: int, prox: Callable[[float, _Array], _Array]) -> Convex: ...

@final
class Geometry:
    @staticmethod
    def euclidean() -> Geometry: ...
    @staticmethod
    def entropy() -> Geometry: ...
    @staticmethod
    def fermi_dirac(lower: _Array, upper: _Array) -> Geometry: ...
    @staticmethod
    def hellinger(lower: _Array, upper: _Array) -> Geometry: ...
    @staticmethod
    def metric(diagonal: _Array, rank_one: _Array | None) -> Geometry: ...
    @staticmethod
    def blockwise(blocks: Sequence[tuple[int, Geometry]]) -> Geometry: ...

@final
class Method:
    @staticmethod
    def checked() -> Method: ...
    @staticmethod
    def adaptive(
        phi: float | None,
        rho: float | None,
        first_step: float | None,
        max_step: float | None,
        previous: _Array | None,
    ) -> Method: ...
    @staticmethod
    def constant_step(name: str, step: float | None) -> Method: ...

@final
class Roads:
    def __new__(cls, sources: _Keys, demand_scale: float) -> Self: ...
    def describe(self) -> dict[str, Any]: ...

@final
class Paths:
    def __new__(cls, stored: str) -> Self: ...
    def all(self) -> list[tuple[int, int, int, float, list[int]]]: ...

def align(
    what: str, labels: Sequence[str], sides: Sequence[tuple[str, Sequence[str]]]
) -> list[int] | None: ...
def share_a_label(first: Sequence[str], second: Sequence[str]) -> bool: ...
def has_room(dim: int) -> bool: ...
def solve(
    operator: tuple[Matrix, _Array] | Matrix | _Keys,
    g: Convex,
    constraints: _Keys,
    certificate: Callable[[_Array, _Array], float] | None,
    options: _Keys,
) -> dict[str, Any]: ...
def solve_game(payoffs: Matrix, options: _Keys) -> dict[str, Any]: ...
def traffic(roads: Roads, scenario: _Keys, options: _Keys) -> dict[str, Any]: ...
def locate(graph: Graph, options: _Keys) -> dict[str, Any]: ...
def cournot(firms: Sequence[_Array], curve: _Keys, options: _Keys) -> dict[str, Any]: ...
def channel(
    beta: _Array, mu: _Array, power: float, noise: float, options: _Keys
) -> dict[str, Any]: ...
def lcp(
    matrix: Matrix, vector: _Array, lower: _Array, upper: _Array, options: _Keys
) -> dict[str, Any]: ...
