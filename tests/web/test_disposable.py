"""Folders that are deleted while they are in use."""

import shutil
import threading
from concurrent.futures import ThreadPoolExecutor

import diskcache
import psutil
import pytest
import requests

from gapminer.callbacks.followers import Followers
from gapminer.studies.storage.cache import Cache
from gapminer.studies.storage.disposable import DisposableStore
from tests.browser.serving import Server
from tests.support import wait_for

LOSSES = {
    "folder": shutil.rmtree,
    "index": lambda folder: (folder / "cache.db").unlink(missing_ok=True),
    "damage": lambda folder: (folder / "cache.db").write_text("damaged" * 100),
}


@pytest.mark.parametrize("loss", LOSSES)
@pytest.mark.parametrize("shared", [False, True])
def test_every_holder_of_a_cache_carries_on(tmp_path, caplog, shared, loss):
    first, second = (Cache(tmp_path / "cache", shared=shared) for _ in range(2))
    first.put("key", 1)
    assert second.get("key") == 1
    LOSSES[loss](tmp_path / "cache")
    first.put("key", 2)
    assert second.get("key") == 2
    assert not caplog.text


@pytest.mark.parametrize("loss", LOSSES)
def test_a_follower_ends_quietly_and_the_next_is_heard_by_every_process(tmp_path, caplog, loss):
    first, second = (Followers(tmp_path / "followers") for _ in range(2))
    told, lost = threading.Event(), threading.Event()

    def follow(tell):
        tell("before")
        told.set()
        assert lost.wait(60)
        tell("after")
        return {"wanted": first.still_wanted()}

    def result(key, job):
        return wait_for(lambda: second.result_ready(key), 20) and second.get_result(key, job)

    work = first.make_job_fn(follow, True)
    job = first.call_job_fn("one", work, [], {})
    assert told.wait(60)
    assert second.job_running(job)
    LOSSES[loss](tmp_path / "followers")
    lost.set()
    assert result("one", job) == {"wanted": False}
    with ThreadPoolExecutor(1) as new_thread:
        job = new_thread.submit(first.call_job_fn, "two", work, [], {}).result()
    assert result("two", job) == {"wanted": True}
    assert (tmp_path / "followers").stat().st_mode & 0o077 == 0
    assert not caplog.text


def test_the_store_maps_no_file_that_a_deletion_could_cut_short(tmp_path):
    def mapped(store):
        store.set("key", 1)
        assert store.get("key") == 1
        return [each.path for each in psutil.Process().memory_maps() if str(tmp_path) in each.path]

    with diskcache.Cache(tmp_path / "cache") as earlier:
        (tmp_path / "cache").chmod(0o700)
        assert mapped(earlier)
    assert DisposableStore(tmp_path / "cache").use(mapped) == []


def test_a_server_makes_its_temporary_folder_again(tmp_path, monkeypatch):
    (temporary := tmp_path / "temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(temporary))
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    with Server(tmp_path / "served", "--no-worker") as server:
        assert requests.get(f"{server.url}health", timeout=60).ok
        shutil.rmtree(temporary)
        wait_for(temporary.is_dir, 20)
        # A body of this size goes through a temporary file.
        assert requests.get(f"{server.url}health", data=b"0" * 2_000_000, timeout=60).ok
    assert "Traceback" not in server.log.read_text()
