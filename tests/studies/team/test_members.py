"""What a private study's members may do, and how they come and go."""

import json

import pytest

import gapminer
from gapminer import GapMinerError
from gapminer.studies.team import members, tokens
from gapminer.studies.team.accounts import Account
from gapminer.studies.team.visibility import NoStudyError
from gapminer.web import rights
from tests.people import act
from tests.studies.samples import runs
from tests.web.walking import call, page_store


def page(app, client, path):
    return client.post(rights.DISPATCH, json=call(app, "shell.route", {"location": path})).text


def working(study):
    granted = tokens.Tokens(study.handle.home.database)
    kinds = (tokens.LINK, tokens.RIG)
    return [each.label for kind in kinds for each in granted.of_study(kind, study.handle.uid)]


@pytest.mark.parametrize(
    ("on_the_server", "as_viewer", "as_editor"),
    [
        ("none", "none", "none"),
        ("viewer", "viewer", "editor"),
        ("editor", "viewer", "editor"),
        ("admin", "viewer", "admin"),
    ],
)
def test_how_the_two_roles_combine(on_the_server, as_viewer, as_editor):
    found = [Account("kim", on_the_server).within(each).role for each in (None, "viewer", "editor")]
    assert found == [on_the_server, as_viewer, as_editor]


def test_the_role_in_the_study_counts_at_the_gate_and_on_the_pages(app, study, accounts, client_of):
    study.make_private({"viewer": "editor", "admin": "viewer"})
    uid, raised, lowered = study.handle.uid, client_of("viewer"), client_of("admin")
    act(raised, "shortlist", study=uid, ids=[1])
    act(raised, "add_rig", 403, study=uid, label="bench")
    act(raised, "open_example", 403, example="cache", page="data")
    assert "one of its editors" in act(lowered, "shortlist", 403, study=uid, ids=[2])["error"]
    act(lowered, "set_member", 403, study=uid, user="admin", role="editor")
    act(lowered, "add_rig", 403, study=uid, label="bench")
    for path, control in (
        ("/", "Rename cache"),
        ("/studies/cache/data", '"data-may":"editor"'),
        ("/studies/cache/review", "Make the link"),
        ("/studies/cache/members", "Open it to everyone"),
    ):
        assert [control in page(app, each, path) for each in (raised, lowered)] == [True, False]
    assert '"data-may":"viewer"' in page(app, lowered, "/studies/cache/data")
    accounts.set_role("viewer", "none")
    assert raised.get("/files/studies/cache/rows.csv").status_code == 403


def test_an_editor_makes_it_private_adds_a_member_and_opens_it(study, client_of):
    editor, viewer, uid = client_of("editor"), client_of("viewer"), study.handle.uid

    def status():
        return viewer.get("/files/studies/cache/rows.csv", buffered=True).status_code

    assert "private first" in act(editor, "remove_member", 400, study=uid, user="viewer")["error"]
    act(editor, "make_private", study=uid)
    assert (study.members(), status()) == ({"editor": "editor"}, 404)
    act(editor, "set_member", 400, study=uid, user="viewer", role="admin")
    act(editor, "set_member", study=uid, user="VIEWER", role="viewer")
    act(editor, "make_private", 400, study=uid)
    assert (study.members(), status()) == ({"editor": "editor", "viewer": "viewer"}, 200)
    act(editor, "remove_member", study=uid, user="viewer")
    assert status() == 404
    study.archive()
    act(editor, "make_open", study=uid)
    assert (study.private, study.members(), status()) == (False, {}, 200)
    with study.handle.reading() as transaction:
        log = [f"{each.author} {each.text}" for each in transaction.journal.latest(9)]
    assert "editor made the study private, with editor as an editor" in log
    assert "editor took viewer off the study" in log


@pytest.mark.usefixtures("setup")
def test_the_last_editor_stays(study, accounts):
    study.make_private({"editor": "editor", "viewer": "editor"})
    accounts.set_role("viewer", "none")
    for change in (study.remove_member, study.set_member):
        with pytest.raises(GapMinerError, match="last editor"):
            change("editor")
    study.set_member("admin", "editor")
    study.remove_member("editor")
    assert study.members() == {"admin": "editor", "viewer": "editor"}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({}, "needs an editor"),
        ({"viewer": "viewer"}, "needs an editor"),
        ({"editr": "editor"}, "no user 'editr'"),
        ({"editor": "owner"}, "no member's role 'owner'"),
        (["editor"], "give a dict"),
    ],
)
def test_wrong_members_make_no_study(accounts, given, message):
    with pytest.raises(GapMinerError, match=message):
        gapminer.create_study("s", runs(), members=given)
    assert gapminer.list_studies() == []


