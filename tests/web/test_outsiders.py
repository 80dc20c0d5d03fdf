"""To an outsider, a server with a private study is the same as that server without it."""

import shutil

import pytest
from dash import Input, Output

import gapminer
from gapminer.callbacks.context import Context
from gapminer.callbacks.needs import NOWHERE, VIEWER, Right, needs
from gapminer.studies.jobs.queue import Queue
from gapminer.studies.storage import schema
from gapminer.studies.storage.home import Home
from gapminer.studies.team.accounts import Accounts
from gapminer.web import rights
from tests.people import PASSWORD, act
from tests.studies.samples import runs
from tests.support import wait_for
from tests.web.walking import TABLE, call, callbacks, page_store, route_rights, walk

NAME, FORMER = "merger", "merger-draft"


@pytest.fixture
def secret(home, study, accounts):
    """Beside an open study. Its members are `owner`, and `viewer` as a viewer."""
    accounts.add("owner", "editor", PASSWORD)
    members = {"owner": "editor", "viewer": "viewer"}
    secret = gapminer.create_study(FORMER, runs(), maximize="throughput", members=members)
    secret.rename(NAME)
    secret.set_images({1: [[0.0, 1.0]]})
    Queue(Home(home).database).submit(secret.handle, "train", {})
    return secret


@pytest.fixture
def differences(home, tmp_path, secret):
    """Gives the routes and callbacks whose answers to a user depend on the study being there."""

    def between_two_servers(user, name=NAME, extend=lambda app, home: None):
        shutil.copytree(home, twin := tmp_path / "twin")
        with Home(twin).database.writing() as connection:
            uid = secret.handle.uid
            connection.execute(schema.studies.delete().where(schema.studies.c.uid == uid))
        walks = []
        for folder in (home, twin):
            extend(app := gapminer.create_app(folder), folder)
            client = app.server.test_client()
            signed = client.post("/sign-in", data={"name": user, "password": PASSWORD})
            assert signed.status_code == 303
            walks.append(walk(app, client, name, uid))
        return {asked for (asked, one), (_, other) in zip(*walks, strict=True) if one != other}

    return between_two_servers


@pytest.mark.parametrize(
    ("user", "name", "archived"),
    [("editor", NAME, False), ("admin", FORMER, False), ("guest", NAME, True)],
)
def test_no_answer_tells_an_outsider_of_the_study(
    accounts, secret, differences, user, name, archived
):
    accounts.add("guest", "viewer", PASSWORD)
    if archived:
        secret.archive()
    before = secret.handle.snapshot().header
    assert differences(user, name) == set()
    assert secret.handle.snapshot().header == before
    assert len(Queue(secret.handle.home.database).latest(before.uid, 9)) == 1


def test_the_walk_does_reach_the_study_for_a_member(app, differences, no_model):
    about_a_study = {n for n, r in route_rights(app).items() if r.study_in not in (None, NOWHERE)}
    assert differences("viewer") == about_a_study | set(callbacks(app).values())


def test_the_walk_finds_a_route_that_goes_round_the_gate(differences, monkeypatch):
    monkeypatch.setitem(rights.ROUTES, "leak", Right(VIEWER, NOWHERE))

    def extend(app, home):
        app.server.add_url_rule(
            "/leak/<which>", "leak", lambda which: gapminer.open_study(which, home).name
        )

    assert differences("editor", extend=extend) == {"leak"}


def test_a_route_or_callback_that_forgets_its_study_cannot_open_one(
    app, home, secret, client_of, monkeypatch
):
    context = Context(Home(home), None, "/", None)

    @needs(VIEWER)
    def opens(uid):
        return context.study(uid).snapshot().header.name

    app.server.add_url_rule("/later/<uid>", "later", opens)
    app.callback(Output("later", "data"), Input("which", "data"))(opens)
    monkeypatch.setitem(rights.ROUTES, "later", Right(VIEWER, None))
    owner, uid = client_of("owner"), secret.handle.uid
    assert owner.get(f"/later/{uid}").status_code == 403
    body = call(app, "tests.opens", {"which": uid})
    assert owner.post(rights.DISPATCH, json=body).status_code == 400
    monkeypatch.setitem(rights.ROUTES, "later", Right(VIEWER, NOWHERE))
    assert "no such study" in owner.get(f"/later/{uid}").json["error"]


