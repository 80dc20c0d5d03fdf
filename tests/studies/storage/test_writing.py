"""Work is done while the database is free, and is stored only if what it rests on still stands."""

import os
import shutil
from contextlib import suppress

import pandas as pd
import pytest

import gapminer
from gapminer import GapMinerError
from gapminer.studies.rows import importing
from gapminer.studies.state import snapshot
from gapminer.studies.state.measured import Measured
from gapminer.studies.storage import schema, staging, trial_rows
from gapminer.studies.storage.cache import Recent
from gapminer.studies.storage.database import BusyError
from gapminer.studies.storage.home import Home
from gapminer.studies.trials import attempts, entries, recording
from tests.studies.samples import cache_study, evaluate, filled, runs, statuses

pytestmark = pytest.mark.usefixtures("no_model")
on_both = pytest.mark.usefixtures("setup")


def before(monkeypatch, owner, name, action, calls=(1,)):
    """Do `action` before those calls of a function."""
    function, count = getattr(owner, name), []

    def preceded(*arguments, **keywords):
        count.append(1)
        if calls is None or len(count) in calls:
            action()
        return function(*arguments, **keywords)

    monkeypatch.setattr(owner, name, preceded)


def is_free():
    """A heartbeat's write ends during the wait. One that this thread has open cannot."""
    with suppress(BusyError), Home().database.writing(wait=2):
        return True
    return False


def stored_rows(table):
    with Home().database.reading() as connection:
        return len(connection.execute(table.select()).all())


@pytest.fixture
def log(tmp_path):
    runs(7, seed=5).to_csv(tmp_path / "log.csv", index=False)
    return tmp_path / "log.csv"


@pytest.mark.parametrize(
    ("owner", "name"),
    [
        (entries, "rows_of"),
        (entries.Pairing, "take_all"),
        (attempts, "accepted"),
        (attempts.Spending, "of"),
        (importing, "widened"),
        (importing, "table_digest"),
        (Measured, "codes_for"),
        (trial_rows, "refreshed"),
    ],
)
def test_slow_work_holds_no_lock(owner, name, log, monkeypatch):
    study, free = cache_study(budget=100), []
    before(monkeypatch, owner, name, lambda: free.append(is_free()), calls=None)
    study.record(log)
    study.record(log)
    study.run(evaluate, 1, strategy="random")
    study.reject(study.add({"l1": 20, "l2": 50, "policy": "arc"}))
    study.append(log)
    study.reread(2)
    assert set(free) == {True}


@on_both
def test_a_result_that_comes_meanwhile_is_not_overwritten(study, monkeypatch):
    batch = filled(study.propose(2, "random"))
    before(monkeypatch, recording, "staging", lambda: study.record({"trial": 14, "cost": 1}))
    with pytest.raises(GapMinerError, match="Trial 14 already has 'cost' = 1"):
        study.record(batch)
    assert statuses(study) == ["proposed", "measured"]


@on_both
@pytest.mark.parametrize("at_a_time", [3, 500])
@pytest.mark.parametrize("other", ["copy.csv", "grown/log.csv"])
def test_a_file_that_two_send_at_once_counts_once(study, log, other, at_a_time, monkeypatch):
    monkeypatch.setattr(staging, "AT_A_TIME", at_a_time)
    (path := log.parent / other).parent.mkdir(exist_ok=True)
    path.write_text(log.read_text() + "1,2,lru,3,4\n" * ("grown" in other))
    before(monkeypatch, recording, "staging", lambda: study.record(path))
    assert len(study.record(log).repeated) == 7
    assert len(study.trials()) == stored_rows(schema.trials) == 7 + ("grown" in other)


@on_both
def test_a_long_table_is_seen_whole_or_not_at_all_and_lets_others_in(study, log, monkeypatch):
    monkeypatch.setattr(staging, "AT_A_TIME", 3)
    seen = []

    def between_parts():
        study.record(runs(1, seed=len(seen)))
        seen.append(study.trials()["trial"].tolist())

    before(monkeypatch, staging, "finished_rows", between_parts, calls=None)
    assert study.record(log).measured == list(range(13, 20))
    assert seen == [[20], [20, 21], [20, 21, 22]]
    assert study.to_frame().loc[13:19, "l1"].tolist() == pd.read_csv(log)["l1"].tolist()


@on_both
def test_what_a_killed_process_wrote_stays_unseen_and_goes(study, log, monkeypatch):
    monkeypatch.setattr(staging, "AT_A_TIME", 3)
    with monkeypatch.context() as killed:
        killed.setattr(staging, "_discard", lambda *_: None)
        before(killed, staging, "finished_rows", lambda: 1 / 0, calls=(3,))
        with pytest.raises(ZeroDivisionError):
            study.record(log)
    assert (len(study.trials()), stored_rows(schema.trials)) == (0, 6)
    with pytest.raises(GapMinerError, match="no trial 13"):
        study.log(13)
    monkeypatch.setattr(staging, "_ABANDONED_SECONDS", 0)
    assert study.record(log).measured == list(range(20, 27))
    assert (stored_rows(schema.trials), stored_rows(schema.staged)) == (7, 0)


def test_a_small_change_reads_only_the_trials_that_changed(study, log, monkeypatch):
    study.record(log)
    number, read, found = study.propose(1, "random")["trial"][0], [], trial_rows.found
    study.pending()
    monkeypatch.setattr(trial_rows, "found", lambda *a: read.extend(got := found(*a)) or got)
    study.record({"trial": number, "cost": 3}, retrain=False)
    assert study.to_frame()["cost"].iloc[-1] == 3
    assert [trial.id for trial in read] == [number]


def test_a_folder_that_is_put_back_and_goes_another_way_is_read_anew(study, home, tmp_path):
    study.propose(1, "random")
    shutil.copytree(home, tmp_path / "other")
    gapminer.open_study("cache", tmp_path / "other").record({"trial": 13, "cost": 65.37})
    study.record({"trial": 13, "cost": 653.7})
    assert study.to_frame().loc[13, "cost"] == 653.7
    shutil.copy(tmp_path / "other" / "gapminer.db", home)
    assert study.to_frame().loc[13, "cost"] == 65.37


def test_reading_a_file_again_leaves_one_table(log, home, monkeypatch):
    study = gapminer.create_study("s", log, minimize="cost")
    earlier = study.handle.snapshot()
    (left := earlier.folder / "left.parquet").touch()
    os.utime(left, (0, 0))
    (earlier.folder / "arriving.parquet").touch()
    study.reread(text_columns=["l1"])
    named = study.handle.snapshot().imports[0].file
    assert {path.name for path in home.glob("tables/*/*.parquet")} == {named, "arriving.parquet"}
    assert len(study.to_frame()) == 7
    monkeypatch.setattr(snapshot, "_IMPORTED", Recent(3))
    with pytest.raises(GapMinerError, match=r"just read .* again"):
        earlier.measured_under(earlier.settings)


def test_a_small_result_does_not_build_the_table_of_all_rows(study, log, monkeypatch):
    study.record(log, retrain=False)
    monkeypatch.setattr(snapshot.Snapshot, "measured_under", lambda *_: pytest.fail("it was built"))
    runs(2, seed=8).to_csv(log, index=False)
    assert study.record(log, retrain=False).measured == [20, 21]
    assert study.record(runs(1, seed=9), retrain=False).measured == [22]
