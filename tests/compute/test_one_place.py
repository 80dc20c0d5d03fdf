"""Code asks a kind of axis or a goal for its traits, so that a new one is one new class."""

import ast
import re
from pathlib import Path

import pytest

from gapminer.compute.goals import GOALS
from gapminer.compute.space.kinds import KINDS

ROOT = Path(__file__).parents[2]
FOLDERS = ("compute", "studies", "dashboard", "callbacks", "assets", "gapminer/cli", "gapminer/web")
GUESSER = "studies/setup/guessing"
FORM = "assets/start.mjs"  # It offers each goal in words, with its fields.
NAMES = {*KINDS, *GOALS}
# They count only beside the word "kind" or "goal", or another name that is not one of these.
EVERYDAY = {"log", "set", "target", "window"}
_QUOTED = f"""["'](?:{"|".join(sorted(NAMES))})["']"""
_BARE = "|".join(sorted(GOALS.keys() - EVERYDAY))
_IN_SCRIPTS = re.compile(rf"(?:kind|goal)(?: [!=]==? |\.\w+\(){_QUOTED}|\b(?:{_BARE})\b")


def _names(*nodes):
    """Those that stand in these nodes, alone or in a literal collection."""
    found = set()
    for node in nodes:
        if isinstance(node, ast.Constant) and node.value in NAMES:
            found.add(node.value)
        elif isinstance(node, ast.Tuple | ast.List | ast.Set):
            found |= _names(*node.elts)
    return found


def _branches(node):
    match node:
        case ast.Compare():
            found = _names(node.left, *node.comparators)
        case ast.MatchValue():
            found = _names(node.value)
        case ast.Call(func=ast.Attribute(attr="startswith" | "endswith")):
            found = _names(*node.args)
        case ast.Tuple() | ast.List() | ast.Set():
            return len(_names(node)) > 1 and bool(_names(node) - EVERYDAY)
        case ast.Dict():  # A table by kind is a branch too. Goals' names are keywords as well.
            return len(_names(*node.keys) - GOALS.keys()) > 1
        case _:
            return False
    return bool(found - EVERYDAY or (found and re.search("kind|goal", ast.unparse(node))))


def branching_lines(text, suffix):
    if suffix == ".py":
        return sorted({node.lineno for node in ast.walk(ast.parse(text)) if _branches(node)})
    return [at for at, line in enumerate(text.splitlines(), 1) if _IN_SCRIPTS.search(line)]


@pytest.mark.parametrize(
    ("text", "suffix", "branches"),
    [
        ('axis.kind != "categorical"', ".py", True),
        ('column.kind == "log"', ".py", True),
        ('axis.kind.startswith("log")', ".py", True),
        ('LOGS = ("log", "log-integer")', ".py", True),
        ('{"set": 1, "integer": 2}[name]', ".py", True),
        ('match name:\n    case "continuous": pass', ".py", True),
        ('1 if goal == "maximize" else -1', ".py", True),
        ('axis.kind === "set"', ".mjs", True),
        ('axis.kind.endsWith("integer")', ".mjs", True),
        ("const ARROWS = { maximize: 1 };", ".mjs", True),
        ('goal.name == "window"', ".py", True),
        ('goal === "target"', ".mjs", True),
        ("event.target === window", ".mjs", False),
        ('method == "set"', ".py", False),
        ('job.kind == "train"', ".py", False),
        ('type === "log"', ".mjs", False),
    ],
)
def test_a_branch_is_told_from_other_uses_of_a_word(text, suffix, branches):
    assert bool(branching_lines(text, suffix)) == branches


def test_nothing_branches_on_the_name_of_a_kind_or_a_goal():
    paths = [p for f in FOLDERS for end in ("py", "mjs") for p in (ROOT / f).rglob(f"*.{end}")]
    assert len(paths) > 200
    found = [
        f"{name}:{line}"
        for path in paths
        if not (name := path.relative_to(ROOT).as_posix()).startswith(
            (GUESSER, FORM, "compute/goals")
        )
        for line in branching_lines(path.read_text(encoding="utf-8"), path.suffix)
    ]
    assert not found
