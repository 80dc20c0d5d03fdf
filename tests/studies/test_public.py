import inspect
import re
import runpy
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

import gapminer
from gapminer.compute import input_limits
from gapminer.studies.search.training import _IMPORTANT, TRAINING_ROWS
from gapminer.studies.setup.configure import Changes
from gapminer.studies.trials.evaluators.traces import TRACE_BLOCKS
from tests.compatibility.freeze import classes_in, hints
from tests.studies.samples import PARAMETERS, evaluate, runs

ROOT = Path(__file__).parents[2]
PUBLIC = """Attempt CacheSimulator Changes Column Command Evaluator Features Focus Function
GapMinerError GapMinerWarning Home LookupTable Navigator Progress Projection ReadOptions Recorded
Result Settings SpaceExhaustedError Study SubspaceMap Trust create_app create_example create_study
fetch_from_optuna find_gaps fit_projection from_optuna list_studies map_subspaces open_study
read_table send_to_optuna summarize_levels write_report"""
# What a Study, a Projection, a SubspaceMap and Settings work with inside. No user meets these.
PARTS = {"Handle", "Encoding", "Network", "WeightedPCA", "Atlas", "Goal", "CandidateList"}
PARTS |= {"Attached", "Described", "EarlierStudy"}


def test_the_list_of_public_names():
    assert gapminer.__all__ == PUBLIC.split()
    assert not hasattr(gapminer, "Transaction")


@pytest.mark.parametrize("name", gapminer.__all__)
def test_each_public_name_loads(name):
    assert getattr(gapminer, name).__name__ == name


def test_every_type_that_a_public_call_takes_or_returns_is_public():
    things = [getattr(gapminer, name) for name in gapminer.__all__ if name != "Home"]  # opaque
    named = {each for thing in things for hint in hints(thing) for each in classes_in(hint)}
    assert {each.__name__ for each in named - {*things, gapminer.Home}} == PARTS


def documented_calls():
    """Each call in the first column of a table in python.md, with the real thing."""
    text = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    cells = " ".join(re.findall(r"^\| (`.*?) \|", text, re.MULTILINE))
    for name, parameters in re.findall(r"`(\w+)(\(.*?\))`", cells):
        real = getattr(gapminer, name, None) or partial(getattr(gapminer.Study, name), None)
        yield name, eval(f"lambda {parameters[1:-1]}: None"), real


def test_the_documented_signatures_are_the_real_ones():
    def shape(function):
        found = inspect.signature(function).parameters.values()
        # What ** gathers may go by any name.
        return [(p.kind is p.VAR_KEYWORD or p.name, p.kind, p.default) for p in found]

    calls = list(documented_calls())
    assert len(calls) > 40
    assert {n: inspect.signature(real) for n, doc, real in calls if shape(doc) != shape(real)} == {}


def test_heavy_libraries_load_only_when_they_are_needed():
    program = """
import sys, gapminer, gapminer.cli
print(*sorted({"numpy", "pandas", "sqlalchemy", "dash", "numba", "torch"} & {*sys.modules}))
gapminer.create_study("s", space={"x": (0.0, 1.0)}, maximize="y").status()
print(*sorted({"dash", "optuna", "torch", "umap"} & {*sys.modules}))
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "\n\n"


def test_the_loop_from_a_file_to_a_better_front(tmp_path):
    runs().assign(run=range(12)).to_csv(tmp_path / "runs.csv", index=False)
    gapminer.create_study(
        "cache",
        gapminer.read_table(tmp_path / "runs.csv"),
        maximize=["throughput"],
        minimize=["cost"],
        ignore=["run"],
        space={"l1": (1.0, 64.0), "policy": ["lru", "arc"]},
        constraints=["l1 <= l2"],
        seed=0,
        home=None,
    )
    study = gapminer.open_study("cache", home=None)
    before = study.hypervolume()

    batch = study.propose(5)
    estimates = ["throughput_predicted", "throughput_std", "cost_predicted", "cost_std"]
    assert list(batch) == ["trial", *PARAMETERS, *estimates]
    assert batch.notna().all(axis=None)
    study.record(batch.assign(throughput=50.0, cost=200.0))
    study.record(runs(1, seed=1))
    study.run(evaluate, budget=7, batch=5)

    table = study.to_frame()
    assert list(table) == [*PARAMETERS, "throughput", "cost", "run"]
    assert table.index.tolist() == list(range(1, 26))
    assert (table.l1 <= table.l2).all()
    assert study.front().index.max() > 18
    assert study.hypervolume() > before
    assert study.errors().query("outcome == 'cost'")["rows"].tolist() == [12, 17, 18, 23, 25]


def test_the_quickstart_runs_and_leaves_no_study(capsys):
    runpy.run_path(str(ROOT / "examples/quickstart.py"), run_name="__main__")
    first, last = re.search(r"from ([\d.]+) to ([\d.]+)", capsys.readouterr().out).groups()
    assert float(last) > float(first)
    assert gapminer.list_studies() == []


def test_the_docs_explain_every_keyword_method_and_limit():
    python = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    methods = [name for name in vars(gapminer.Study) if not name.startswith("_")]
    names = [*Changes.__annotations__, *methods, *gapminer.__all__]
    assert [name for name in names if not re.search(rf"`{name}[`(]", python)] == []
    storage = (ROOT / "docs/storage.md").read_text(encoding="utf-8")
    assert f"Above {TRAINING_ROWS:,} rows" in storage
    assert (
        f"up to {_IMPORTANT} rows of the\nfront and the results of the newest {_IMPORTANT} "
        in storage
    )
    for limit in [*vars(input_limits).values(), TRACE_BLOCKS]:
        if isinstance(limit, input_limits.InputLimit):
            assert f"| `{limit.setting}` | {limit.default:,} |" in storage


def test_examples_take_a_free_name_and_the_cache_one_can_be_verified(no_model):
    names = [gapminer.create_example(which).name for which in ("wine", "wine", "cache")]
    assert names == ["wine", "wine-2", "cache"]
    done = gapminer.open_study("cache").run(gapminer.CacheSimulator(), 2, strategy="random")
    assert done["status"].tolist() == ["measured"] * 2
