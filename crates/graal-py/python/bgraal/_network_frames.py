"""Networks in data frames."""

from collections.abc import Hashable
from typing import Any

from . import _frames, _native, _networks
from ._networks import Network, Reading


def read(frame: Any, told: Reading) -> Network:
    """The headings say what the columns are, as in a file. A frame with none is like an array."""
    names_columns = told.weight is not None or told.ends is not None
    is_cross_table = frame.index.name is not None and frame.columns.name is not None
    is_mirrored = len(frame) > 3 and frame.index.equals(frame.columns)
    if not names_columns:
        if told.adjacency or (told.adjacency is None and (is_cross_table or is_mirrored)):
            return _networks.from_adjacency(frame)
        if frame.empty or _frames.is_default(frame.columns):
            return _by_position(frame, told.adjacency)
    try:
        table, found = _read_headings(frame, told)
    except _native.Ambiguous as doubt:
        # Where the headings do not tell, the rules for an array hold, if they apply.
        is_narrow, is_square = frame.shape[1] <= 3, frame.shape[1] == len(frame)
        is_like_an_array = frame.index.dtype.kind == "i" and (is_narrow or is_square)
        applies = {"--ends": is_narrow, "--adjacency": is_like_an_array}
        if names_columns or not applies.get(doubt.topic):
            raise
        network = _by_position(frame, told.adjacency)
        _frames.warn(f"{doubt} (for now it was read as an array would be)")
        return network
    if found["ends"] is None:
        return _networks.from_adjacency(frame)

    ends = [column - table.index_columns for column in found["ends"]]
    others = frame.iloc[:, [at for at in range(frame.shape[1]) if at not in ends]]
    # Two ends and then a weight are no guess, and one other column leaves no choice.
    has_one_other = others.shape[1] == 1
    if ends != [0, 1] or not (has_one_other or others.empty and not told.weighted):
        for note in found["notes"]:
            if not (has_one_other and note.endswith("as the weight")):
                _frames.warn(note)
    tails, heads = (table.columns[column] for column in found["ends"])
    network = _networks.from_ends(tails, heads, found["weights"])
    are_unread = found["ignored_weights"] and not others.isin([1]).all(axis=None)
    return network._replace(has_unread_weights=are_unread)


def _read_headings(frame: Any, told: Reading) -> tuple[_frames.Table, dict[str, Any]]:
    def heading(name: Hashable) -> str:
        if name not in frame.columns and name not in frame.index.names:
            raise ValueError(f"graph has no column {name!r}, only {list(frame.columns)}")
        return _frames.spelled(name)

    def attempt(names_index: bool) -> tuple[_frames.Table, dict[str, Any]]:
        table = _frames.Table("graph", frame, names_index=names_index)
        return table, table.compiled.network(told.weighted, weight, told.adjacency, ends)

    weight = None if told.weight is None else heading(told.weight)
    ends = None if told.ends is None else list(map(heading, told.ends))
    try:
        return attempt(names_index=True)
    except _native.Ambiguous:
        # An index with a name may hold nodes, but in a doubt it only labels the rows.
        return attempt(names_index=False)


def _by_position(frame: Any, adjacency: bool | None) -> Network:
    if (
        adjacency is None
        and frame.shape[1] == len(frame)
        and _networks.is_adjacency(frame.to_numpy())
    ):
        return _networks.from_adjacency(frame)
    _networks.require_edges(frame.shape)
    tails, heads, *weights = (column for _, column in frame.items())
    return _networks.from_ends(
        tails, heads, _networks.edge_weights(weights[0].tolist()) if weights else None
    )
