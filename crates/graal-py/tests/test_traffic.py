"""Traffic, on Braess's network, two roads and the manual's town."""

import json
import pickle
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

import bgraal

TOWN = Path(__file__).parents[3] / "docs" / "samples" / "town"
HEADINGS = ["from", "to", "time", "capacity", "b", "power"]
BRAESS = [
    (0, 2, 1e-9, 1, 1e10, 1),
    (0, 3, 50, 1, 0.02, 1),
    (2, 1, 50, 1, 0.02, 1),
    (3, 1, 1e-9, 1, 1e10, 1),
    (2, 3, 10, 1, 0.1, 1),
]
FRAME = pd.DataFrame(BRAESS, columns=HEADINGS)
TRIPS = {(0, 1): 6}
LIST = pd.DataFrame({"Origin": [0, 1], "Destination": [1, 0], "Trips": [6, 0]})


@pytest.mark.parametrize(
    "links",
    [
        BRAESS,
        np.array(BRAESS),
        FRAME,
        FRAME.iloc[:, ::-1].set_axis(list("vwxyz")),
        FRAME.set_index(["from", "to"]),
        FRAME.to_dict("list"),
        FRAME.to_dict("records"),
        FRAME.to_records(index=False),
        pd.DataFrame(BRAESS),
    ],
)
def test_links_come_in_any_form(links):
    result = bgraal.traffic(links, TRIPS)
    assert result.success and np.allclose(result.flow, [4, 2, 2, 4, 2])
    assert np.allclose([result.total_time, result.objective], [552, 386])
    assert result.from_node == [0, 0, 2, 3, 2] and result.skims is None


@pytest.mark.parametrize(
    "demand",
    [
        [(0, 1, 6)],
        [(0, 1, 6), (0, 2, 0), (0, 3, 0)],
        np.array([[0, 1, 6.0]]),
        LIST,
        LIST.to_dict("list"),
        LIST.set_index(["Origin", "Destination"])["Trips"],
        LIST.pivot(index="Origin", columns="Destination", values="Trips"),
        pd.DataFrame([[0, 0], [0, 6]], index=[1, 0]),
        pd.DataFrame([[6, 0], [0, 0]], columns=[1, 0]).rename_axis("zone"),
        np.pad([[0, 6]], [(0, 3), (0, 2)]),
        sparse.coo_array(([6], ([0], [1])), shape=(4, 4)),
        {"cars": LIST, "vans": {(0, 1): 0}},
    ],
)
def test_trips_come_in_any_form(demand):
    assert np.allclose(bgraal.traffic(FRAME, demand).flow, [4, 2, 2, 4, 2])


def test_scenarios():
    base = bgraal.traffic(FRAME, TRIPS, tol=1e-12)
    stored = pickle.loads(pickle.dumps(base))
    assert bgraal.traffic(FRAME[::-1], TRIPS, start=stored).iterations == 0
    closed = bgraal.traffic(FRAME, TRIPS, close=[(2, 3)], start=stored)
    optimum = bgraal.traffic(FRAME, TRIPS, system_optimum=True)
    assert np.allclose([closed.flow, optimum.flow], [3, 3, 3, 3, 0])
    assert np.allclose(bgraal.traffic(FRAME, TRIPS, demand_scale=0.5).flow, [3, 0, 0, 3, 3])
    paths = sorted((path.links, round(path.flow, 6), path[:3]) for path in stored.paths())
    assert paths == [(links, 2, ("", 0, 1)) for links in ([0, 2], [0, 4, 3], [1, 3])]
    assert "total_time: 552" in repr(base) and "_paths" not in repr(base)


