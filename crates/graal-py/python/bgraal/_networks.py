"""Networks in the forms that Python has, as numbered nodes and arrays of edges."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from . import _frames, _inputs, _labels
from ._inputs import Indices


class Network(NamedTuple):
    names: Sequence[Hashable]
    tails: Indices
    heads: Indices
    # Not yet checked, since they may be ignored. None where an edge has none.
    weights: Any
    # Whether a frame has columns that could be weights, and were not read.
    has_unread_weights: bool = False


class Reading(NamedTuple):
    """What the caller has said of the network."""

    weighted: bool
    weight: str | None
    adjacency: bool | None
    ends: Sequence[Hashable] | None


def read(graph: Any, told: Reading) -> Network:
    if told.ends is not None:
        raise ValueError("ends names two columns of a data frame")
    if hasattr(graph, "is_multigraph"):
        edges = graph.edges(data="weight" if told.weight is None else told.weight)
        return _from_named_edges(edges, graph.nodes)
    if told.weight is not None:
        raise ValueError(
            "weight names an attribute of a networkx graph, or a column of a data frame: "
            "use weighted=True"
        )
    if _inputs.is_sparse(graph):
        if told.adjacency is False:
            raise ValueError("a sparse matrix is always read as an adjacency matrix")
        return from_adjacency(graph)
    if isinstance(graph, Mapping) and callable(graph):
        # The view `G.edges`. Only when it is called does that of a multigraph leave out the keys.
        return _from_named_edges(graph())
    if isinstance(graph, str | bytes | dict) or not isinstance(graph, Iterable):
        raise _inputs.wrong_type("graph", "edges, an adjacency matrix or a networkx graph", graph)

    rows = _rows(graph)
    if told.adjacency or (told.adjacency is None and is_adjacency(rows)):
        return from_adjacency(graph if hasattr(graph, "shape") else rows)
    if isinstance(rows, np.ndarray) and rows.dtype.kind in "iuf":
        require_edges(rows.shape)
        return from_ends(rows[:, 0], rows[:, 1], rows[:, 2] if rows.shape[1] == 3 else None)
    network = _from_named_edges(rows.tolist() if isinstance(rows, np.ndarray) else rows)
    if told.weighted and _are_keys(network):
        _frames.warn("the weights look like a multigraph's keys: give the graph, not its edges")
    return network


def _rows(graph: Any) -> Any:
    """An array of two dimensions, or a list of rows."""
    if hasattr(graph, "shape"):
        if len(graph.shape) != 2:
            raise ValueError(f"graph must have two dimensions, but has shape {graph.shape}")
        if np.ma.is_masked(graph):
            raise ValueError("graph has masked entries")
        return np.asarray(graph)
    rows = list(graph)
    for row in rows:
        if not isinstance(row, tuple | list | np.ndarray):
            raise _inputs.wrong_type("each row of graph", "a tuple or a list", row)
    return rows


def is_adjacency(rows: Any) -> bool:
    order = len(rows)
    if order == 0 or any(len(row) != order for row in rows):
        return False
    if order not in (2, 3):
        return True
    # Two pairs or three triples are square too.
    try:
        square = _inputs.array("graph", rows)
    except (TypeError, ValueError):
        return False
    if square.ndim != 2:
        return False
    hollow, symmetric = not square.diagonal().any(), np.array_equal(square, square.T)
    if hollow != symmetric and (hollow or order == 3):
        raise ValueError("graph could be edges or a matrix: give adjacency=False or adjacency=True")
    return hollow


def from_adjacency(graph: Any) -> Network:
    graph, order = _labels.square("graph", graph, same_labels=True)
    if _inputs.is_sparse(graph):
        shape, (tails, heads, weights) = graph.shape, _inputs.entries("graph", graph)
        # The zeros that fill a block are not entries.
        if getattr(graph, "format", "") != "bsr" and ((weights == 0) & (tails != heads)).any():
            _frames.warn(
                "the sparse matrix stores zeros, which SciPy takes for edges and locate does not: "
                "call eliminate_zeros(), or give edges of weight 0 as triples"
            )
    else:
        table = _inputs.table("graph", graph)
        shape, ends = table.shape, np.nonzero(table)
        tails, heads, weights = _inputs.indices(ends[0]), _inputs.indices(ends[1]), table[ends]
    if shape[0] != shape[1]:
        raise ValueError(f"an adjacency matrix must be square, but has shape {shape}")
    if np.isnan(weights).any():
        raise ValueError("an adjacency matrix must not hold NaN: 0 or inf stands for no edge")
    kept = (weights != 0) & (weights != np.inf)
    return Network(order.labels or range(shape[0]), tails[kept], heads[kept], weights[kept])


def require_edges(shape: tuple[int, ...]) -> None:
    if shape[1] not in (2, 3):
        raise ValueError(f"edges must have 2 or 3 columns, but graph has shape {shape}")


def from_ends(tails: Any, heads: Any, weights: Any) -> Network:
    """Each column keeps its own type, since a float cannot hold every integer."""
    if all(isinstance(end.dtype, np.dtype) and end.dtype.kind in "iuf" for end in (tails, heads)):
        ends = np.column_stack([_whole(np.asarray(tails)), _whole(np.asarray(heads))])
        if ends.dtype.kind != "f":
            names, numbers = np.unique(ends, return_inverse=True)
            first, second = map(_inputs.indices, numbers.reshape(-1, 2).T)
            return Network(names.tolist(), first, second, weights)
    pairs = zip(tails.tolist(), heads.tolist(), strict=True)
    return _from_named_edges(pairs)._replace(weights=weights)


def _whole(nodes: Any) -> Any:
    if nodes.dtype.kind != "f":
        return nodes
    if not ((np.abs(nodes) <= np.float64(2**53)) & (nodes == np.floor(nodes))).all():
        raise ValueError("the nodes in an array of edges must be whole numbers, and not NaN")
    return nodes.astype(np.int64)


def _from_named_edges(edges: Iterable[Any], nodes: Iterable[Hashable] = ()) -> Network:
    numbers = {node: number for number, node in enumerate(nodes)}
    tails, heads, weights = [], [], []
    for edge in edges:
        if len(edge) not in (2, 3):
            raise ValueError(f"an edge must be (from, to) or (from, to, weight), but is {edge!r}")
        tails.append(numbers.setdefault(edge[0], len(numbers)))
        heads.append(numbers.setdefault(edge[1], len(numbers)))
        weights.append(edge[2] if len(edge) == 3 else None)
    if any(map(_is_missing, numbers)):
        raise ValueError("an edge has None or NaN, or another missing value, for a node")
    return Network(
        list(numbers), _inputs.indices(tails), _inputs.indices(heads), edge_weights(weights)
    )


def edge_weights(thirds: list[Any]) -> list[Any] | None:
    weights = [third.get("weight") if isinstance(third, dict) else third for third in thirds]
    return weights if any(weight is not None for weight in weights) else None


def _is_missing(node: object) -> bool:
    """NaN and NaT differ from themselves, and pandas' NA does not know."""
    differs: object = node != node  # noqa: PLR0124
    return node is None or not (differs is False or differs is np.False_)


def _are_keys(network: Network) -> bool:
    """Whether each weight counts the earlier edges between the same nodes."""
    earlier: Counter[tuple[int, int]] = Counter()
    for tail, head, weight in zip(
        network.tails, network.heads, network.weights or (), strict=False
    ):
        if type(weight) is not int or weight != earlier[tail, head]:
            return False
        earlier[tail, head] += 1
    return bool(earlier)
