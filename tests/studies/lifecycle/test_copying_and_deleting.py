"""Copies of a study, and its end."""

import json

import pandas as pd
import pytest
import sqlalchemy as sa

import gapminer
from gapminer import GapMinerError
from gapminer.studies.jobs.queue import Queue
from gapminer.studies.search import training
from gapminer.studies.storage import hidden, schema
from gapminer.studies.storage.backups import archives
from gapminer.studies.storage.backups.making import back_up
from gapminer.studies.storage.home import Home
from gapminer.studies.team import tokens
from gapminer.studies.views.cached_results import CachedResults
from tests.studies.samples import GOALS, cache_study, runs, statuses

pytestmark = pytest.mark.usefixtures("no_model")
PLACE = {"l1": 20.0, "l2": 70.0, "policy": "arc"}


def tables_with(uid):
    with Home().database.reading() as connection:
        return {
            name
            for name, table in schema.metadata.tables.items()
            if (key := table.c.get("study", table.c.get("uid"))) is not None
            and connection.scalar(sa.select(key).where(key == uid))
        }


def start_a_trial(study):
    number = study.add(PLACE)
    with study.handle.writing() as transaction:
        transaction.change_trial(number, status="running", job="elsewhere")


@pytest.fixture
def busy(setup, tmp_path, monkeypatch):
    """With something of every kind, and rows that take several parts."""
    monkeypatch.setattr(hidden, "AT_A_TIME", 2)
    runs().to_csv(tmp_path / "runs.csv", index=False)
    study = gapminer.create_study("draft", tmp_path / "runs.csv", **GOALS)
    study.rename("paint")
    study.record(runs(5, seed=1))
    study.correct(1, {"cost": 9.5})
    study.exclude(2)
    study.set_images({1: [[0.0, 1.0]]})
    tokens.grant(study.handle, tokens.LINK, "a guest", None)
    return study


def test_a_copy_is_whole_and_independent(busy):
    start_a_trial(busy)
    copy = busy.copy("paint-2")
    rows = busy.to_frame()
    pd.testing.assert_frame_equal(copy.history(), busy.history())
    assert (copy.hypervolume(), copy.image(1)) == (busy.hypervolume(), busy.image(1))
    assert (statuses(busy)[-1], statuses(copy)[-1]) == ("running", "proposed")
    assert "tokens" not in tables_with(copy.handle.uid)
    assert gapminer.open_study("draft").name == "paint"
    second = copy.copy("paint-3")
    copy.correct(3, {"cost": 1.0})
    copy.delete()
    second.reread(decimal=".")
    for study in (busy, second):
        pd.testing.assert_frame_equal(study.to_frame(), rows)


def test_a_copy_without_rows_keeps_the_space(study):
    study.configure(space={"l2": (50, None)}, constraints=["l1 < l2"])
    study.add(PLACE)
    empty = study.copy("empty", rows=False)
    assert (len(empty.to_frame()), len(empty.trials())) == (0, 0)
    assert empty.settings.objectives == study.settings.objectives
    batch, rows = empty.propose(6, "random"), study.to_frame()
    assert batch["l1"].between(rows["l1"].min(), rows["l1"].max()).all()
    assert batch["l2"].between(50, rows["l2"].max()).all()
    assert empty.settings.column("policy").values == ("arc", "lru")
    assert batch["trial"].min() == 1


def test_a_copy_without_rows_proposes_no_value_that_contradicts_its_level():
    table = runs().assign(ways=lambda rows: rows["policy"].map({"lru": 4, "arc": 8}))
    study = gapminer.create_study("fixed", table, follows={"ways": "policy"}, **GOALS)
    batch = study.copy("empty", rows=False).propose(8, "random")
    assert batch["ways"].tolist() == batch["policy"].map({"lru": 4, "arc": 8}).tolist()


def test_a_copy_without_rows_keeps_every_kind_of_axis():
    table = runs().assign(
        dose=[8.0, 8.4, 9.2] * 4, rate=[1e-4, 0.1] * 6, n=range(12), depth=["None", "5"] * 6
    )
    kinds = {"dose": "stepped", "rate": "log", "n": "integer", "depth": "numbers-or-none"}
    study = gapminer.create_study("kinds", table, kinds=kinds, **GOALS)
    axes = [s.handle.snapshot().measured.space.axes for s in (study, study.copy("e", rows=False))]
    assert axes[0] == axes[1]


