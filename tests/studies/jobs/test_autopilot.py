import pytest

import gapminer
from gapminer import GapMinerError
from gapminer.studies.jobs import kinds
from gapminer.studies.state.focus import Focus
from gapminer.studies.trials.autopilot import Plan
from gapminer.studies.trials.evaluators.source import Registered
from tests.studies.samples import statuses
from tests.support import wait_for


def start_autopilot(rig, key=None):
    plan = Plan(4, 2, "random", Focus())
    return kinds.submit_autopilot(rig.study.handle, Registered(rig.home)(), "rig", plan, key)


def test_it_stops_when_the_front_stops_growing():
    study = gapminer.create_study("s", space={"x": (0.0, 1.0)}, maximize="y")
    done = study.run(lambda p: min(p["x"], 0.5), budget=100, batch=5, patience=2)
    assert len(done) == 15  # The first batch reaches the plateau.
    assert "without a better front" in study.status()["jobs"][0]["message"]


def test_a_stopped_run_resumes_with_what_is_left():
    study = gapminer.create_study("s", space={"x": (0.0, 1.0)}, maximize="y")
    with pytest.raises(GapMinerError, match="has had no run"):
        study.resume(lambda p: 1.0)

    def stop_at(count):
        def evaluate(p):
            if len(study.to_frame()) == count:
                raise KeyboardInterrupt
            return p["x"]

        return evaluate

    with pytest.raises(KeyboardInterrupt):
        study.run(stop_at(1), budget=4, batch=2, strategy="random")
    with pytest.raises(KeyboardInterrupt):
        study.resume(stop_at(2))
    assert study.resume(stop_at(None))["strategy"].tolist() == ["random"] * 2
    assert statuses(study) == ["measured"] * 4
    with pytest.raises(GapMinerError, match="ended as planned"):
        study.resume(stop_at(None))


@pytest.mark.parametrize("ending", ["kill", "terminate"])
def test_it_goes_on_after_its_worker_is_restarted(rig, start, ending):
    job, worker = start_autopilot(rig), start("worker")
    rig.held()
    getattr(worker, ending)()
    worker.wait()
    assert statuses(rig.study) == ["measured", "proposed", "proposed"]
    assert rig.queue.get(job.id).status == "queued"

    rig.open()
    start("worker")
    assert rig.ended(job).status == "done"
    assert rig.study.to_frame()["y"].tolist() == [1, 2, 3, 4]


def test_one_runs_at_a_time_and_stays_stopped(rig, start):
    job = start_autopilot(rig, key="click")
    assert start_autopilot(rig, key="click").id == job.id
    with pytest.raises(GapMinerError, match="running already"):
        start_autopilot(rig)
    start("worker")
    rig.held()
    rig.queue.cancel(job.id)
    assert rig.ended(job).status == "cancelled"
    wait_for(lambda: statuses(rig.study) == ["measured", "proposed", "proposed"])
