import threading

import pytest

from gapminer import GapMinerError, GapMinerWarning
from gapminer.studies.jobs import kinds, owners
from gapminer.studies.jobs.queue import MOST_QUEUED, Queue
from gapminer.studies.jobs.worker import VERIFYING_LANES, Worker
from gapminer.studies.search import training
from gapminer.studies.state.focus import Focus
from gapminer.studies.trials.evaluators.function import Function
from tests.studies.samples import evaluate, statuses
from tests.support import wait_for

pytestmark = pytest.mark.usefixtures("setup")


@pytest.fixture
def queue(study):
    return Queue(study.handle.home.database)


@pytest.fixture
def evaluators():
    return {"rig": Function(evaluate)}


@pytest.fixture
def ended(study, queue, evaluators):
    """Runs a worker in this process, and waits for a job to end."""
    worker = Worker(study.handle.home, lambda: evaluators, {})
    thread = threading.Thread(target=worker.serve)
    thread.start()

    def wait(job):
        wait_for(lambda: not queue.get(job.id).active)
        return queue.get(job.id)

    yield wait
    worker.stop()
    thread.join()


def search(study, count=1, key=None):
    return kinds.submit_search(study.handle, count, "random", Focus(), key)


def test_a_worker_trains_searches_verifies_and_retrains(study, evaluators, ended):
    assert ended(kinds.submit_training(study.handle)).message == "Learnt from 12 rows."
    assert kinds.submit_training(study.handle) is None
    assert ended(search(study, 3)).message == "Proposed 3 configurations."
    job = ended(kinds.submit_verification(study.handle, evaluators, "rig", None, None))
    assert (job.status, job.done, job.total, job.message) == ("done", 3, 3, "Measured 3 trials.")
    assert study.errors()["rows"].tolist() == [12, 12, 15, 15]


def test_a_failed_job_says_why_and_the_worker_goes_on(study, ended, monkeypatch, no_model):
    outside = Focus(ranges={"l1": (900, 999)})
    job = ended(kinds.submit_search(study.handle, 1, "random", outside, None))
    assert (job.status, "leaves no allowed value" in job.message) == ("failed", True)
    with monkeypatch.context() as patch:
        patch.setattr(training, "train", lambda *_: 1 / 0)
        job = ended(search(study))
    assert (job.status, "a fault of its own" in job.message) == ("failed", True)
    assert ended(search(study)).status == "done"


def test_verifications_are_bounded_and_hold_up_no_search(study, queue, evaluators, ended, no_model):
    gate = threading.Event()
    evaluators["slow"] = Function(lambda tried: gate.wait(120) and evaluate(tried))
    numbers = study.propose(VERIFYING_LANES + 1, "random")["trial"].tolist()
    jobs = [kinds.submit_verification(study.handle, evaluators, "slow", [n], None) for n in numbers]
    try:
        wait_for(lambda: statuses(study).count("running") >= VERIFYING_LANES)
        assert ended(search(study)).status == "done"
        assert queue.get(jobs[-1].id).status == "queued"
    finally:
        gate.set()
    assert {ended(job).status for job in jobs} == {"done"}


def test_one_key_makes_one_job_which_is_claimed_once(study, queue):
    assert search(study, key="click").id == search(study, key="click").id
    assert queue.claim(["verify"]) is None
    assert queue.claim(["search"]).id == "click"
    assert queue.claim(["search"]) is None


def test_the_queue_is_bounded_and_a_cancelled_job_never_starts(study, queue):
    jobs = [search(study) for _ in range(MOST_QUEUED)]
    with pytest.raises(GapMinerError, match="waiting already"):
        search(study)
    queue.cancel(jobs[0].id)
    assert queue.claim(["search"]).id == jobs[1].id


@pytest.mark.parametrize(("ending", "tries"), [("failed", 1), ("cancelled", 1), ("done", 3)])
def test_training_that_leaves_no_model_is_not_asked_for_without_end(study, queue, ending, tries):
    for _ in range(tries):
        assert kinds.submit_training(study.handle)
        queue.finish(queue.claim(["train"]), ending, "")
    assert kinds.submit_training(study.handle) is None
    study.exclude(1)
    assert kinds.submit_training(study.handle)


@pytest.mark.parametrize(
    ("name", "trials", "message"),
    [("rm", [1], "no evaluator 'rm'"), ("rig", None, "No proposal"), ("rig", [99], "no trial 99")],
)
def test_a_verification_that_cannot_work_is_not_queued(study, evaluators, name, trials, message):
    with pytest.raises(GapMinerError, match=message):
        kinds.submit_verification(study.handle, evaluators, name, trials, None)
    assert study.status()["jobs"] == []


def test_a_run_in_the_callers_process_can_be_cancelled_from_outside(study, queue, no_model):
    heard = []

    def cancelled(tried):
        queue.cancel(heard[0].job)
        heard[0].cancelled.wait(120)
        return evaluate(tried)

    with pytest.warns(GapMinerWarning, match="cancelled. Measured 1 trial"):
        study.run(cancelled, 3, strategy="random", listener=heard.append)
    assert statuses(study) == ["measured", "proposed", "proposed"]


def test_an_owner_elsewhere_lives_by_its_heartbeat_and_one_here_by_its_process():
    here, silent = owners.this_process(), owners.SILENT_SECONDS + 1
    assert owners.is_alive(here, silent)
    for other in (here | {"machine": "elsewhere"}, here | {"started": 0.0}):
        assert owners.is_alive(other, 1)
        assert not owners.is_alive(other, silent)
