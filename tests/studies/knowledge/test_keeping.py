"""Descriptors, earlier studies and noise in settings files, copies and backups."""

import pytest

import gapminer
from gapminer import GapMinerError
from gapminer.studies.storage.backups.making import back_up
from gapminer.studies.storage.backups.restoring import restore
from gapminer.studies.storage.home import Home
from tests.studies.knowledge.samples import described, reactions


@pytest.fixture
def knowing():
    gapminer.create_study("old", reactions(), maximize="gain")
    return described(learn_from="old", noise={"gain": 1.5}, rename={"solvent": "medium"})


def known(study):
    """From the files themselves."""
    snapshot, settings = study.handle.snapshot(), study.settings
    tables = [snapshot.attached(entry).to_dict() for entry in settings.attached]
    return tables, [*settings.descriptors], settings.noise, snapshot.measured.space.axes[0].allowed


def test_the_settings_file_brings_all_back(knowing, tmp_path):
    knowing.save_settings(path := tmp_path / "study.toml")
    again = gapminer.create_study("again", reactions(), settings=path)
    again.save_settings(tmp_path / "again.toml")
    assert (tmp_path / "again.toml").read_text() == path.read_text()
    assert known(again) == known(gapminer.create_study("empty", settings=path)) == known(knowing)

    again.configure(descriptors={"medium": None}, learn_from=[], noise={"gain": None})
    again.save_settings(bare := tmp_path / "bare.toml")
    again.configure(settings=path)
    assert known(again) == known(knowing)
    again.configure(settings=bare)
    assert known(again)[:3] == ([], [], {})

    gapminer.open_study("old").delete()
    next(tmp_path.glob("descriptors-*")).unlink()
    before = knowing.handle.snapshot().header.revision
    knowing.configure(settings=path)
    assert knowing.handle.snapshot().header.revision == before
    with pytest.raises(GapMinerError, match="not beside"):
        again.configure(settings=path)


def test_copies_and_backups_have_the_tables(knowing, tmp_path):
    expected, copies = known(knowing), [knowing.copy("twin"), knowing.copy("empty", rows=False)]
    knowing.delete()
    back_up(knowing.handle.home, tmp_path / "all.zip")
    restore(second := Home(tmp_path / "second", lazy=True), tmp_path / "all.zip")
    for study in (*copies, gapminer.open_study("twin", second)):
        assert known(study) == expected
