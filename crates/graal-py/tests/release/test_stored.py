"""The pickles of release 0.1.0 (commit 2ad608c) open whole, and a solve starts from them.

The pickles, and the JSON that records what they held, never change.
"""

import dataclasses
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from describe import plain
from numpy.testing import assert_allclose
from originals import PROBLEMS, VALUES

import bgraal
from bgraal import functions, geometry, methods, sets

HERE = Path(__file__).parent


def opened(name):
    return pickle.loads((HERE / f"{name}.pickle").read_bytes())


def assert_keeps(found, released):
    """An object may have gained attributes. All else is equal, bit for bit."""
    assert type(found) is type(released)
    if isinstance(released, dict):
        for key, value in released.items():
            assert_keeps(found[key], value)
    elif isinstance(released, list):
        for pair in zip(found, released, strict=True):
            assert_keeps(*pair)
    else:
        assert found == released


@pytest.mark.parametrize("name", ["objects", "results"])
def test_results_open_whole(name):
    results = opened(name)
    for key, released in json.loads((HERE / f"{name}.json").read_text()).items():
        assert_keeps(plain(results[key]), released)
        if dataclasses.is_dataclass(results[key]):
            assert vars(results[key]).keys() == {f.name for f in dataclasses.fields(results[key])}
            assert type(results[key]).__name__ in repr(results[key])


ANSWERS = {
    "solve": ("point", [3, 1]),
    "game": ("value", 1 / 7),
    "locate": ("value", 30 / 11),
    "cournot": ("quantity", [20, 20, 15]),
    "channel": ("value", 1.94099184),
    "lcp": ("x", [2, 0]),
}


@pytest.mark.parametrize("ending", ["", " unfinished"])
@pytest.mark.parametrize("name", PROBLEMS)
def test_a_result_starts_a_solve(name, ending):
    result = PROBLEMS[name](start=opened("results")[name + ending])
    key, answer = ANSWERS[name]
    assert result.success
    assert_allclose(getattr(result, key), answer, atol=1e-5)


def test_a_solution_needs_no_step():
    earlier = opened("objects")
    solvers = {
        "game": lambda **o: bgraal.solve_game([[3, -1], [-2, 1]], **o),
        "locate": lambda **o: bgraal.locate([("a", "b"), ("b", "c")], **o),
        "cournot": lambda **o: bgraal.cournot([10, 20, 30], intercept=100, slope=1, **o),
        "channel": lambda **o: bgraal.channel(1, [1, 2, 5], 3, 0, **o),
        "lcp": lambda **o: bgraal.lcp([[2, 1], [1, 2]], [-4, 1], **o),
        "solve": lambda **o: bgraal.solve(lambda z: z * [1, 2, 2], sets.Simplex(3), **o),
    }
    for name, solver in solvers.items():
        assert solver(start=earlier[name], tol=1e-6, max_iter=0).success, name


def stored_values():
    earlier = opened("objects")
    yield earlier["set"], sets.Product(sets.Simplex(2), sets.Bounds(0, 1, 1))
    yield earlier["function"], functions.L1Norm(3, 0.5)
    yield earlier["geometry"], geometry.Entropy()
    yield earlier["method"], methods.Adaptive(phi=1.4)
    yield from zip(opened("values"), VALUES, strict=True)


@pytest.mark.parametrize(
    ("value", "original"), list(stored_values()), ids=lambda v: type(v).__name__
)
def test_a_value_opens_whole_and_solves(value, original):
    assert type(value) is type(original) and repr(value) == repr(original)
    box, inside = sets.Bounds(0, 2, 3), [1, 1, 0.5]
    if isinstance(value, bgraal.Convex):
        target = np.array([1.5, -2, 1, 0.5][: value.dim])
        result, answer = bgraal.solve(lambda z: z - target, value), original.prox(1, target)
    elif isinstance(value, bgraal.Affine):
        result, answer = bgraal.solve(value, box), inside
    elif isinstance(value, bgraal.Bilinear):
        result = bgraal.solve(value, sets.Product(sets.Simplex(2), sets.Simplex(2)))
        answer = np.array([2, 5, 3, 4]) / 7
    else:
        option = "method" if isinstance(value, methods.Method) else "geometry"
        if isinstance(value, geometry.Blockwise):
            box = sets.Product(sets.Bounds(0, 2, 2), sets.Bounds(0, 2, 1))
        result, answer = (
            bgraal.solve(lambda z: z - inside, box, tol=1e-4, **{option: value}),
            inside,
        )
    assert result.success
    assert_allclose(result.point, answer, atol=1e-3)


@pytest.mark.parametrize("name", ["game", "locate", "history", "progress"])
def test_a_field_that_is_added_later_takes_its_default(name, monkeypatch):
    earlier = opened("results")[name]
    kind = type(earlier)

    @dataclasses.dataclass(frozen=True, eq=False, kw_only=True)
    class Later(kind):
        added: str = "default"
        made: list = dataclasses.field(default_factory=list)

    monkeypatch.setattr(f"{kind.__module__}.{kind.__name__}", Later)
    first, second = opened("results")[name], opened("results")[name]
    assert type(first) is Later and vars(first).keys() == {*vars(earlier), "added", "made"}
    assert (first.added, first.made) == ("default", []) and first.made is not second.made


def test_a_parameter_that_is_added_later_takes_its_default(monkeypatch):
    class Later(sets.Simplex):
        def __init__(self, dim, total=1.0, added="default"):
            super().__init__(dim, total)
            self.added = added

    monkeypatch.setattr(sets, "Simplex", Later)
    (simplex,) = [value for value in opened("values") if isinstance(value, Later)]
    assert simplex.added == "default" and simplex.prox(1, [1, 1, 0]).tolist() == [1, 1, 0]
