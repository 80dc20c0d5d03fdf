import ctypes
import os
import sys
import threading
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from gapminer import Function, GapMinerError
from gapminer.studies.trials.evaluators.base import Attempt

ATTEMPT = Attempt(1, {"x": 2}, ["y"])


@pytest.mark.parametrize(
    "answer",
    [
        {"y": np.float32(1.5)},
        {"y": Decimal("1.5")},
        pd.Series({"y": 1.5}),
        pd.Series([1.5]),
        1.5,
        np.array([1.5]),
    ],
)
def test_answers_become_plain_numbers(answer):
    outcomes = Function(lambda _: answer).evaluate(ATTEMPT).outcomes
    assert outcomes == {"y": 1.5}
    assert type(outcomes["y"]) is float


def test_a_torch_scalar_is_a_number():
    import torch

    loss = torch.tensor(1.5, requires_grad=True)
    assert Function(lambda _: loss).evaluate(ATTEMPT).outcomes == {"y": 1.5}


@pytest.mark.parametrize(("answer", "names"), [(None, "y"), ("1", "y"), ((1, 2), "yz"), (1, "yz")])
def test_any_other_answer_is_a_failure(answer, names):
    result = Function(lambda _: answer).evaluate(Attempt(1, {}, list(names)))
    assert f"returned {answer!r}; return a dict" in result.failure


@pytest.mark.parametrize("isolated", [False, True])
@pytest.mark.parametrize(
    ("error", "failure"),
    [(ValueError("too\nhot"), "ValueError: too hot"), (SystemExit(3), "SystemExit: 3")],
)
def test_an_exception_is_a_failure_with_its_traceback(isolated, error, failure):
    def overheat(_):
        raise error

    result = Function(overheat, isolated=isolated).evaluate(ATTEMPT)
    assert result.failure == failure
    assert "in overheat" in result.log


def test_ctrl_c_is_not_a_failure():
    def interrupted(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        Function(interrupted).evaluate(ATTEMPT)


def test_a_callable_runs_here_on_a_copy_of_the_parameters():
    result = Function(lambda parameters: parameters.clear() or os.getpid()).evaluate(ATTEMPT)
    assert result.outcomes == {"y": os.getpid()}
    assert ATTEMPT.parameters == {"x": 2}


def test_a_time_limit_means_a_fresh_process_whose_prints_are_the_log():
    def measure(parameters):
        print('{"y": 0}')
        return {"y": parameters["x"], "inherited": "pandas" in sys.modules, "other": object()}

    result = Function(measure, timeout=100).evaluate(ATTEMPT)
    assert (result.outcomes["y"], result.outcomes["inherited"]) == (2, False)
    assert result.log == '{"y": 0}\n'


def test_a_crash_is_a_failure():
    def crash(_):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        ctypes.string_at(0)

    result = Function(crash, isolated=True).evaluate(ATTEMPT)
    assert "SIGSEGV" in result.failure
    assert "in crash" in result.log
    silent = Function(lambda _: os._exit(0), isolated=True).evaluate(ATTEMPT)
    assert "before the function returned" in silent.failure


def test_a_thread_left_running_does_not_hold_up_the_result():
    def measure(_):
        from gapminer.studies.trials.evaluators import calls

        calls._EXIT_SECONDS = 0.1
        threading.Thread(target=threading.Event().wait).start()
        return 1

    assert Function(measure, isolated=True).evaluate(ATTEMPT).outcomes == {"y": 1}


def test_a_named_module_is_imported_only_in_the_new_process(tmp_path, monkeypatch):
    (tmp_path / "lab_bench.py").write_text("def measure(p): return p['x'] * 2")
    monkeypatch.syspath_prepend(tmp_path)
    function = Function("lab_bench:measure")
    function.check(["x"], ["y"])
    assert function.evaluate(ATTEMPT).outcomes == {"y": 4}
    assert "lab_bench" not in sys.modules
    assert "no attribute 'absent'" in Function("lab_bench:absent").evaluate(ATTEMPT).failure


def test_a_file_can_import_its_neighbours_and_share_a_name_with_a_library(tmp_path):
    (tmp_path / "neighbour.py").write_text("FACTOR = 3")
    (tmp_path / "json.py").write_text("from neighbour import FACTOR\nf = lambda p: p['x'] * FACTOR")
    assert Function(f"{tmp_path / 'json.py'}:f").evaluate(ATTEMPT).outcomes == {"y": 6}


@pytest.mark.parametrize("function", ["rig.py", "rig:", ":measure", "a/b:measure", 3])
def test_a_malformed_name_is_refused(function):
    with pytest.raises(GapMinerError, match="does not name a function"):
        Function(function)


def test_what_cannot_run_is_refused_before_any_trial(tmp_path):
    lock = threading.Lock()
    with pytest.raises(GapMinerError, match="cannot be sent"):
        Function(lambda _: lock.locked(), timeout=1).check(["x"], ["y"])
    with pytest.raises(GapMinerError, match="no file"):
        Function(f"{tmp_path / 'absent.py'}:f").check(["x"], ["y"])
    with pytest.raises(GapMinerError, match="process of its own"):
        Function(print, timeout=1, isolated=False)
