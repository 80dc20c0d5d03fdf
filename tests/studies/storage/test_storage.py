import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import diskcache
import pandas as pd
import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

import gapminer
from gapminer import GapMinerError
from gapminer.studies.search import training
from gapminer.studies.state import snapshot
from gapminer.studies.storage import schema
from gapminer.studies.storage.cache import Recent, code_version
from gapminer.studies.storage.home import Home
from tests.studies.samples import evaluate, runs, statuses

FIRST_FORMAT = Path(__file__).with_name("format_0001")


def execute(home, script):
    with closing(sqlite3.connect(home / "gapminer.db")) as connection:
        connection.executescript(script)


@pytest.fixture
def forget(monkeypatch):
    """Leaves this process knowing as little as a new one."""

    def clear():
        monkeypatch.setattr(training, "_RECENT", Recent(32))
        monkeypatch.setattr(snapshot, "_IMPORTED", Recent(3))
        monkeypatch.setattr(snapshot, "_MEASURED", Recent(3))

    return clear


def test_the_migrations_give_exactly_the_schema(setup):
    with Home().database.reading() as connection:
        context = MigrationContext.configure(connection)
        assert compare_metadata(context, schema.metadata) == []
        assert context.get_current_revision() == schema.REVISION
        if setup == "alone":
            assert connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal"


def thaw(home, folder):
    """Never regenerate these files: they stand for the folders that users already have."""
    home.mkdir()
    execute(home, (folder / "gapminer.sql").read_text(encoding="utf-8"))
    for text in FIRST_FORMAT.glob("*.csv"):
        path = home / "tables" / ("1" * 32) / f"{text.stem}.parquet"
        path.parent.mkdir(parents=True, exist_ok=True)
        pd.read_csv(text).to_parquet(path, index=False)


@pytest.fixture
def old_study(home, forget):
    thaw(home, FIRST_FORMAT)
    forget()
    return gapminer.open_study("first")


def test_a_team_in_the_second_format_opens_whole(home, forget):
    thaw(home, FIRST_FORMAT.with_name("format_0002"))
    forget()
    client = gapminer.create_app().server.test_client()
    client.post("/sign-in", data={"name": "editor", "password": "a long pass phrase"})
    report = client.get("/files/studies/first/report.html").text
    expected = ("Review of second", "Baseline: row 1", "Accepted", "Look here.", "Too dear?")
    assert [text for text in (*expected, "editor renamed the study") if text not in report] == []
    assert gapminer.open_study("second").image(7) == b"\x89PNG\r\n\x07"
    again = client.post(
        "/api/claims/0b6e180c54d72aee226056f663d5cacb/result",
        json={"outcomes": {"throughput": 1, "cost": 500}},
        headers={"Authorization": "Bearer rig_frozen"},
    )
    assert again.json == {"trial": 10, "status": "measured", "repeated": True}


def test_a_study_in_the_first_format_opens_whole(old_study):
    settings, table = old_study.settings, old_study.to_frame()
    assert settings.objectives == {"throughput": "maximize", "cost": "minimize"}
    assert settings.constraints == ("l1 <= l2",)
    assert (settings.seed, settings.t1, settings.t2) == (7, 0.3, 0.05)
    assert (settings.budget, settings.trial_cost) == (1000, "l1")
    assert (settings.reference, settings.evaluator) == ({"cost": 200}, "rig")
    assert (settings.column("l1").low, settings.column("l1").high) == (1, 64)
    assert settings.column("policy").values == ("lru", "arc", "fifo")
    assert settings.names("ignored") == ["run"]
    assert table.index.tolist() == [1, 3, 4, 5, 6, 7, 12, 13]
    assert table.loc[7].drop("run").tolist() == [20, 70, "arc", 90, 60, 1.5]
    assert old_study.to_frame(excluded=True).loc[2, "cost"] == 50
    assert old_study.front().index.tolist() == [6, 7, 13, 1]
    assert old_study.hypervolume() == pytest.approx(0.7429162)

    with old_study.handle.reading() as transaction:
        stored = [trial.status for trial in transaction.trials()]
        assert transaction.link("abc") == '{"rows": [1, 3]}'
    assert stored == ["measured", "failed", "rejected", "running", "proposed"]
    trials = old_study.trials()
    assert trials["status"][3] == "proposed", "the owner of its job is long gone"
    assert trials["reason"][1:3].tolist() == ["OSError: rig offline", "Too dear."]
    assert trials["cost_predicted"].notna().all()
    assert "rig offline" in old_study.log(8)
    assert old_study.errors()["rows"].tolist() == [6, 6, 7, 7]
    assert old_study.status()["spent"] == 20 + 21
    assert [job["status"] for job in old_study.status()["jobs"]] == ["failed", "done"]


