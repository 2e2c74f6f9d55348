"""Random data goes through the real writers and the command. It may be refused, never misread."""

import json
import random
import shutil
import subprocess
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
from scipy import sparse

from references import game_value

pytestmark = pytest.mark.skipif(not shutil.which("graal"), reason="the command is not on the PATH")

ROUNDS = 12
NAMES = ["Ash", "Süd", "東京", "New York", "Fall River", "Paris, TX", "a;b", "a|b", "O'Hare", "R&D"]
NAMES += ['12" main', "#1", "#rust", "# of cars", "%d", "{}", "{a}", "(x", "<b>", "C:\\", "-a"]
NAMES += ["007", "Gate 7", "None", "source", "graph", "p", "x=1", "f(x, y)", "A1", "c"]


def graal(*arguments):
    """The result, or nothing if the file was refused with a cause."""
    run = subprocess.run(["graal", *arguments, "--json"], capture_output=True, check=False)
    if run.returncode == 2:
        assert run.stderr.splitlines()[-1].startswith(b"error: " + str(arguments[1]).encode())
        return None
    assert run.returncode == 0, run.stderr
    # A name such as `#1` may be taken for a comment, but only with a note that says what to do.
    if b"pass --comments no" in run.stderr:
        return graal(*arguments, "--comments", "no")
    return json.loads(run.stdout)


def shown(path):
    return Path(path).read_bytes()[:600]


def by_openpyxl(frame, path):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("Data")
    for row in [[None, *frame.columns], *frame.itertuples()]:
        sheet.append([None, *(str(cell) if isinstance(cell, tuple) else cell for cell in row)])
    book.save(path)


FRAME_WRITERS = {
    "f.csv": lambda frame, path: frame.to_csv(path),
    "bare.csv": lambda frame, path: frame.to_csv(path, index=False),
    "f.tsv": lambda frame, path: frame.to_csv(path, sep="\t", encoding="utf-16"),
    "spaces.txt": lambda frame, path: frame.to_csv(path, sep=" ", index=False),
    "europe.csv": lambda frame, path: frame.to_csv(
        path, sep=";", decimal=",", encoding="utf-8-sig", lineterminator="\r\n"
    ),
    "quoted.csv": lambda frame, path: frame.to_csv(path, quoting=2),
    "f.csv.gz": lambda frame, path: frame.to_csv(path),
    "f.csv.bz2": lambda frame, path: frame.to_csv(path),
    "f.zip": lambda frame, path: frame.to_csv(path),
    "f.xlsx": lambda frame, path: frame.to_excel(path, engine="openpyxl", index=False),
    "moved.xlsx": lambda frame, path: frame.to_excel(
        path, engine="xlsxwriter", startrow=2, startcol=1
    ),
    "cells.xlsx": by_openpyxl,
    "f.ods": lambda frame, path: frame.to_excel(path),
}
ARRAY_WRITERS = {
    "f.npy": lambda array, path: np.save(path, np.asfortranarray(array, ">f4")),
    "long.npy": lambda array, path: np.save(path, array.astype(np.longdouble)),
    "f.npz": lambda array, path: np.savez_compressed(path, array),
    "f.txt": lambda array, path: np.savetxt(path, array, header="made by NumPy"),
    "f.mtx": lambda array, path: scipy.io.mmwrite(path, array),
    "sparse.mtx": lambda array, path: scipy.io.mmwrite(path, sparse.coo_array(array)),
    **{
        f"{kind}.npz": lambda array, path, kind=kind: sparse.save_npz(
            path, sparse.coo_array(array).asformat(kind)
        )
        for kind in ["csr", "csc", "coo", "bsr", "dia"]
    },
}


def on(convert, writers):
    return {
        name: lambda data, path, write=write: write(convert(data), path)
        for name, write in writers.items()
    }


def renamed(start, writers):
    return {f"{start}-{name}": write for name, write in writers.items()}


MATRIX_WRITERS = FRAME_WRITERS | on(pd.DataFrame.to_numpy, ARRAY_WRITERS)
GRAPH_WRITERS = {
    "f.edgelist": nx.write_edgelist,
    "weighted.edgelist.gz": nx.write_weighted_edgelist,
    "tabs.edgelist": lambda graph, path: nx.write_edgelist(graph, path, delimiter="\t"),
    "f.gml": lambda graph, path: nx.write_gml(nx.relabel_nodes(graph, str), path),
    "f.graphml": nx.write_graphml,
    **renamed("edges", on(nx.to_pandas_edgelist, FRAME_WRITERS)),
    **renamed("matrix", on(nx.to_pandas_adjacency, FRAME_WRITERS)),
    **renamed("array", on(nx.to_numpy_array, ARRAY_WRITERS)),
}