def test_classes_and_their_skims():
    # They take 10 + x/10 and 20 + x/10.
    roads = [("a", "b", 10, 100, 1, 1, 0, 5), ("a", "c", 20, 200, 1, 1, 4, 0)]
    roads.append(("c", "b", 0, 1, 0, 1, 0, 0))
    demand = {"car": [("a", "b", 150)], "lorry": [("a", "b", 10)]}
    classes = {"car": {"toll_factor": 2.4}, "lorry": {"pce": 3, "closed": [("a", "b")]}}
    result = bgraal.traffic(roads, demand, classes=classes, distance_factor=0.5, skims=True)
    table = pd.DataFrame(result.table())
    assert np.allclose(table[["flow", "flow_lorry"]].T, [[90, 90, 90], [0, 10, 10]])
    assert result.zones == ["a", "b"] and np.allclose(result.skims, [[0, 31], [np.inf, 0]])


def test_own_times_reach_the_gap_that_scipy_finds():
    links, trips = pd.read_csv(TOWN / "links.csv"), pd.read_csv(TOWN / "trips.csv")
    free, capacity = (np.tile(links[name], 2) for name in ("minutes", "capacity"))

    def times(flow):
        oncoming = np.roll(flow, len(links)) * np.repeat([0.5, 0.1], len(links))
        return free * (1 + 0.15 * ((flow + oncoming) / capacity) ** 4)

    result = bgraal.traffic(links, trips, times=times, tol=1e-12)
    index = pd.Index(result.zones).get_indexer
    graph = sparse.csr_array((times(result.flow), (index(result.from_node), index(result.to_node))))
    least = dijkstra(graph)[index(trips.origin), index(trips.destination)] @ trips.trips
    assert result.success and result.objective is None
    assert abs(result.flow @ times(result.flow) / least - 1) < 2e-12
    assert result.row.tolist() == 2 * list(range(len(links)))


@pytest.mark.skipif(not shutil.which("graal"), reason="the command is not on the path")
def test_a_folder_means_what_it_does_to_the_command():
    command = ["graal", "traffic", TOWN, "--classes", TOWN / "vehicles.csv", "--json"]
    printed = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert bgraal.traffic(TOWN, classes=TOWN / "vehicles.csv").flow.tolist() == printed["flow"]


@pytest.mark.parametrize(
    ("changes", "kind", "words"),
    [
        ({"links": FRAME.assign(capacity=0)}, ValueError, "row 0, column `capacity`"),
        ({"links": FRAME.reindex([0, 1, 9, 2, 3]).reset_index(drop=True)}, ValueError, "nothing"),
        ({"links": [(0, 1, 1, 1), (0, 1)]}, ValueError, "equally long"),
        ({"links": 7}, TypeError, "links"),
        ({"links": "no such file"}, FileNotFoundError, "no such file"),
        ({"demand": None}, ValueError, "no trips"),
        ({"demand": {(1, 0): 1}}, ValueError, "no route from zone 1 to zone 0"),
        ({"demand": {(0, 9): 1}}, ValueError, "zone `9`"),
        ({"demand": np.array([[0, 1, 6], [0, 2, 1], [0, 3, 1]])}, ValueError, "could be a matrix"),
        ({"demand_scale": -1}, ValueError, "demand_scale"),
        ({"close": "0-2"}, TypeError, "close"),
        ({"start": [1, 2]}, TypeError, "TrafficSolution"),
        ({"times": lambda flow: flow[:2]}, ValueError, "length 2"),
        ({"times": lambda flow: flow - 1}, ValueError, "the time of link 0, from 0 to 2"),
        ({"times": lambda flow: 1 / 0}, ZeroDivisionError, "division"),
    ],
)
def test_bad_input_is_named(changes, kind, words):
    with pytest.raises(kind, match=words):
        bgraal.traffic(**{"links": FRAME, "demand": TRIPS} | changes)


def test_notes_are_warnings_and_a_callback_can_stop():
    with pytest.warns(UserWarning, match="left out 2 trips within a zone"):
        result = bgraal.traffic(FRAME, TRIPS | {(0, 0): 2}, callback=lambda progress: True)
    assert result.status == "interrupted"
