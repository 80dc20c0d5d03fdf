"""A frozen data folder with a private study, and a recorded result that is still on disk."""

import shutil
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

import gapminer
from gapminer.studies.storage import schema
from gapminer.studies.storage.home import Home
from gapminer.studies.views.address import arguments
from tests.people import PASSWORD
from tests.studies.storage.test_storage import thaw

THIRD_FORMAT = Path(__file__).with_name("format_0003")


@pytest.fixture
def old_study(home):
    thaw(home, THIRD_FORMAT)
    shutil.copytree(THIRD_FORMAT, home / "unsaved", ignore=shutil.ignore_patterns("*.sql"))
    return gapminer.open_study("second")


def test_it_opens_as_the_present_schema(old_study):
    with Home().database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []


def test_its_private_study_keeps_its_members_and_hides_from_others(old_study):
    assert old_study.members() == {"editor": "editor", "viewer": "viewer"}
    assert arguments(old_study.handle, "?link=f655eca2414a5b2d") == {"focus": '{"rows":[1,3]}'}
    client = gapminer.create_app().server.test_client()

    def status(user):
        assert client.post("/sign-in", data={"name": user, "password": PASSWORD}).status_code == 303
        return client.get("/files/studies/first/report.html").status_code

    assert (status("editor"), status("outsider")) == (200, 404)
    old_study.set_member("outsider")
    assert status("outsider") == 200
    rig = client.get("/api/study", headers={"Authorization": "Bearer rig_frozen"})
    assert rig.json["name"] == "second"


def test_its_receipt_keeps_a_result_from_counting_twice(old_study, home):
    table = old_study.to_frame()
    assert table.index.tolist() == [1, 3, 4, 5, 6, 7, 10, 11, 12, 13]
    assert table.loc[11, ["throughput", "cost"]].tolist() == [77, 66]
    assert list((home / "unsaved").iterdir()) == []


def test_its_correction_lies_over_the_imported_row(old_study):
    assert old_study.to_frame().loc[3, "run"] == 33
    assert old_study.history(3)[["old", "by", "reason"]].iloc[0].tolist() == [3, "editor", "typo"]


@pytest.mark.parametrize("earlier", ["format_0001", "format_0002"])
def test_a_study_of_an_earlier_format_stays_open(home, earlier):
    thaw(home, THIRD_FORMAT.with_name(earlier))
    study = gapminer.open_study("first")
    assert (study.private, study.members()) == (False, {})
