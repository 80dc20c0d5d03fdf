"""A good backup is never lost to a bad one, and a restore happens whole or not at all."""

import errno
import sqlite3
import zipfile
from contextlib import closing
from itertools import count

import pytest

import gapminer
from gapminer import GapMinerError
from gapminer.studies.storage import schema
from gapminer.studies.storage.backups import archives, restoring
from gapminer.studies.storage.backups.making import back_up
from gapminer.studies.storage.backups.restoring import restore
from gapminer.studies.storage.home import Home
from tests.studies.storage.test_storage import FIRST_FORMAT, thaw

pytestmark = pytest.mark.usefixtures("no_model")
RESULT = "a" * 32 + ".json"


def tree(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.fixture
def good(study, tmp_path):
    (tmp_path / "backups").mkdir()
    back_up(study.handle.home, tmp_path / "backups" / "all.zip")
    return tmp_path / "backups" / "all.zip"


def refused(home, path, said):
    before = tree(path.parent)
    with pytest.raises(GapMinerError, match=said):
        back_up(home, path)
    assert tree(path.parent) == before


def after_each_moment(monkeypatch, do):
    usual = archives.copy_into_file

    def copy(source, path):
        counts = usual(source, path)
        do(path)
        return counts

    monkeypatch.setattr(archives, "copy_into_file", copy)


def execute(file, script):
    with closing(sqlite3.connect(file)) as connection:
        connection.executescript(script)


def test_a_backup_of_nothing_replaces_no_file(good, tmp_path):
    refused(empty := Home(tmp_path / "empty"), good, "no studies or users")
    assert back_up(empty, tmp_path / "new.zip") == 0


@pytest.mark.parametrize("fault", ["missing", "damaged"])
def test_lost_rows_do_not_replace_their_last_copy(good, home, fault):
    (file,) = home.glob("tables/*/*.parquet")
    file.unlink() if fault == "missing" else file.write_bytes(file.read_bytes()[:-20])
    refused(Home(home), good, f"{file.name} (is|are) {fault}")


@pytest.mark.parametrize("script", ["DELETE FROM events", "UPDATE events SET study = 'nobody'"])
def test_a_copy_that_went_wrong_is_noticed(good, home, monkeypatch, script):
    after_each_moment(monkeypatch, lambda copy: execute(copy, script))
    refused(Home(home), good, "failed its check")


def test_only_a_backup_is_replaced(good, home):
    with zipfile.ZipFile(good.with_name("photos.zip"), "w") as archive:
        archive.writestr("cat.png", "")
    good.with_name("runs.csv").write_text("a,b\n")
    good.with_name("link.zip").symlink_to(home / "gapminer.db")
    for name in ("photos.zip", "runs.csv"):
        refused(Home(home), good.with_name(name), "is not a backup")
    for path in (home / "gapminer.db", home / "gapminer.db-wal", home / "tables" / "all.zip"):
        refused(Home(home), path, "itself uses")
    refused(Home(home), good.with_name("link.zip"), "itself uses")
    refused(Home(home), good.parent, "is a folder")
    refused(Home(home), good.parent / "typo" / "all.zip", "no folder")
    good.with_name("cut.bak").write_bytes(good.read_bytes()[:200])
    good.with_name("empty").touch()
    for path in (good, good.with_name("cut.bak"), good.with_name("empty"), home / "all.zip"):
        assert back_up(Home(home), path) == 1


@pytest.mark.parametrize("times", [2, 100])
def test_a_backup_starts_over_when_a_file_is_read_again(good, home, tmp_path, monkeypatch, times):
    place, numbers = Home(home), count()

    def read_again(_):
        if (number := next(numbers)) < times:
            (file,) = home.glob("tables/*/*.parquet")
            with place.database.writing() as connection:
                connection.execute(schema.imports.update().values(file=f"{number}.parquet"))
            file.rename(file.with_stem(str(number)))

    after_each_moment(monkeypatch, read_again)
    if times == 100:
        refused(place, good, "try again")
    else:
        back_up(place, good)
        restore(Home(tmp_path / "second", lazy=True), good)
        assert len(gapminer.open_study("cache", tmp_path / "second").to_frame()) == 12


def test_a_result_that_is_recorded_during_the_backup_is_in_it(good, home, tmp_path, monkeypatch):
    (home / "unsaved").mkdir(exist_ok=True)
    (home / "unsaved" / RESULT).write_text("{}")
    (home / "unsaved" / "half-written.tmp").write_text("{")
    with monkeypatch.context() as patch:
        after_each_moment(patch, lambda _: (home / "unsaved" / RESULT).unlink())
        back_up(Home(home), good)
    restore(Home(tmp_path / "second", lazy=True), good)
    assert tree(tmp_path / "second/unsaved") == {tmp_path / "second/unsaved" / RESULT: b"{}"}


@pytest.mark.parametrize("made", [False, True])
@pytest.mark.parametrize("fault", ["lacks", "bit", "empty", "garbage", "absent", "disk"])
def test_a_failed_restore_leaves_nothing(good, tmp_path, monkeypatch, made, fault):
    with zipfile.ZipFile(good) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    rows = next(name for name in members if name.endswith(".parquet"))
    members |= {f"unsaved/{RESULT}": b"{}", "evaluators.toml": b"# none"}
    if fault == "lacks":
        del members[rows]
    elif fault in ("empty", "garbage"):
        members["gapminer.db"] = b"garbage" * 100 * (fault == "garbage")
    with zipfile.ZipFile(good, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    if fault == "bit":
        good.write_bytes(good.read_bytes().replace(b"# none", b"# nine"))
    elif fault == "absent":
        good.unlink()

    def full(folder):
        if folder.name == "unsaved":  # The rows are in place by now.
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(restoring, "sync_folder", full)
    (tmp_path / "new").mkdir()
    second = Home(tmp_path / "new" / "deep" / "second", lazy=not made)
    before = tree(tmp_path / "new").keys()
    said = {"absent": "There is no file", "disk": "No space left"}.get(fault, "is damaged")
    with pytest.raises(GapMinerError, match=said):
        restore(second, good)
    assert tree(tmp_path / "new").keys() == before
    assert gapminer.list_studies(second) == []


@pytest.mark.parametrize("format", ["format_0001", "format_0002"])
def test_a_backup_in_an_earlier_format_restores(tmp_path, format):
    thaw(old := tmp_path / "old", FIRST_FORMAT.with_name(format))
    with zipfile.ZipFile(tmp_path / "old.zip", "w") as archive:
        for file in filter(lambda path: path.is_file(), old.rglob("*")):
            archive.write(file, file.relative_to(old))
    second = Home(tmp_path / "second", lazy=True)
    assert restore(second, tmp_path / "old.zip") == 1
    (name,) = gapminer.list_studies(second)
    rows = gapminer.open_study(name, second).to_frame()
    assert len(rows) > 0
    assert rows.equals(gapminer.open_study(name, old).to_frame())
    assert back_up(second, tmp_path / "old.zip") == 1
