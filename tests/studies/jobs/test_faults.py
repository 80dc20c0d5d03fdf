"""Redis or PostgreSQL restarts, or the disk fills, while results are coming in."""

import re
import secrets
import subprocess
import sys

import pytest
import requests

import gapminer
from gapminer.studies.team import tokens
from tests.servers import Postgres, fill, on_a_small_disk
from tests.studies.jobs.gated import Rig, is_gone
from tests.studies.samples import statuses
from tests.support import wait_for

only_on_a_cluster = pytest.mark.parametrize("setup", ["cluster"], indirect=True)


@only_on_a_cluster
@pytest.mark.usefixtures("setup")
@pytest.mark.parametrize("name", ["redis", "postgres"])
def test_a_server_that_restarts_loses_no_job(rig, start, request, name):
    daemon, job, worker = request.getfixturevalue(name), rig.submit(), start("worker")
    _, children = rig.held()
    client = gapminer.create_app().server.test_client()
    daemon.stop()
    try:
        assert client.get("/health").status_code == 503
        rig.open()
        wait_for(lambda: is_gone(children[0]))
        if name == "redis":
            rig.ended(job)
            rig.study.add({"x": 0.4})
            assert rig.ended(rig.submit()).status == "done", "jobs go on without Redis"
    finally:
        daemon.start()
    assert rig.ended(job).status == "done"
    assert client.get("/health").json == {"ok": True, "database": True, "redis": True}
    rig.study.add({"x": 0.5})
    assert rig.ended(rig.submit()).message == "Measured 1 trial."
    assert rig.study.to_frame()["y"].tolist() == [1, 2, 3, 4, 5][: 4 + (name == "redis")]
    assert worker.poll() is None


@pytest.mark.usefixtures("setup")
def test_workers_share_one_batch_and_outlive_a_colleague(rig, start):
    (rig.home / "rig.py").write_text(
        (rig.home / "rig.py").read_text()
        + 'with open(here / "ran", "a") as f: f.write(sys.argv[1])'
    )
    first, second = rig.submit(), rig.submit()
    workers = {worker.pid: worker for worker in (start("worker"), start("worker"))}
    owner, _ = rig.held()
    wait_for(lambda: statuses(rig.study) == ["measured", "running", "measured"])
    rig.open()
    assert {rig.ended(job).status for job in (first, second)} == {"done"}
    assert sorted((rig.home / "ran").read_text()) == ["1", "2", "3"], "each ran once"
    workers[owner.pid].kill()
    rig.study.add({"x": 0.4})
    assert rig.ended(rig.submit()).status == "done"


@pytest.fixture
def small_postgres():
    with Postgres(megabytes=100) as server:
        yield server


@pytest.fixture(params=["alone", "cluster"])
def small_disk(request, home, tmp_path, monkeypatch):
    """A server whose database is on a small disk: its rig, a call of its API, and what fills it."""
    (folder := tmp_path / "small").mkdir()
    command = [sys.executable, "-m", "gapminer", "serve", "--port", "0", "--home"]
    if request.param == "cluster":
        database = request.getfixturevalue("small_postgres")
        monkeypatch.setenv("GAPMINER_DATABASE_URL", database.new_database())
        monkeypatch.setenv("GAPMINER_REDIS_URL", request.getfixturevalue("redis").url)
        command.append(str(home))
    else:
        command = on_a_small_disk(folder, home, 8, [*command, str(folder)])
    rig = Rig.make(home)
    rig.submit()
    rig.study.add({"x": 0.4})
    web = requests.Session()
    web.trust_env = False
    web.headers["Authorization"] = f"Bearer {tokens.grant(rig.study.handle, tokens.RIG, 'a', None)}"
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        url = re.search(r"is at (\S+)", server.stdout.readline())[1]
        disk = (database.process, database.data) if request.param == "cluster" else (server, folder)
        yield rig, lambda method, path, **body: web.request(method, url + path, json=body), disk
        server.terminate()


def test_a_full_disk_refuses_clearly_and_loses_nothing(small_disk):
    rig, call, disk = small_disk
    _, children = rig.held()
    claim = call("POST", "api/claims", trial=4).json()["claim"]
    report = {"outcomes": {"y": 4}, "log": secrets.token_hex(30_000)}
    make_room = fill(*disk)
    refused = call("POST", f"api/claims/{claim}/result", **report)
    assert (refused.status_code, "a disk with room" in refused.json()["error"]) == (503, True)
    rig.open()
    wait_for(lambda: is_gone(children[0]))
    assert call("GET", "api/study").status_code == 200

    make_room()
    answers = [call("POST", f"api/claims/{claim}/result", **report).json() for _ in range(2)]
    assert [answer["repeated"] for answer in answers] == [False, True]

    def measured():
        rows = call("GET", "files/studies/s/rows.csv").text.split()[1:]
        return sorted(float(row.split(",")[1]) for row in rows)

    wait_for(lambda: len(measured()) >= 4)
    assert measured() == [1, 2, 3, 4]
