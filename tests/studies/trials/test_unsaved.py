"""A trial finishes while someone else holds the database."""

import subprocess
import sys
from contextlib import ExitStack

import pytest

import gapminer
from gapminer import GapMinerError
from gapminer.studies.jobs import recovery
from gapminer.studies.storage import database
from gapminer.studies.storage.home import Home
from gapminer.studies.team import tokens
from tests.studies.samples import evaluate, statuses
from tests.support import wait_for

pytestmark = pytest.mark.usefixtures("setup", "no_model")


@pytest.fixture
def lock(monkeypatch):
    """Takes the write lock, until `lock.close()`. Writers give up almost at once."""
    monkeypatch.setattr(database, "BUSY_SECONDS", 0.2)
    monkeypatch.setattr(recovery, "_WAIT_SECONDS", 0.05)
    with ExitStack() as held:
        held.take = lambda: held.enter_context(Home().database.writing(wait=60))
        yield held


def waiting_files(home):
    return list((home / "unsaved").glob("*"))


def test_a_busy_database_is_named_and_gets_the_result_once_it_is_free(lock, study, home):
    study.propose(1, "random")

    def overtaken(parameters):
        lock.take()
        return {"throughput": 7, "cost": 8}

    with pytest.raises(GapMinerError, match=r"Trial 13 gave .* is kept on disk.* is busy") as told:
        study.verify(overtaken)
    assert "disk with room" not in str(told.value)
    assert statuses(study) == ["running"], "reading does not wait"
    (path,) = waiting_files(home)
    content = path.read_bytes()
    lock.close()
    assert study.verify(lambda _: pytest.fail("it ran again")).empty
    path.write_bytes(content)  # As if a process had died between the commit and the removal.
    assert study.to_frame().loc[13:, ["throughput", "cost"]].to_numpy().tolist() == [[7, 8]]
    assert (statuses(study), waiting_files(home)) == (["measured"], [])


def test_a_result_outlives_its_process(study, home):
    study.propose(1, "random")
    program = """
import gapminer
def evaluate(parameters):
    print(flush=True)
    input()
    return {"throughput": 7, "cost": 8}
gapminer.open_study("cache").verify(evaluate)
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program], **pipes) as process:
        process.stdout.readline()
        with Home().database.writing():
            process.stdin.write(b"\n")
            process.stdin.flush()
            wait_for(lambda: list((home / "unsaved").glob("*.json")))
            process.kill()
            process.wait()
    trials = gapminer.open_study("cache").trials()
    assert trials[["trial", "status", "cost"]].to_numpy().tolist() == [[13, "measured", 8]]
    assert study.status()["spent"] == 1


def test_a_rig_that_never_tries_again_loses_nothing(lock, study, home):
    study.propose(1, "random")
    client = gapminer.create_app().server.test_client()
    headers = {"Authorization": f"Bearer {tokens.grant(study.handle, tokens.RIG, 'a', None)}"}
    claim = client.post("/api/claims", headers=headers).json["claim"]

    def report(cost):
        body = {"outcomes": {"throughput": 7, "cost": cost}}
        return client.post(f"/api/claims/{claim}/result", json=body, headers=headers)

    lock.take()
    refusals = [report(8) for _ in range(2)]
    assert [(each.status_code, "kept on disk" in each.text) for each in refusals] == [
        (503, True)
    ] * 2
    lock.close()
    assert study.to_frame().loc[13:, "cost"].tolist() == [8]
    assert [report(8).json["repeated"] for _ in range(2)] == [False, True]
    assert report(9).status_code == 409
    assert (statuses(study), waiting_files(home)) == (["measured"], [])


def test_a_folder_that_takes_no_file_stops_nothing(study, home):
    (home / "unsaved").touch()
    assert study.run(evaluate, 1, strategy="random")["status"].tolist() == ["measured"]


def test_a_damaged_file_is_set_aside(study, home, caplog):
    (home / "unsaved").mkdir()
    (home / "unsaved" / "a.json").write_text("{")
    assert study.status()["rows"] == 12
    assert [path.name for path in waiting_files(home)] == ["a.refused"]
    assert "cannot be recorded" in caplog.text
