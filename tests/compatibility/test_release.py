"""Programs written against a release, and objects pickled with it. freeze.py made the copies."""

import gzip
import json
import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import pytest

import gapminer
from gapminer import compatibility
from tests.compatibility import freeze

RELEASE = Path(__file__).with_name("release_0_1_0")
PROMISED = json.loads((RELEASE / "promised.json").read_text(encoding="utf-8"))
GATHERING = ("VAR_POSITIONAL", "VAR_KEYWORD")


@pytest.fixture(scope="module")
def today():
    return json.loads(json.dumps(freeze.interface()))


def leaves(value, path=""):
    if not isinstance(value, list | dict):
        return {path: value}
    parts = value.items() if isinstance(value, dict) else enumerate(value)
    return {at: leaf for key, part in parts for at, leaf in leaves(part, f"{path}/{key}").items()}


@pytest.mark.parametrize("name", PROMISED["uses"])
def test_a_pickle_loads_and_gives_what_it_gave(name):
    thing = pickle.loads(gzip.decompress((RELEASE / f"{name}.pickle.gz").read_bytes()))
    expected = pytest.approx(leaves(PROMISED["uses"][name]), abs=1e-4, nan_ok=True)
    assert leaves(json.loads(json.dumps(freeze.uses(name, thing)))) == expected


def accepts(new, old):
    """Whether each call that fitted the old parameters fits the new, and means the same."""
    by_name = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        if kind in GATHERING:
            fits = kind in [each for _, each, _ in new]
        elif name not in by_name:
            fits = False
        else:
            new_place, new_kind, new_default = by_name.pop(name)
            reached = kind == "KEYWORD_ONLY" or (new_place, new_kind) == (place, kind)
            fits = reached and default in (None, new_default)
        if not fits:
            return False
    return all(default is not None or kind in GATHERING for _, kind, default in by_name.values())


@pytest.mark.parametrize(
    ("new", "kept"),
    [
        (lambda a, b=1, d=0, *, c=2, e=0: 0, True),
        (lambda a=0, b=1, c=2: 0, True),
        (lambda a, *, b=1, c=2: 0, False),
        (lambda a, d=0, b=1, *, c=2: 0, False),
        (lambda a, b=5, *, c=2: 0, False),
        (lambda a, b=1, *, c=2, e: 0, False),
        (lambda a, b=1: 0, False),
    ],
)
def test_a_broken_signature_is_told_from_a_wider_one(new, kept):
    assert accepts(freeze.parameters(new), freeze.parameters(lambda a, b=1, *, c=2: 0)) == kept


def test_every_call_is_still_accepted(today):
    old, new = PROMISED["calls"], today["calls"]
    assert old.keys() - new.keys() == set()
    assert {n: new[n] for n in old if old[n] is not None and not accepts(new[n], old[n])} == {}


def test_every_keyword_and_field_is_still_there(today):
    for name, fields in PROMISED["fields"].items():
        lost = set(fields) - set(today["fields"][name]) - set(dir(getattr(gapminer, name)))
        assert not lost, name


@pytest.mark.parametrize("command", PROMISED["commands"])
def test_every_command_line_is_still_accepted(command, today):
    old, new = PROMISED["commands"][command], today["commands"][command]
    for flag, (form, _) in old["option"].items():
        assert new["option"][flag][0] == form, flag
    for flag, (_, required) in new["option"].items():
        assert not required or old["option"][flag][1], flag
    assert [n for n, _ in new["argument"]][: len(old["argument"])] == [
        n for n, _ in old["argument"]
    ]
    assert sum(required for _, required in new["argument"]) <= sum(r for _, r in old["argument"])


def test_each_name_is_found_where_it_was():
    for name, module in PROMISED["modules"].items():
        found = getattr(import_module(module), name)
        assert found is getattr(gapminer, name, found), name


def test_each_old_path_leads_somewhere():
    for old, new in compatibility.MOVED_MODULES.items():
        kept, real = (vars(import_module(f"gapminer.{name}")) for name in (old, new))
        assert all(kept[name] is real[name] for name in real if not name.startswith("_"))
    for old, new in compatibility.MOVED_NAMES.items():
        assert resolve_name(f"gapminer.{old}") is resolve_name(f"gapminer.{new}")
    assert not hasattr(import_module("gapminer.studies.examples"), "unheard_of")
    with pytest.raises(ModuleNotFoundError):
        import_module("gapminer.studies.scatter.unheard_of")


def test_each_style_of_import_works_in_a_new_process():
    program = """
import gapminer.studies.settings
from gapminer.studies import focus
from gapminer.studies.evaluators import command
from gapminer.studies.evaluators.base import *
from gapminer.studies.examples import create_example, generated

assert gapminer.studies.settings.Settings is gapminer.Settings
assert (focus.Focus, command.Command, Result) == (gapminer.Focus, gapminer.Command, gapminer.Result)
assert create_example is gapminer.create_example
"""
    subprocess.run([sys.executable, "-W", "error", "-c", program], check=True)
