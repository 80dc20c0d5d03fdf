"""Who may copy and delete a study in the pages, and what ends with it."""

import pytest

import gapminer
from gapminer.studies.team import tokens
from tests.people import PASSWORD, act
from tests.studies.samples import cache_study


def delete(client, study, status, name=None):
    given = {"study": study.handle.uid, "name": name or study.name, "listed": True}
    return act(client, "delete_study", status, **given)


def test_an_open_study_is_deleted_by_its_maker_or_an_admin(study, client_of):
    editor = client_of("editor")
    assert "Only an admin" in delete(editor, study, 400)["error"]
    act(editor, "copy_study", study=study.handle.uid, name="mine", take="all")
    mine = gapminer.open_study("mine")
    delete(client_of("viewer"), mine, 403)
    assert "nothing was deleted" in delete(editor, mine, 400, "cache")["error"]
    delete(editor, mine, 200)
    delete(client_of("admin"), study, 200)
    assert gapminer.list_studies() == []


def test_a_private_study_is_deleted_by_its_editors_alone(accounts, client_of):
    accounts.add("root", "admin", PASSWORD)
    study = cache_study(members={"viewer": "editor", "admin": "viewer"})
    delete(client_of("root"), study, 404)
    delete(client_of("admin"), study, 403)
    delete(client_of("viewer"), study, 200)


def test_a_copy_does_not_tell_of_a_private_study(study, client_of):
    cache_study("bid", members={"admin": "editor"})
    given = {"study": study.handle.uid, "name": "bid", "take": "all"}
    assert "not available" in act(client_of("editor"), "copy_study", 400, **given)["error"]


@pytest.mark.usefixtures("no_model")
def test_the_report_follows_a_correction_and_a_token_ends_with_its_study(study, client_of):
    editor, uid = client_of("editor"), study.handle.uid
    study.record({"l1": 20, "l2": 70, "policy": "arc", "throughput": 6537, "cost": 9})
    report = "/files/studies/cache/report.html"
    assert "6,537" in editor.get(report).text
    mended = {"row": 13, "values": {"throughput": "65.37"}, "reason": "", "seen": 1}
    act(editor, "correct_row", study=uid, **mended)
    assert study.history(13)["by"].tolist() == ["editor"]
    assert ("6,537" in editor.get(report).text, "65.37" in editor.get(report).text) == (0, 1)

    rig = {"Authorization": f"Bearer {tokens.grant(study.handle, tokens.RIG, 'bench', None)}"}
    assert editor.get("/api/study", headers=rig).status_code == 200
    study.delete()
    assert editor.get("/api/study", headers=rig).status_code == 401
    assert editor.get(report).status_code == 404
