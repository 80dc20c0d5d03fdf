import subprocess
import sys
from pathlib import Path

import pytest

from gapminer import GapMinerError
from gapminer.studies.trials.evaluators.base import Attempt
from gapminer.studies.trials.evaluators.registry import load_evaluators
from gapminer.studies.trials.evaluators.simulator import PARAMETER_RANGES

EVERY_KIND = """
[command]
command = ["cat", "answer.txt"]
timeout = 100
parallel = 2
[function]
function = "rig.py:measure"
[lookup]
lookup = "runs.csv"
[trace]
cache_trace = "trace.csv"
"""


@pytest.fixture
def file(tmp_path):
    return tmp_path / "evaluators.toml"


def test_the_simulator_is_built_in_and_says_that_its_trace_is_generated():
    assert list(load_evaluators(None)) == ["cache-simulator"]
    assert "generated trace" in load_evaluators(None)["cache-simulator"].title


def test_paths_are_relative_to_the_file(file, tmp_path):
    file.write_text(EVERY_KIND)
    (tmp_path / "answer.txt").write_text("5")
    (tmp_path / "rig.py").write_text("def measure(_): return 5")
    (tmp_path / "runs.csv").write_text("x,y\n1,5\n2,6\n")
    (tmp_path / "trace.csv").write_text("op,size,lbn\n28,512,0\n")
    evaluators = load_evaluators(file)
    for name in ("command", "function", "lookup"):
        assert evaluators[name].evaluate(Attempt(1, {"x": 1}, ["y"])).outcomes == {"y": 5}
    ones = Attempt(1, dict.fromkeys(PARAMETER_RANGES, 1), ["cost"])
    assert "Misses: 1\n" in evaluators["trace"].evaluate(ones).log
    assert (evaluators["command"].timeout, evaluators["command"].parallel) == (100, 2)


def test_loading_runs_nothing_and_imports_nothing_heavy(file, tmp_path):
    file.write_text(EVERY_KIND)
    (tmp_path / "rig.py").write_text("print('imported')")
    code = (
        "import sys; from gapminer.studies.trials.evaluators.registry import load_evaluators;"
        "print(len(load_evaluators(sys.argv[1])), *{'numba', 'torch'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code, file], text=True) == "5\n"


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("", "exactly one of"),
        ("command = 'a'\nlookup = 'b'", "has command and lookup"),
        ("comand = 'a'", "did you mean 'command'"),
        ("command = ''", "command is empty"),
        ("command = ['a', 1]", "a string or a list of strings"),
        ("command = 'a'\ntimeout = '5 min'", "timeout must be a positive number"),
        ("command = 'a'\nparallel = true", "parallel must be a whole number"),
        ("function = 'rig.py'", "does not name a function"),
        ("lookup = ''", "lookup must be a path"),
        ("lookup = 'a'\ntimeout = 5", "timeout has no effect with lookup"),
    ],
)
def test_a_mistake_names_the_file_and_the_entry(file, entry, message):
    file.write_text(f"[rig]\n{entry}")
    with pytest.raises(GapMinerError, match=rf"^In .*evaluators\.toml, entry 'rig': .*{message}"):
        load_evaluators(file)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "cannot be read"),
        (b"[rig", "not valid TOML"),
        (b"\xff\xfe[", "not UTF-8"),
        (b"command = 'a'", "not a table"),
        (b"[cache-simulator]\ncommand = 'a'", "built-in"),
    ],
)
def test_a_bad_file_is_named(file, content, message):
    if content:
        file.write_bytes(content)
    with pytest.raises(GapMinerError, match=rf"evaluators\.toml.*{message}"):
        load_evaluators(file)


@pytest.mark.parametrize("name", ["zlib", "zlib-function"])
def test_the_example_measures_something_real(name):
    evaluator = load_evaluators(Path(__file__).parents[4] / "examples" / "evaluators.toml")[name]
    settings = [{"level": level, "window_bits": 15, "memory_level": 8} for level in (1, 6)]
    quick, thorough = (evaluator.evaluate(Attempt(1, s, ["ratio"])).outcomes for s in settings)
    assert 1 < quick["ratio"] < thorough["ratio"]