def random_matrix(rng):
    rows, columns, step = rng.randint(2, 5), rng.randint(2, 5), rng.choice([1, 0.25])
    frame = pd.DataFrame([[rng.randint(-9, 9) * step for _ in range(columns)] for _ in range(rows)])
    if rng.random() < 0.7:
        frame.index, frame.columns = rng.sample(NAMES, rows), rng.sample(NAMES, columns)
    return frame


def random_graph(rng):
    size, step = rng.randint(3, 7), rng.choice([1, 0.25, np.float64(0.5)])
    kinds = [NAMES, NAMES[:3] + list("defg"), range(1, 99), [divmod(k, 3) for k in range(9)]]
    nodes, graph = rng.sample(rng.choice(kinds), size), nx.Graph()
    pairs = [(nodes[k], rng.choice(nodes[:k])) for k in range(1, size)]
    for ends in pairs + [rng.sample(nodes, 2) for _ in range(2)]:
        graph.add_edge(*ends, weight=rng.randint(1, 9) * step)
    return graph


@pytest.mark.parametrize("name", MATRIX_WRITERS)
def test_a_matrix_comes_back(name, tmp_path):
    rng, path, read = random.Random(name), str(tmp_path / name), 0
    for _ in range(ROUNDS):
        frame = random_matrix(rng)
        MATRIX_WRITERS[name](frame, path)
        if result := graal("game", path):
            read += 1
            assert (len(result["row"]), len(result["column"])) == frame.shape, shown(path)
            payoffs = frame.to_numpy()
            guarantees = min(result["row"] @ payoffs), max(payoffs @ result["column"])
            assert [*guarantees, game_value(payoffs)] == pytest.approx(
                [result["value"]] * 3, abs=1e-6
            )
            for labels, side in (
                (result["row_labels"], frame.index),
                (result["column_labels"], frame),
            ):
                assert labels in (None, list(map(str, side))), shown(path)
    assert read >= ROUNDS / 4


@pytest.mark.parametrize("name", GRAPH_WRITERS)
def test_a_graph_comes_back(name, tmp_path):
    rng, path, read = random.Random(name), str(tmp_path / name), 0
    for _ in range(ROUNDS):
        graph = random_graph(rng)
        GRAPH_WRITERS[name](graph, path)
        if result := graal("locate", path, "--weighted"):
            read += 1
            assert (result["nodes"], result["edges"]) == (len(graph), graph.size()), shown(path)
            distances = nx.floyd_warshall_numpy(graph)
            assert result["value"] == pytest.approx(game_value(distances)), shown(path)
            names = range(1, len(graph) + 1) if name.startswith("array") else graph
            assert result["center"] in map(str, names), shown(path)
            center = list(map(str, names)).index(result["center"])
            assert result["radius"] == pytest.approx(distances[center].max()), shown(path)
    assert read >= ROUNDS / 4


@pytest.mark.parametrize("name", FRAME_WRITERS)
def test_a_table_comes_back(name, tmp_path):
    rng, path, read = random.Random(name), str(tmp_path / name), 0
    for _ in range(ROUNDS):
        size = rng.randint(1, 5)
        capacity = [rng.choice([np.nan, rng.randint(1, 30) / 2]) for _ in range(size)]
        cost = np.array([rng.randint(4, 90) / 4 for _ in range(size)])
        firms = pd.DataFrame({"firm": rng.sample(NAMES, size), "cost": cost, "capacity": capacity})
        FRAME_WRITERS[name](firms[rng.sample(list(firms), 3)], path)
        if result := graal("cournot", path, "--intercept", "100", "--slope", "1"):
            read += 1
            assert result["labels"] == list(firms.firm), shown(path)
            best_replies = np.fmin(np.maximum(result["price"] - cost, 0), capacity)
            assert result["quantity"] == pytest.approx(best_replies, abs=1e-5), shown(path)
    assert read >= ROUNDS / 4


@pytest.mark.parametrize("engine", ["openpyxl", "xlsxwriter"])
def test_a_formula_that_a_library_wrote_has_no_value(engine, tmp_path):
    pd.DataFrame({"a": [1, "=1+1"], "b": [2, "=3"]}).to_excel(tmp_path / "f.xlsx", engine=engine)
    run = subprocess.run(["graal", "game", tmp_path / "f.xlsx"], capture_output=True, check=False)
    assert b"cell B3: this formula has no stored value" in run.stderr
