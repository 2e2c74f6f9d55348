"""Every call that release 0.1.0 took is still taken. `signatures.json` never changes."""

import json
import pkgutil
from pathlib import Path

import pytest
from describe import parameters
from originals import PROBLEMS

import bgraal

SIGNATURES = json.loads((Path(__file__).parent / "signatures.json").read_text())


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_signature_only_gains_optional_parameters(name):
    item, released = pkgutil.resolve_name(name), SIGNATURES[name]
    if released is None:  # A base class, which only has to exist.
        assert isinstance(item, type)
        return
    found = parameters(item)
    positional = [one for one in released if one[1] == "POSITIONAL_OR_KEYWORD"]
    assert [one[:2] for one in found[: len(positional)]] == [one[:2] for one in positional]
    now = {key: (kind, default) for key, kind, default in found}
    for key, kind, default in released:
        new_kind, new_default = now.pop(key)
        assert new_kind == kind or (kind, new_kind) == ("KEYWORD_ONLY", "POSITIONAL_OR_KEYWORD")
        assert default in (None, new_default), key
    assert all(default is not None or "VAR" in kind for kind, default in now.values()), now


@pytest.mark.parametrize("name", PROBLEMS)
def test_every_solver_takes_every_option(name):
    seen = []
    options = bgraal.Options(
        tol=1e-6,
        max_iter=100_000,
        time_limit=600,
        method="auto",
        geometry="euclidean",
        finish=False,
        start=None,
        callback=seen.append,
        history=True,
    )
    result = PROBLEMS[name](**options)
    assert result.success and result.error <= 1e-6
    assert seen and len(result.history) > 0