@pytest.mark.parametrize("rows", [True, False])
def test_a_copy_has_its_own_list_to_choose_from(rows):
    listed = runs(6, seed=3)[["l1", "l2", "policy"]]
    study = cache_study(candidates=listed)
    copy = study.copy("other", rows=rows)
    study.delete()
    assert len(copy.propose(3, "random").merge(listed)) == 3


def test_a_private_study_has_a_private_copy(accounts):
    members = {"editor": "editor", "viewer": "viewer"}
    study = cache_study(members=members)
    for copy in (study.copy("with"), study.copy("without", rows=False)):
        assert (copy.private, copy.members()) == (True, members)


def test_a_copy_is_unseen_until_it_is_whole_and_leaves_nothing_if_it_fails(
    busy, home, tmp_path, monkeypatch
):
    fill, uids = hidden.fill, []

    def interrupted(database, uid, table, rows):
        fill(database, uid, table, rows)
        if not uids:
            uids.append(uid)
            assert gapminer.list_studies() == ["paint"]
            assert back_up(Home(), tmp_path / "all.zip") == 1
            cache_study("paint-2")

    monkeypatch.setattr(hidden, "fill", interrupted)
    with pytest.raises(GapMinerError, match="already a study 'paint-2'"):
        busy.copy("paint-2")
    assert tables_with(uids[0]) == set()
    assert not (home / "tables" / uids[0]).exists()


def test_deleting_leaves_nothing_and_spares_the_others(busy, home):
    uid, other = busy.handle.uid, cache_study()
    queue = Queue(Home().database)
    job = queue.submit(busy.handle, "train", {}, here=True)
    keys = {}
    for study in (busy, other):
        training.train(snapshot := study.handle.snapshot())
        CachedResults(snapshot, "map").put(key := CachedResults(snapshot, "map").key(), 1)
        model = training._in_cache(snapshot, next(iter(training._keys(snapshot).values())))
        keys[study] = (key, model)
    (home / "indexes" / f"{uid}-0").mkdir(parents=True)
    (home / "unsaved").mkdir()
    (home / "unsaved" / "old.refused").write_text(json.dumps({"study": uid}))
    busy.delete()
    queue.finish(job, "cancelled", "")
    assert tables_with(uid) == set()
    assert [*home.rglob(f"*{uid}*"), *(home / "unsaved").iterdir()] == []
    assert [Home().cache.holds(key) for key in (*keys[busy], *keys[other])] == [0, 0, 1, 1]
    assert (gapminer.list_studies(), len(other.to_frame())) == (["cache"], 12)
    for late in (busy.to_frame, busy.delete, lambda: queue.submit(busy.handle, "train", {})):
        with pytest.raises(GapMinerError, match="no longer exists"):
            late()
    assert len(cache_study("paint").trials()) == 0


def test_a_study_with_running_trials_stays(study):
    start_a_trial(study)
    with pytest.raises(GapMinerError, match="running"):
        study.delete()
    assert gapminer.list_studies() == ["cache"]


def test_what_a_crash_left_is_unseen_and_is_cleared_later(study, monkeypatch):
    study.rename("new")
    with Home().database.writing() as connection:
        hidden.hide(connection, study.handle.uid)
    with pytest.raises(GapMinerError, match="no study"):
        gapminer.open_study("cache")
    monkeypatch.setattr(hidden, "_ABANDONED_SECONDS", -1)
    cache_study("new").delete()
    assert tables_with(study.handle.uid) == set()


def test_a_backup_under_way_goes_on_without_the_study(study, tmp_path, monkeypatch):
    doomed, named_files = [cache_study("doomed")], archives.named_files

    def just_after_the_moment(database):
        if doomed:
            doomed.pop().delete()
        return named_files(database)

    monkeypatch.setattr(archives, "named_files", just_after_the_moment)
    assert back_up(Home(), tmp_path / "all.zip") == 1
