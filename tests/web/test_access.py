"""Every route and callback that the app has, tried by those who should not get everywhere."""

import re
from urllib.parse import urlsplit

import pytest
from dash import Input, Output, State

import gapminer
from gapminer.callbacks.actions import action_on
from gapminer.callbacks.needs import PAGE_ADDRESS, PAGE_STORE, needs
from gapminer.studies.team import tokens
from gapminer.web import access, rights
from tests.people import act
from tests.web.walking import call, callbacks, page_store, route_rights

# Written out, so that opening anything further takes a change here as well as in the app.
OPEN = """_dash_assets.static code.fingerprinted code.vendor /_favicon.ico health signin.form
signin.submit oidc.begin oidc.finish"""
VIEWER_MAY_POST = "answers.answer actions.comment actions.change_password actions.sign_out"
VIEWER_CALLBACKS = """shell.route shell.show_focus shell.lead_on shell.leave shell.query jobs.poll
jobs.follow data.show data.offer data.describe data.show_checkup data.rows review.show discover.draw
data.show_list data.show_knowledge
discover.select discover.learn discover.open_trust discover.open_more discover.draw_more
discover.show_settings
members.show"""
REFUSALS = (401, 403)


@pytest.fixture
def app(home, study):
    provider = 'issuer = "http://127.0.0.1:1"\nclient_id = "id"\nclient_secret = "secret"'
    (home / "gapminer.toml").write_text(f"[oidc]\n{provider}\n")
    return gapminer.create_app(home)


def routes(app, secret):
    """The name, the method and an address of each."""
    for rule in app.server.url_map.iter_rules():
        values = {"secret": secret, "name": "cache", "part": "rows", "format": "csv"}
        path = re.sub(r"<(?:\w+:)?(\w+)>", lambda found, v=values: v.get(found[1], "x"), rule.rule)
        for method in rule.methods - {"HEAD", "OPTIONS"}:
            yield access.route_name(rule.endpoint, "/"), method, path


def reached(app, client, secret="link_wrong", **others):
    found = set()
    for name, method, path in routes(app, secret):
        if name in OPEN.split() or name == "actions.sign_out":
            continue
        response = client.open(path, method=method, json={}, **others)
        if response.status_code not in REFUSALS and "was revoked" not in response.text:
            found.add((name, method))
    for output, name in callbacks(app).items():
        body = {"output": output, "outputs": [], "inputs": [], "changedPropIds": []}
        if client.post(rights.DISPATCH, json=body, **others).status_code not in REFUSALS:
            found.add((name, "CALLBACK"))
    return found


def test_the_rights_name_exactly_what_the_app_has(app):
    unused = {"static", "/_reload-hash"}  # Flask's and Dash's own, refused to everyone.
    granted, named = route_rights(app), callbacks(app)
    assert {name for name, _, _ in routes(app, "")} - unused == granted.keys()
    assert rights.ROUTES.keys() == {name for name in granted if not name.startswith("actions.")}
    assert len(set(named.values())) == len(named)  # or the lists above could hide one
    places = {name: rights.of_callback(app.callback_map[o]).study_in for o, name in named.items()}
    assert {n: p for n, p in places.items() if p != PAGE_STORE} == {"shell.route": PAGE_ADDRESS}
    for_users = {n for n, right in granted.items() if right.role in ("viewer", "editor", "admin")}
    assert {n for n, right in granted.items() if right.study_in} == for_users - {rights.DISPATCH}
    assert {n for n, right in granted.items() if right.role == rights.ANYONE} == {*OPEN.split()}


def test_nobody_reaches_anything(app, accounts):
    assert reached(app, app.server.test_client()) == set()


def test_a_link_holder_reaches_one_review_and_a_rig_its_api(app, accounts, study):
    link, rig = (tokens.grant(study.handle, kind, "x", None) for kind in (tokens.LINK, tokens.RIG))
    client = app.server.test_client()
    assert client.get(f"/shared/{link}").headers.get("Set-Cookie") is None
    as_link = reached(app, client, link, headers={"Authorization": f"Bearer {link}"})
    assert as_link == {("reports.shared", "GET")}
    as_rig = reached(app, client, rig, headers={"Authorization": f"Bearer {rig}"})
    assert {name.partition(".")[0] for name, _ in as_rig} == {"api"}


def test_a_viewer_reads_and_comments_and_nothing_else(app, client_of, study):
    revision = study.handle.snapshot().header.revision
    found = reached(app, client_of("viewer"))
    assert {name for name, way in found if way == "CALLBACK"} == {*VIEWER_CALLBACKS.split()}
    writes = {name for name, way in found if way not in ("GET", "CALLBACK")}
    assert writes | {"actions.sign_out"} == {*VIEWER_MAY_POST.split()}
    assert ("files.download", "GET") in found
    assert study.handle.snapshot().header.revision == revision


def test_an_editor_lacks_only_people_and_rigs(app, client_of):
    lacks = reached(app, client_of("admin")) - reached(app, client_of("editor"))
    expected = "add_rig remove_rig add_user set_role set_password remove_user"
    assert {name.removeprefix("actions.") for name, _ in lacks} == {*expected.split()}


def test_a_route_that_nobody_listed_is_refused_to_an_admin(app, client_of):
    app.server.add_url_rule("/later", "later", lambda: "secret")
    assert client_of("admin").get("/later").status_code == 403


@pytest.mark.parametrize(("declare", "status"), [(lambda f: f, 403), (needs("admin"), 200)])
def test_a_callback_or_action_is_refused_to_an_admin_until_it_declares_its_right(
    app, client_of, study, declare, status
):
    @app.callback(Output("later", "data"), Input("which", "data"), State("page", "data"))
    @declare
    def later(which, page):
        return "secret"

    @action_on(app)
    @declare
    def latest(study):
        return {}

    admin, uid = client_of("admin"), study.handle.uid
    body = call(app, "tests.later", {"page": page_store(uid)})
    assert admin.post(rights.DISPATCH, json=body).status_code == status
    act(admin, "latest", status, study=uid)


def test_a_page_cannot_open_a_handler_to_those_who_have_not_signed_in():
    with pytest.raises(ValueError, match="not 'anyone'"):
        needs(rights.ANYONE)


def test_a_link_expires_and_can_be_revoked(app, client_of, study, monkeypatch):
    editor, anyone, uid = client_of("editor"), app.server.test_client(), study.handle.uid
    first, second = (
        urlsplit(act(editor, "share", study=uid, label=label, days=2)["secret"]).path
        for label in ("the board", "a guest")
    )
    assert "Review of cache" in anyone.get(first).text
    made = tokens.Tokens(study.handle.home.database).of_study(tokens.LINK, uid)
    act(editor, "unshare", study=uid, id=made[0].id)
    assert (anyone.get(first).status_code, anyone.get(second).status_code) == (404, 200)
    monkeypatch.setattr(tokens.time, "time", lambda: made[1].created_at + 2 * 86_400 + 1)
    assert anyone.get(second).status_code == 404
