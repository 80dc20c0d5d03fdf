"""Only what makes a study or a user makes a data folder."""

from pathlib import Path

import pytest

import gapminer
from tests.studies.samples import runs

LISTS = ["list", "list --archived", "user list"]
REFUSED = [
    "status cache",
    "export cache",
    "report cache",
    "trust cache",
    "log cache 1",
    "backup all.zip",
    "token list cache",
    "token add cache rig",
    "token revoke cache 1",
    "user role pat admin",
    "user password pat",
    "user remove pat",
    "propose cache",
    "record cache runs.csv",
    "append cache runs.csv",
    "reject cache 1",
    "rename cache other",
    "archive cache",
    "configure cache --seed 1",
]


@pytest.mark.parametrize("folder", ["typo/deeper", "."])
@pytest.mark.parametrize("line", LISTS + REFUSED)
def test_a_folder_that_is_no_data_folder_is_named_and_left_alone(cli, line, folder):
    said = cli(f"{line} --home {folder}", 0 if line in LISTS else 1).err
    assert f"{Path(folder).resolve()} is not a data folder" in said
    assert "--home" in said
    assert [path.name for path in Path().iterdir()] == ["runs.csv"]


def test_python_makes_the_folder_only_with_its_first_study(home, no_model):
    assert gapminer.list_studies() == []
    with pytest.raises(gapminer.GapMinerError, match="no study 'cache'"):
        gapminer.open_study("cache")
    for name, settings in [("a/b", {}), ("cache", {"maximize": ["nothing"]})]:
        with pytest.raises(gapminer.GapMinerError):
            gapminer.create_study(name, runs(), **settings)
    assert not home.exists()
    gapminer.create_study("cache", runs())
    assert gapminer.list_studies() == ["cache"]


def test_postgresql_is_listed_from_a_machine_without_the_folder(
    cli, postgres, monkeypatch, no_model
):
    monkeypatch.setenv("GAPMINER_DATABASE_URL", postgres.new_database())
    cli("create cache runs.csv")
    cli("backup all.zip")
    good = Path("all.zip").read_bytes()
    assert cli("list --home typo").out == "cache\n"
    cli("token list cache --home typo")
    assert "check --home" in cli("backup all.zip --home typo", 1).err
    assert not Path("typo").exists()
    assert Path("all.zip").read_bytes() == good
