"""Several users of one study at the same time."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import gapminer
from gapminer.studies.search import proposing
from tests.studies.samples import PARAMETERS, cache_study, evaluate, runs, statuses

pytestmark = pytest.mark.usefixtures("setup", "no_model")


def together(work, count=4):
    barrier = threading.Barrier(count)

    def start(index):
        barrier.wait()
        return work(index)

    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(start, range(count)))


def test_proposers_never_duplicate(study):
    together(lambda _: study.propose(3, "random"))
    assert len(study.pending().drop_duplicates(PARAMETERS)) == 12


def test_rows_that_are_imported_during_a_search_are_not_proposed(monkeypatch):
    study = gapminer.create_study("s", space={"x": [1, 2]}, maximize="y")
    search = proposing.strategies.propose

    def overtaken(*arguments):
        codes = search(*arguments)
        if study.to_frame().empty:
            study.append({"x": codes[0, 0], "y": 0})
        return codes

    monkeypatch.setattr(proposing.strategies, "propose", overtaken)
    assert {*study.propose(1)["x"], *study.to_frame()["x"]} == {1, 2}


def test_verifiers_run_each_trial_once(study):
    study.propose(12, "random")
    calls = []
    together(lambda _: study.verify(lambda tried: calls.append(tried) or evaluate(tried)))
    assert len(calls) == 12
    assert statuses(study) == ["measured"] * 12


@pytest.mark.filterwarnings("ignore::gapminer.GapMinerWarning")
def test_runs_share_one_budget():
    study = cache_study(budget=7)
    together(lambda _: study.run(evaluate, 5, batch=2, strategy="random"))
    assert statuses(study).count("measured") == 7


def test_no_result_or_setting_is_lost(study):
    def work(index):
        study.record(runs(2, seed=10 + index))
        study.configure(derived={f"d{index}": f"l1 + {index}"})
        study.append(runs(2, seed=20 + index))

    together(work)
    assert study.to_frame().index.tolist() == list(range(1, 29))
    assert sorted(study.settings.derived) == ["d0", "d1", "d2", "d3"]


def test_processes_make_one_home_and_one_study_between_them(home):
    program = """
import contextlib, sys, gapminer.studies.catalog
print(flush=True)
sys.stdin.read()
with contextlib.suppress(gapminer.GapMinerError):
    gapminer.create_study("s", space={"x": (0.0, 1.0)}, maximize="y")
for y in range(10):
    gapminer.open_study("s").record({"x": 0.5, "y": y}, retrain=False)
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with (
        subprocess.Popen([sys.executable, "-c", program], **pipes) as first,
        subprocess.Popen([sys.executable, "-c", program], **pipes) as second,
    ):
        for process in (first, second):
            process.stdout.readline()
        for process in (first, second):
            process.stdin.close()
    assert (first.returncode, second.returncode) == (0, 0)
    assert sorted(gapminer.open_study("s").to_frame()["y"]) == sorted([*range(10)] * 2)
    assert len(list(home.glob("tables/*"))) == 1