def test_a_callback_that_is_shaped_oddly_or_names_two_studies_is_refused(
    app, study, secret, client_of
):
    editor = client_of("editor")
    mine, theirs = (page_store(each.handle.uid) for each in (study, secret))
    body = call(app, "review.show", {"page": mine})
    assert "Review of cache" in editor.post(rights.DISPATCH, json=body).text
    (revision,), (page,) = body["inputs"], body["state"]
    hidden = {**page, "value": theirs}
    for odd in (
        {"state": [page, hidden]},
        {"state": [hidden, page]},
        {"inputs": [page], "state": [{**hidden, "id": "other"}]},
        {"inputs": [page, hidden], "state": []},
        {"inputs": [], "state": [page, hidden]},
        {"inputs": {"0": revision}},
        {"state": [[hidden]]},
        {"state": [{**page, "value": {"study": [secret.handle.uid]}}]},
        {"state": [{**page, "value": secret.handle.uid}]},
        {"state": None},
    ):
        assert editor.post(rights.DISPATCH, json=body | odd).status_code == 400, odd
    for unread in ({"json": body | {"streamDownlink": {}}}, {"json": [body]}, {"data": "[" * 9999}):
        response = editor.post(rights.DISPATCH, content_type="application/json", **unread)
        assert response.status_code == 403
    as_a_poll = editor.post(f"{rights.DISPATCH}?cacheKey=x", json=body | {"state": [hidden]})
    assert as_a_poll.status_code == 404


def test_an_action_is_about_the_one_study_that_its_view_gets(study, secret, client_of):
    editor, mine, theirs = client_of("editor"), study.handle.uid, secret.handle.uid
    twice = f'{{"study": "{mine}", "archived": true, "study": "{theirs}"}}'
    assert editor.post("/_actions/archive", data=twice).status_code == 404
    for odd, status in (([theirs], 400), (None, 400), (f"{theirs}\0", 404), ("\ud800", 404)):
        act(editor, "archive", status, study=odd, archived=True)
    answer = editor.post(f"/_answers/{mine}/levels", json={"study": theirs, "uid": theirs})
    assert answer.json == editor.post(f"/_answers/{mine}/levels", json={}).json
    assert gapminer.list_studies(archived=True) == []


@pytest.mark.usefixtures("setup")
def test_a_name_leads_to_the_study_that_the_user_can_see(home):
    Accounts(Home(home).database).add("owner", "editor", PASSWORD)
    Accounts(Home(home).database).add("other", "editor", PASSWORD)
    gapminer.create_study("plan", runs(3)).rename("old plan")
    hidden = gapminer.create_study("plan", runs(5), members={"owner": "editor"})
    client = gapminer.create_app(home).server.test_client()

    def rows(user):
        client.post("/sign-in", data={"name": user, "password": PASSWORD})
        return len(client.get("/files/studies/plan/rows.csv", buffered=True).text.splitlines()) - 1

    assert (rows("owner"), rows("other")) == (5, 3)
    hidden.rename("new plan")
    assert (rows("owner"), rows("other")) == (5, 3)


def test_a_private_upload_is_in_nobodys_way(client_of):
    def upload(user, query, status=201):
        response = client_of(user).post(f"/files/studies?filename=bid.csv&{query}", data=TABLE)
        assert response.status_code == status
        return response.json.get("url", "//").split("/")[2]

    upload("editor", "private=yes", 400)
    assert gapminer.list_studies() == []
    hidden = gapminer.open_study(upload("editor", "private=true"))
    assert (hidden.private, hidden.members()) == (True, {"editor": "editor"})
    assert upload("admin", "") == "bid"


def test_a_name_that_a_private_study_holds_is_refused_without_a_word_of_it(
    study, secret, client_of
):
    refusal = act(
        client_of("editor"), "rename", 400, study=study.handle.uid, name=NAME, seen="cache"
    )
    assert refusal == {"error": f"The name {NAME!r} is not available; choose another."}


def test_a_follower_is_polled_by_its_starter_for_as_long_as_they_are_a_member(
    app, secret, client_of
):
    viewer, owner = client_of("viewer"), client_of("owner")
    body = call(app, "jobs.follow", {"follow": 1, "page": page_store(secret.handle.uid)})
    ticket, poll = viewer.post(rights.DISPATCH, json=body).json, call(app, "jobs.follow", {})

    def polled(client, **changed):
        return client.post(rights.DISPATCH, json=poll, query_string=ticket | changed)

    try:
        assert wait_for(lambda: "Waiting for a worker" in polled(viewer).text)
        bare = ticket["cacheKey"].split(".", 2)[2]
        refused = [polled(owner), polled(viewer, cacheKey=bare), polled(viewer, job="another")]
        secret.remove_member("viewer")
        assert [each.status_code for each in (*refused, polled(viewer))] == [404] * 4
    finally:
        queue = Queue(secret.handle.home.database)
        queue.cancel(queue.active(secret.handle.uid)[0].id)