def test_without_logins_nothing_turns_private(app, study):
    assert (
        "add users"
        in act(app.server.test_client(), "make_private", 400, study=study.handle.uid)["error"]
    )
    assert not study.private


def test_a_study_stays_private_when_its_members_are_gone(app, study, accounts, client_of):
    study.make_private({"editor": "editor"})
    accounts.remove("editor")
    accounts.add("editor", "editor", "a long pass phrase")
    assert client_of("editor").get("/files/studies/cache/rows.csv").status_code == 404
    assert members.without_an_editor(accounts.database) == ["cache"]
    for name in ("editor", "viewer", "admin"):
        accounts.remove(name, last=True)
    refusal = app.server.test_client().get("/files/studies/cach/rows.csv").json["error"]
    assert "'cache'" not in refusal


def test_turning_private_ends_every_link_and_token(study, client_of):
    act(client_of("editor"), "share", study=study.handle.uid, label="board", days=1)
    tokens.grant(study.handle, tokens.RIG, "bench", None)
    other = gapminer.create_study("other", runs())
    tokens.grant(other.handle, tokens.RIG, "kept", None)
    study.make_private({"editor": "editor"})
    assert (working(study), working(other)) == ([], ["kept"])


@pytest.mark.parametrize(
    "shut_out",
    [
        lambda study, accounts: study.remove_member("admin"),
        lambda study, accounts: study.set_member("admin", "viewer"),
        lambda study, accounts: accounts.set_role("ADMIN", "none"),
        lambda study, accounts: accounts.remove("admin"),
    ],
)
def test_what_a_member_made_ends_when_they_are_shut_out(app, study, accounts, client_of, shut_out):
    study.make_private({"editor": "editor", "admin": "editor"})
    uid, other = study.handle.uid, gapminer.create_study("open", runs())
    admin, anyone = client_of("admin"), app.server.test_client()
    link = act(admin, "share", study=uid, label="mine", days=1)["secret"]
    rig = {"Authorization": f"Bearer {act(admin, 'add_rig', study=uid, label='rig')['secret']}"}
    act(admin, "share", study=other.handle.uid, label="elsewhere", days=1)
    act(client_of("editor"), "share", study=uid, label="another's", days=1)

    def statuses():
        return anyone.get(link).status_code, anyone.get("/api/study", headers=rig).status_code

    assert statuses() == (200, 200)
    shut_out(study, accounts)
    assert statuses() == (404, 401)
    assert (working(study), working(other)) == (["another's"], ["elsewhere"])


def test_a_request_that_passed_the_gate_before_its_users_removal_gives_no_access(study, accounts):
    study.make_private({"admin": "editor", "viewer": "viewer"})
    for asker, error in (("editor", NoStudyError), ("viewer", GapMinerError)):
        with pytest.raises(error):
            members.set_member(study.handle, asker, "editor", asker)
        with pytest.raises(error):
            members.make_open(study.handle, asker)
        with pytest.raises(error):
            tokens.grant(study.handle, tokens.LINK, "me", 1, asker)
    assert (study.members(), working(study)) == ({"admin": "editor", "viewer": "viewer"}, [])


def test_an_open_page_hears_of_a_new_role_and_of_its_loss(app, study, client_of):
    study.make_private({"admin": "editor", "editor": "editor"})
    editor = client_of("editor")
    store = page_store(study.handle.uid) | {"access": "editor editor"}
    assert json.dumps(store["access"]) in page(app, editor, "/studies/cache/members")
    poll = call(app, "jobs.poll", {"page": store, "activity": {"active": []}})
    assert "outdated" not in editor.post(rights.DISPATCH, json=poll).text
    study.set_member("editor", "viewer")
    assert "outdated" in editor.post(rights.DISPATCH, json=poll).text
    study.remove_member("editor")
    assert editor.post(rights.DISPATCH, json=poll).headers["GapMiner-Study"] == "none"
