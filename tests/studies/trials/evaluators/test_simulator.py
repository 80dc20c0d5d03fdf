import csv
import threading
from collections import OrderedDict

import moocore
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gapminer import CacheSimulator, GapMinerError
from gapminer.compute.cachesim.accesses import Accesses
from gapminer.compute.cachesim.replay import Counts, replay
from gapminer.compute.progress import CancelledError
from gapminer.studies.trials.evaluators import simulator
from gapminer.studies.trials.evaluators.base import Attempt
from gapminer.studies.trials.evaluators.simulator import OUTCOMES, PARAMETER_RANGES
from gapminer.studies.trials.evaluators.traces import read_trace

MIDDLE = {name: (low * high) ** 0.5 for name, (low, high) in PARAMETER_RANGES.items()}


@pytest.fixture(scope="module")
def measure():
    generated = CacheSimulator()

    def measure(values):
        outcomes = generated.evaluate(Attempt(1, MIDDLE | values, OUTCOMES)).outcomes
        return np.array([outcomes["throughput"], outcomes["cost"]])

    return measure


def lru_hits(blocks, capacity):
    cache, hits = OrderedDict(), 0
    for block in blocks:
        hits += cache.pop(block, False)
        cache[block] = True
        if len(cache) > capacity:
            cache.popitem(last=False)
    return hits


def test_hits_on_a_real_trace_equal_those_of_a_plain_lru(data):
    path, blocks = data("cloudPhysicsIO.csv"), []
    with path.open() as file:
        for row in csv.DictReader(file):
            start = int(row["lbn"]) * 512
            blocks += range(start // 4096, (start + int(row["size"]) - 1) // 4096 + 1)
    counts = replay(read_trace(path), 2_000, 100_000)
    in_l1, in_l2, missed = np.add(counts.reads, counts.writes)
    assert min(in_l1, in_l2, missed) > 0
    assert in_l1 == lru_hits(blocks, 2_000)
    # Two exclusive LRU caches hold the same blocks as one of their joint size.
    assert in_l1 + in_l2 == lru_hits(blocks, 102_000)
    assert in_l1 + in_l2 + missed == len(blocks)


@settings(deadline=None)
@given(
    st.lists(st.tuples(st.integers(0, 7), st.booleans()), min_size=1, max_size=60),
    st.integers(0, 4),
    st.integers(0, 9),
)
def test_all_counts_equal_those_of_two_plain_caches(trace, l1_blocks, l2_blocks):
    l1, l2, found, demotions, write_backs = OrderedDict(), OrderedDict(), [[0] * 3, [0] * 3], 0, 0
    for block, write in trace:
        found[write][0 if block in l1 else 1 if block in l2 else 2] += 1
        l1[block] = l1.pop(block, False) | l2.pop(block, False) | write
        if len(l1) > l1_blocks:
            l2.update([l1.popitem(last=False)])
            demotions += 1
        if len(l2) > l2_blocks:
            write_backs += l2.popitem(last=False)[1]
    blocks, writes = zip(*trace, strict=True)
    counts = replay(Accesses(np.array(blocks, np.uint32), np.array(writes)), l1_blocks, l2_blocks)
    assert counts == Counts(*map(tuple, found), demotions, write_backs)


def test_outcomes_follow_the_stated_model_and_the_trace_is_read_once(tmp_path):
    trace = tmp_path / "trace.csv"
    trace.write_text("op,size,lbn\n2a,4096,0\n28,4096,8\n28,4096,16\n28,4096,8\n28,4096,8\n")
    evaluator = CacheSimulator(trace)
    evaluator.check(list(MIDDLE), OUTCOMES)
    trace.unlink()
    one_block = 0.005
    values = dict(zip(MIDDLE, [one_block, 1, 4, one_block, 10, 40, 100, 400], strict=True))
    demotion, write_back = 1 + 40, 10 + 400
    microseconds = 4 + 2 * (100 + 4) + (10 + 4) + 1 + 3 * demotion + write_back
    assert evaluator.evaluate(Attempt(1, values, OUTCOMES)).outcomes == pytest.approx(
        {"throughput": 5 * 4096 / microseconds, "cost": 200 * (5e-6 / 2 + 5e-6 / 20 + 16 / 200)}
    )


@pytest.mark.parametrize("name", PARAMETER_RANGES)
def test_every_parameter_buys_throughput_for_money(measure, name):
    worse, better = sorted(PARAMETER_RANGES[name], reverse=name.endswith("_us"))
    faster, dearer = measure({name: better}) / measure({name: worse})
    assert faster > 1.1
    assert dearer > 1.03


def test_random_configurations_have_a_wide_front(measure):
    lows, highs = zip(*PARAMETER_RANGES.values(), strict=True)
    rows = np.random.default_rng(0).uniform(lows, highs, (40, 8))
    outcomes = np.array([measure(dict(zip(MIDDLE, row, strict=True))) for row in rows])
    front = outcomes[moocore.is_nondominated(outcomes, maximise=[True, False])]
    assert 5 <= len(front) <= 20
    assert (front.max(axis=0) > 2 * front.min(axis=0)).all()


def test_cancel_does_not_wait_for_the_trace_to_load(monkeypatch):
    attempt, released = Attempt(1, MIDDLE, OUTCOMES), threading.Event()
    monkeypatch.setattr(
        simulator, "generated_trace", lambda: attempt.cancelled.set() or released.wait()
    )
    with pytest.raises(CancelledError):
        CacheSimulator().evaluate(attempt)
    released.set()


@pytest.mark.parametrize("value", [0, -1, float("nan"), float("inf"), None, "fast"])
def test_an_impossible_latency_is_a_failure(value):
    result = CacheSimulator().evaluate(Attempt(1, MIDDLE | {"l2_read_us": value}, OUTCOMES))
    assert result.failure.startswith("l2_read_us must be a positive number")


@pytest.mark.parametrize(
    ("parameters", "outcomes", "message"),
    [
        (list(MIDDLE)[1:], OUTCOMES, "lacks: 'l1_size_mb'"),
        ([*MIDDLE, "policy"], OUTCOMES, "cannot vary 'policy'"),
        (list(MIDDLE), ["cost", "watts"], "not 'watts'"),
    ],
)
def test_check_names_the_columns_that_do_not_fit(parameters, outcomes, message):
    with pytest.raises(GapMinerError, match=message):
        CacheSimulator().check(parameters, outcomes)
