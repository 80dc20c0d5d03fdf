import sqlite3
import threading
import zipfile
from contextlib import closing

import pandas as pd
import pytest

import gapminer
from gapminer import GapMinerError
from gapminer.dashboard.review.report import report_of
from gapminer.studies.storage.backups.making import back_up
from gapminer.studies.storage.backups.restoring import restore
from gapminer.studies.storage.home import Home
from gapminer.studies.team import review_notes
from gapminer.studies.team.accounts import Accounts
from tests.people import PASSWORD
from tests.studies.samples import evaluate, runs

pytestmark = pytest.mark.usefixtures("no_model")


@pytest.fixture
def elsewhere(tmp_path, monkeypatch, request):
    """Makes a second, empty home."""

    def make(kind="sqlite", name="second"):
        for variable in ("GAPMINER_DATABASE_URL", "GAPMINER_REDIS_URL"):
            monkeypatch.delenv(variable, raising=False)
        if kind == "postgresql":
            url = request.getfixturevalue("postgres").new_database()
            monkeypatch.setenv("GAPMINER_DATABASE_URL", url)
        return Home(tmp_path / name)

    return make


@pytest.mark.usefixtures("setup")
@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_a_backup_restores_whole_into_either_database(study, accounts, elsewhere, tmp_path, kind):
    study.run(evaluate, 2, strategy="random")
    review_notes.set_listed(study.handle, [13], True)
    review_notes.add_pin(study.handle, "key", "data", "", "Look.", b"\x89PNG\r\n\x00\xff")
    back_up(study.handle.home, tmp_path / "all.zip")
    second = elsewhere(kind)
    assert restore(second, tmp_path / "all.zip") == 1
    copy = gapminer.open_study("cache", second)
    pd.testing.assert_frame_equal(copy.trials(), study.trials())
    assert report_of(copy.handle) == report_of(study.handle)
    assert Accounts(second.database).check_password("editor", PASSWORD, "").role == "editor"
    assert copy.append(runs(1, seed=5)) == range(15, 16)
    with pytest.raises(GapMinerError, match="overwrites nothing"):
        restore(second, tmp_path / "all.zip")


@pytest.mark.usefixtures("setup")
def test_a_backup_made_during_writes_is_of_one_moment(study, elsewhere, tmp_path):
    over, appended = threading.Event(), []

    def write():
        while not over.is_set():
            appended.append(study.append(runs(2, seed=1 + len(appended))))

    (writer := threading.Thread(target=write)).start()
    try:
        least = []
        for number in range(3):
            least.append(len(appended))
            back_up(study.handle.home, tmp_path / f"{number}.zip")
    finally:
        over.set()
        writer.join()
    for number, count in enumerate(least):
        restore(second := elsewhere(name=f"copy-{number}"), tmp_path / f"{number}.zip")
        copy = gapminer.open_study("cache", second)
        rows = copy.to_frame()
        assert len(rows) == copy.handle.snapshot().header.next_id - 1 >= 12 + 2 * count
        pd.testing.assert_frame_equal(rows, study.to_frame()[: len(rows)])


def test_a_damaged_or_newer_backup_restores_nothing(study, elsewhere, tmp_path):
    path, second = tmp_path / "all.zip", elsewhere()
    back_up(study.handle.home, path)
    with zipfile.ZipFile(path) as archive:
        database = archive.extract("gapminer.db", tmp_path)
    path.write_bytes(path.read_bytes()[:-100])
    with pytest.raises(GapMinerError, match="is damaged"):
        restore(second, path)
    with closing(sqlite3.connect(database)) as connection:
        connection.executescript("UPDATE alembic_version SET version_num = '9999'")
    with zipfile.ZipFile(path, "w") as archive:
        archive.write(database, "gapminer.db")
    with pytest.raises(GapMinerError, match="newer GapMiner"):
        restore(second, path)
    assert gapminer.list_studies(second) == []
