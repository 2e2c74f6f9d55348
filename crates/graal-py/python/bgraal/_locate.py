"""Placing a server on a network."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, Unpack

import numpy as np

from . import _frames, _inputs, _native, _network_frames, _networks, _options
from ._inputs import Array, Sparse
from ._networks import Network, Reading
from ._options import Options
from ._results import PlacementSolution, Share


def locate(
    graph: Iterable[Any] | Sparse,
    *,
    weighted: bool | None = None,
    weight: str | None = None,
    largest_component: bool = False,
    adjacency: bool | None = None,
    ends: tuple[Hashable, Hashable] | None = None,
    **options: Unpack[Options],
) -> PlacementSolution:
    """Places a server at random on a network, as near as can be to the worst request.

    >>> round(locate([("a", "b"), ("b", "c"), ("c", "a")]).value, 6)
    0.666667

    Directions are ignored, loops are dropped, and of repeated edges the lightest counts.

    Args:
        graph: a networkx graph; edges (from, to) or (from, to, weight), whose nodes may have any
            names; or a dense or sparse adjacency matrix, in which 0 or inf stands for no edge.
            A data frame is read by its headings and labels, as the command reads a file.
        weighted: whether to add up the weights of edges. The default counts hops, and warns if that
            ignores weights.
        weight: the attribute of a networkx graph, or the column of a data frame, that holds the
            weights, if not "weight". It implies `weighted`.
        largest_component: keep the largest connected part. Without it, a network in pieces is an
            error.
        adjacency: whether a table is an adjacency matrix rather than edges. By default a square one
            is, unless it has 2 or 3 rows and looks like edges.
        ends: the two columns of a data frame that hold the nodes, if their headings do not tell.
        **options: see `Options`. A point is the server's probability at every node, and then the
            request's. The nodes of an array of edges are in ascending order, and others as given.
    """
    weighted = _inputs.optional(_inputs.flag, "weighted", weighted)
    if weight is not None and weighted is False:
        raise ValueError("weight names the weights, but weighted=False ignores them")
    if ends is not None and not (isinstance(ends, tuple | list) and len(ends) == 2):
        raise _inputs.wrong_type("ends", "a pair of headings", ends)
    adjacency = _inputs.optional(_inputs.flag, "adjacency", adjacency)
    told = Reading(bool(weighted) or weight is not None, weight, adjacency, ends)
    network = (_network_frames.read if _frames.is_frame(graph) else _networks.read)(graph, told)
    lengths = _lengths(network) if told.weighted else None
    if lengths is None and weighted is None and _has_weights(network):
        message = "counting hops and ignoring the weights: give weighted=True or weighted=False"
        _frames.warn(message)

    largest = _inputs.flag("largest_component", largest_component)
    made = _native.Graph(len(network.names), network.tails, network.heads, lengths, largest)
    members = made.members
    names = network.names if members is None else [network.names[node] for node in members]

    checked = _options.checked(options, PlacementSolution, lambda result: _resume(result, names))
    found = _native.locate(made, checked)
    for side in "server", "request":
        found[side] = [Share(names[node], probability) for node, probability in found[side]]
    return PlacementSolution._of(found, center=names[found["center"]])


def _has_weights(network: Network) -> bool:
    if network.has_unread_weights:
        return True
    if isinstance(network.weights, list):
        return not all(np.isscalar(weight) and weight == 1 for weight in network.weights)
    return network.weights is not None and bool((network.weights != 1).any())


def _lengths(network: Network) -> Array:
    """The solver checks the same, but cannot name the nodes."""

    def edge(k: int) -> str:
        names = network.names
        return f"the edge from {names[network.tails[k]]!r} to {names[network.heads[k]]!r}"

    weights = [None] * network.tails.size if network.weights is None else network.weights
    if isinstance(weights, list):
        for k, weight in enumerate(weights):
            if weight is None:
                raise ValueError(f"{edge(k)} has no weight")
    lengths = _inputs.vector("the weights", weights)
    wrong = np.flatnonzero(~((lengths >= 0) & (lengths < np.inf)))
    if wrong.size:
        k = int(wrong[0])
        raise ValueError(f"weights must be finite and not negative, but {edge(k)} has {lengths[k]}")
    return lengths


def _resume(result: PlacementSolution, names: Sequence[Hashable]) -> Array:
    numbers = {name: number for number, name in enumerate(names)}
    point = np.zeros((2, len(names)))
    for half, shares in zip(point, (result.server, result.request), strict=True):
        for node, probability in shares:
            if node not in numbers:
                raise ValueError(f"the start has the node {node!r}, which is not in the network")
            half[numbers[node]] = probability
    return point.reshape(-1)
