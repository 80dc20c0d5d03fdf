"""Real workers, servers and commands, stopped in mid-batch."""

import re
import signal
import subprocess

import pytest

from tests.studies.jobs.gated import is_gone
from tests.studies.samples import statuses
from tests.support import wait_for

pytestmark = pytest.mark.usefixtures("setup")
FIRST_SAVED = ["measured", "proposed", "proposed"]


@pytest.fixture
def server(start):
    process = start("serve", "--port", "0", stdout=subprocess.PIPE)
    assert any(
        re.match(r"GapMiner is at http://127\.0\.0\.1:\d+/", line) for line in process.stdout
    )
    return process


def test_a_killed_worker_loses_no_finished_result(rig, start):
    job, worker = rig.submit(), start("worker")
    _, children = rig.held()
    assert statuses(rig.study) == ["measured", "running", "proposed"]
    worker.kill()
    worker.wait()
    assert not any(map(is_gone, children))

    assert statuses(rig.study) == FIRST_SAVED
    assert rig.study.to_frame()["y"].tolist() == [1]
    assert rig.queue.get(job.id).status == "failed"
    assert "died" in rig.queue.get(job.id).message
    assert all(map(is_gone, children))


def test_cancelling_ends_the_trial_and_the_worker_goes_on(rig, start):
    job, worker = rig.submit(), start("worker")
    _, children = rig.held()
    rig.queue.cancel(job.id)
    assert rig.ended(job).status == "cancelled"
    assert statuses(rig.study) == FIRST_SAVED
    assert all(map(is_gone, children))

    rig.open()
    assert rig.ended(rig.submit()).message == "Measured 2 trials."
    worker.terminate()
    assert worker.wait() == 0


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_interrupting_a_run_keeps_what_was_finished(rig, start, stop):
    run = start("run", "s", "--budget", "3", stderr=subprocess.PIPE)
    _, children = rig.held()
    run.send_signal(stop)
    assert run.stderr.read() == "1 of 3 done\nStopped. Finished results are saved.\n"
    assert run.wait() == 130
    assert statuses(rig.study) == FIRST_SAVED
    assert rig.study.status()["jobs"][0]["status"] == "cancelled"
    assert all(map(is_gone, children))


def test_a_worker_whose_server_was_killed_finishes_its_job_and_exits(rig, server):
    job = rig.submit()
    worker, _ = rig.held()
    server.kill()
    server.wait()
    assert statuses(rig.study) == ["measured", "running", "proposed"]
    rig.open()
    assert rig.ended(job).status == "done"
    assert rig.study.to_frame()["y"].tolist() == [1, 2, 3]
    wait_for(lambda: is_gone(worker))


def test_a_server_replaces_a_dead_worker_and_stops_the_next_in_order(rig, server):
    job = rig.submit()
    worker, children = rig.held()
    assert worker.ppid() == server.pid
    worker.kill()
    assert rig.ended(job).status == "failed"
    assert statuses(rig.study) == FIRST_SAVED
    assert all(map(is_gone, children))

    (rig.home / "held").unlink()
    job = rig.submit()
    worker, children = rig.held()
    server.terminate()
    server.wait()
    assert rig.queue.get(job.id).status == "cancelled"
    assert statuses(rig.study) == FIRST_SAVED
    assert all(map(is_gone, [worker, *children]))
