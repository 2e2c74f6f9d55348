"""Server placement, on networks in every form."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import bgraal
from references import game_value


@pytest.fixture(scope="module")
def graph():
    graph = nx.connected_watts_strogatz_graph(40, 4, 0.3, seed=1)
    lengths = np.random.default_rng(1).uniform(1, 9, size=graph.number_of_edges())
    nx.set_edge_attributes(graph, dict(zip(graph.edges, lengths, strict=True)), "weight")
    return graph


FORMS = {
    "networkx": lambda graph: graph,
    "directed": nx.DiGraph,
    "multigraph": nx.MultiGraph,
    "triples": lambda graph: list(graph.edges(data="weight")),
    "attributes": lambda graph: graph.edges(data=True),
    "iterator": lambda graph: iter(graph.edges(data="weight")),
    "array": lambda graph: np.array(list(graph.edges(data="weight"))),
    "frame": nx.to_pandas_edgelist,
    "dense": nx.to_numpy_array,
    "dense lists": lambda graph: nx.to_numpy_array(graph).tolist(),
    "infinities": lambda graph: nx.to_numpy_array(graph, nonedge=np.inf),
    "sparse": nx.to_scipy_sparse_array,
    "triangle": lambda graph: sparse.triu(nx.to_scipy_sparse_array(graph)),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("weighted", [False, True])
def test_the_value_is_that_of_the_distance_game(graph, form, weighted):
    distances = nx.floyd_warshall_numpy(graph, weight="weight" if weighted else None)
    result = bgraal.locate(FORMS[form](graph), weighted=weighted)
    assert result.success and (result.nodes, result.edges) == (40, 80)
    assert result.value == pytest.approx(game_value(distances), rel=1e-7)
    worst = sum(probability * distances[int(node)] for node, probability in result.server).max()
    assert worst == pytest.approx(result.upper)
    assert result.radius == pytest.approx(distances[int(result.center)].max())


def test_nodes_keep_their_names():
    assert bgraal.locate(nx.grid_2d_graph(3, 3)).center == (1, 1)
    assert bgraal.locate(nx.path_graph("abc").edges).center == "b"
    assert bgraal.locate([("x", "hub"), ("hub", "y"), ("hub", "z")]).center == "hub"
    assert bgraal.locate(np.array([["x", "hub"], ["hub", "y"]])).center == "hub"
    assert bgraal.locate(np.array([[-5, 10**12], [10**12, 7]])).center == 10**12
    frame = pd.DataFrame({"from": ["a", "b", "c"], "to": ["b", "c", "d"], "km": [1, 1, 9]})
    assert bgraal.locate(frame, weighted=True).center == "c"
    assert bgraal.locate(nx.to_pandas_adjacency(nx.path_graph("abc"))).center == "b"


def test_a_weight_is_chosen_by_name():
    graph = nx.Graph([("a", "b", {"km": 6, "weight": 2})])
    assert bgraal.locate(graph, weight="km").value == pytest.approx(3)
    with pytest.warns(UserWarning, match="ignoring the weights"):
        assert bgraal.locate(graph).value == pytest.approx(0.5)
    with pytest.raises(ValueError, match="from 'a' to 'b' has no weight"):
        bgraal.locate(graph, weight="miles")


def test_a_network_in_pieces_needs_consent():
    edges = [("p", "q"), ("a", "b"), ("b", "c")]
    with pytest.raises(ValueError, match="3, 2 nodes; largest_component=True"):
        bgraal.locate(edges)
    result = bgraal.locate(edges, largest_component=True)
    assert (result.nodes, result.center) == (3, "b")
    assert bgraal.locate(edges, largest_component=True, start=result).iterations == 0


def test_a_small_square_is_read_only_where_its_meaning_is_clear():
    assert bgraal.locate([(0, 1), (1, 2)]).nodes == 3
    assert bgraal.locate([[0, 1], [1, 0]]).nodes == 2
    assert bgraal.locate([[0, 1, 0], [1, 0, 1], [0, 1, 0]]).edges == 2
    assert bgraal.locate([(0, 1, 5), (1, 2, 5), (2, 3, 5)], weighted=True).nodes == 4
    either = [[0, 1, 0], [0, 0, 1], [0, 0, 0]]
    with pytest.raises(ValueError, match="adjacency=True"):
        bgraal.locate(either)
    assert bgraal.locate(either, adjacency=True).nodes == 3
    assert bgraal.locate(either, adjacency=False, weighted=False).nodes == 2


def test_a_warm_start_follows_names(graph):
    first = bgraal.locate(graph, weighted=True)
    backwards = list(graph.edges(data="weight"))[::-1]
    assert first.iterations > 0
    assert bgraal.locate(backwards, weighted=True, start=first).iterations == 0
    with pytest.raises(ValueError, match="not in the network"):
        bgraal.locate([("a", "b")], start=first)


# A path, on which the value is half the length: 6 by km, and 1.5 in hops.
ROADS = pd.DataFrame({"weight": [5, 1, 6], "source": [10, 20, 30], "target": [20, 30, 40]})


@pytest.mark.parametrize(
    "frame",
    [
        ROADS,
        ROADS.rename(columns={"weight": "km"}),
        ROADS.assign(lanes=2, road="A1"),
        ROADS.set_axis([7, 3, 9]),
        ROADS.rename(columns={"weight": "km"}).rename_axis("edge"),
        ROADS.set_index("source"),
        ROADS.set_index(["source", "target"]),
        ROADS.convert_dtypes(),
        ROADS.astype({"source": float, "target": "category"}),
        ROADS[["source", "target", "weight"]].set_axis(["a", "b", "c"], axis=1),
        ROADS[["source", "target", "weight"]].set_axis([0, 1, 2], axis=1),
        ROADS[["source", "target"]].assign(data=[{"weight": km} for km in ROADS.weight]),
    ],
)
def test_a_frame_is_read_by_its_headings(frame):
    result = bgraal.locate(frame, weighted=True)
    assert result.value == pytest.approx(6) and result.center == 30
    with pytest.warns(UserWarning, match="ignoring the weights"):
        assert bgraal.locate(frame).value == pytest.approx(1.5)


def test_a_column_is_never_chosen_in_silence():
    two = ROADS.rename(columns={"weight": "km"}).assign(lanes=2)
    with pytest.raises(ValueError, match="any of `km`, `lanes`; name it with weight="):
        bgraal.locate(two, weighted=True)
    assert bgraal.locate(two, weight="km").value == pytest.approx(6)
    with pytest.raises(ValueError, match="row 1, column `km`"):
        bgraal.locate(two.assign(km=[1, np.nan, 1]), weight="km")

    odd = ROADS.set_axis(["km", "town", "next"], axis=1)
    assert bgraal.locate(odd, ends=("town", "next"), weighted=True).value == pytest.approx(6)
    with pytest.warns(UserWarning, match="name them with ends="):
        assert bgraal.locate(odd[["town", "next", "km"]], weighted=True).value == pytest.approx(6)
    with pytest.warns(UserWarning, match="`town` and `next` as the ends"):
        assert bgraal.locate(odd.assign(km=[5.5, 0.5, 6]), weighted=True).value == pytest.approx(6)


def test_an_adjacency_frame_is_matched_by_label():
    square = nx.to_pandas_adjacency(nx.path_graph("abcde"))
    for frame in square[list("cadeb")], square[list("cadeb")].reset_index():
        result = bgraal.locate(frame)
        assert result.value == pytest.approx(2) and result.center == "c"


@pytest.mark.parametrize("nodes", ["abc", "abcd", "abcdefg", range(1, 4), range(4), range(1, 7)])
@pytest.mark.parametrize("names", [True, False])
def test_a_cross_table_whose_sides_differ_is_refused(nodes, names):
    table = pd.crosstab(pd.Series(list(nodes[:-1])), pd.Series(list(nodes[1:])))
    if not names:
        table = table.rename_axis(index=None, columns=None)
    with pytest.raises(ValueError, match="expected the labels of the rows"):
        bgraal.locate(table)


@pytest.mark.parametrize("missing", [pd.NA, pd.NaT, None, np.float32("nan")])
def test_a_missing_value_is_no_node(missing):
    edges = [("a", "b"), ("b", missing), (missing, "c")]
    for graph in edges, pd.DataFrame(edges), pd.DataFrame(edges, columns=["from", "to"]):
        with pytest.raises(ValueError, match="missing value|name of a node"):
            bgraal.locate(graph)


def test_the_keys_of_a_multigraph_are_no_weights():
    graph = nx.MultiGraph([(0, 1), (0, 1), (1, 2)])
    assert bgraal.locate(graph.edges).value == pytest.approx(1)
    with pytest.raises(ValueError, match="no weight"):
        bgraal.locate(graph.edges, weighted=True)
    with pytest.warns(UserWarning, match="keys"):
        bgraal.locate(list(graph.edges), weighted=True, adjacency=False)


@pytest.mark.parametrize("columns", [None, ["source", "target", "weight"]])
def test_large_integers_stay_apart_beside_float_weights(columns):
    first = 10**18
    frame = pd.DataFrame([(first, first + 1, 1.5), (first + 1, first + 2, 1.5)], columns=columns)
    for graph in frame, frame.astype({frame.columns[0]: np.uint64}):
        result = bgraal.locate(graph, weighted=True)
        assert result.value == pytest.approx(1.5) and result.center == first + 1


def test_a_stored_zero_is_no_edge_with_a_warning():
    stored = sparse.coo_array(([1, 1, 0], ([0, 1, 0], [1, 2, 2])), shape=(3, 3))
    with pytest.warns(UserWarning, match="stores zeros"):
        assert bgraal.locate(stored).edges == 2