def test_a_study_in_the_first_format_can_be_extended(old_study):
    assert old_study.run(evaluate, 3, strategy="random")["trial"].tolist() == [10, 11, 14]
    assert old_study.append(runs(2)) == range(15, 17)
    old_study.include(2)
    old_study.configure(maximize="value")
    assert len(gapminer.open_study("first").to_frame()) == 14
    assert old_study.errors()["rows"].iloc[-1] == 11


def test_a_newer_database_is_refused_untouched(study, home):
    execute(home, "UPDATE alembic_version SET version_num = '9999'")
    before = (home / "gapminer.db").read_bytes()
    with pytest.raises(GapMinerError, match="format 9999, from a newer GapMiner"):
        gapminer.open_study("cache")
    assert (home / "gapminer.db").read_bytes() == before


@pytest.mark.usefixtures("setup")
def test_a_newer_database_of_either_kind_is_refused():
    with Home().database.writing() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(GapMinerError, match="format 9999, from a newer GapMiner"):
        gapminer.create_app()


def test_a_newer_setting_is_refused(study, home):
    execute(home, "UPDATE studies SET settings = json_set(settings, '$.novelty', 1)")
    with pytest.raises(GapMinerError, match=r"novelty.*newer GapMiner"):
        study.status()


def test_damage_is_explained(study, home, forget):
    next(home.glob("tables/*/*")).write_text("damaged")
    forget()
    with pytest.raises(GapMinerError, match="missing or damaged"):
        study.to_frame()
    (home / "gapminer.db").write_text("damaged" * 100)
    with pytest.raises(GapMinerError, match="Cannot use the database"):
        gapminer.list_studies()
    with pytest.raises(GapMinerError, match="as the data folder"):
        gapminer.list_studies(home / "gapminer.db")


def test_a_copy_of_the_folder_without_its_cache_holds_everything(study, home, tmp_path, forget):
    study.run(evaluate, 2, strategy="random")
    study.reject(study.propose(2, "random")["trial"][0])
    study.exclude(3)
    predicted = study.predict(runs())
    shutil.copytree(home, tmp_path / "copy")
    shutil.rmtree(tmp_path / "copy" / "cache")
    forget()
    copy = gapminer.open_study("cache", tmp_path / "copy")
    pd.testing.assert_frame_equal(copy.predict(runs()), predicted)
    assert statuses(copy) == ["measured", "measured", "rejected", "proposed"]
    for part in ("to_frame", "front", "trials", "errors"):
        pd.testing.assert_frame_equal(getattr(copy, part)(), getattr(study, part)())
    assert (copy.status(), copy.settings) == (study.status(), study.settings)


def test_models_are_reused_until_the_rows_change(study, forget):
    training.train(study.handle.snapshot())
    forget()
    study.configure(goals={"cost": "maximize"}, constraints="l1 < l2")
    assert training.ready_surrogate(study.handle.snapshot()).models.keys() == {"throughput", "cost"}
    study.exclude(1)
    assert training.ready_surrogate(study.handle.snapshot()) is None


def test_a_process_that_remembers_a_model_refills_a_deleted_cache(study, home, forget, no_model):
    for _ in range(2):
        training.train(study.handle.snapshot())
    shutil.rmtree(home / "cache")
    training.train(study.handle.snapshot())
    forget()
    assert training.ready_surrogate(study.handle.snapshot()) is not None


def test_a_damaged_cache_entry_is_a_miss(home):
    cache = Home().cache
    cache.put("key", list(range(100_000)))
    next((home / "cache").rglob("*.val")).write_text("damaged")
    assert cache.get("key", "absent") == "absent"


def test_a_cache_that_others_can_write_is_refused(study, home):
    with diskcache.Cache(home / "cache") as store:
        store.set(code_version() + "key", "planted")
    (home / "cache").chmod(0o777)
    with pytest.raises(GapMinerError, match="Other users can write"):
        Home().cache.get("key")
    with pytest.raises(GapMinerError, match="Other users can write"):
        study.propose(1)
    shutil.rmtree(home / "cache")
    Home().cache.put("key", 1)
    assert (home / "cache").stat().st_mode & 0o077 == 0
