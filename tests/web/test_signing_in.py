import pytest

import gapminer
from gapminer.studies.team import throttle
from tests.people import PASSWORD, act

PAGE = {"Accept": "text/html"}


def sign_in(client, name, password=PASSWORD, after=""):
    return client.post(
        "/sign-in", data={"name": name, "password": password}, query_string={"next": after}
    )


def test_alone_on_loopback_there_is_no_login_until_a_user_exists(app):
    client = app.server.test_client()
    assert client.get("/_dash-layout").status_code == 200
    assert client.get("/_dash-layout", headers={"X-Forwarded-For": "192.0.2.1"}).status_code == 401
    assert client.get("/_dash-layout", environ_base={"REMOTE_ADDR": "192.0.2.1"}).status_code == 401
    assert (
        "role of admin"
        in act(client, "add_user", 400, name="a", role="viewer", password=PASSWORD)["error"]
    )
    act(client, "add_user", name="a", role="admin", password=PASSWORD)
    assert client.get("/_dash-layout").status_code == 401


def test_a_server_with_a_name_always_asks(home):
    client = gapminer.create_app(home, hosts=["lab.example"]).server.test_client()
    for host, status in (("lab.example", 401), ("localhost", 401), ("other.example", 403)):
        assert client.get("/_dash-layout", headers={"Host": host}).status_code == status


@pytest.mark.usefixtures("setup")
def test_signing_in_leads_back_to_the_page_and_signing_out_ends_a_copied_cookie(app, accounts):
    client, wanted = app.server.test_client(), "/studies/a%20b/levels?target=x"
    asked = client.get(wanted, headers=PAGE)
    admitted = client.post(asked.location, data={"name": "VIEWER", "password": PASSWORD})
    assert admitted.location == wanted
    cookie = admitted.headers["Set-Cookie"]
    assert all(flag in cookie for flag in ("HttpOnly", "SameSite=Lax"))
    copy, copied = app.server.test_client(use_cookies=False), {"Cookie": cookie.partition(";")[0]}
    assert copy.get("/_dash-layout", headers=copied).status_code == 200
    act(client, "sign_out")
    assert copy.get("/_dash-layout", headers=copied).status_code == 401


def test_signing_in_never_leads_to_another_site(app, accounts):
    for after in ("//other.example", "http://other.example/", "/\\other.example", "/studies/../x"):
        assert sign_in(app.server.test_client(), "viewer", after=after).location == "/"


@pytest.mark.usefixtures("setup")
def test_guesses_are_throttled_and_do_not_tell_which_names_exist(app, accounts, monkeypatch):
    client = app.server.test_client()
    unknown = sign_in(client, "<b>nobody\0", "wrong")
    assert "<b>" not in unknown.text
    for _ in range(throttle.MOST_FOR_A_NAME):
        wrong = sign_in(client, "editor", "wrong")
        assert (wrong.status_code, unknown.status_code) == (401, 401)
    assert all("name or the password is wrong" in each.text for each in (wrong, unknown))
    assert sign_in(client, "editor").status_code == 429
    assert sign_in(client, "viewer").status_code == 303
    monkeypatch.setattr(throttle, "WINDOW_SECONDS", 0)
    assert sign_in(client, "editor").status_code == 303


def test_changes_to_an_account_hold_from_its_next_request(client_of, study):
    admin, editor, viewer = map(client_of, ("admin", "editor", "viewer"))
    act(editor, "shortlist", study=study.handle.uid, ids=[1])
    act(admin, "set_role", name="editor", role="viewer")
    act(editor, "shortlist", 403, study=study.handle.uid, ids=[2])
    act(admin, "remove_user", name="editor")
    act(admin, "set_password", name="viewer", password="another long one")
    assert [each.get("/_dash-layout").status_code for each in (editor, viewer)] == [401, 401]
    assert "your own account" in act(admin, "set_role", 400, name="Admin", role="none")["error"]


def test_ones_own_password_changes_only_with_the_present_one(client_of):
    viewer = client_of("viewer")
    act(viewer, "change_password", 400, current="wrong", password="another long one")
    assert "short" in act(viewer, "change_password", 400, current=PASSWORD, password="a")["error"]
    act(viewer, "change_password", current=PASSWORD, password="another long one")
    assert sign_in(viewer, "viewer").status_code == 401
    assert sign_in(viewer, "viewer", "another long one").status_code == 303


def test_no_secret_is_stored_as_it_is(client_of, study, home):
    secret = act(client_of("admin"), "add_rig", study=study.handle.uid, label="bench")["secret"]
    stored = b"".join(file.read_bytes() for file in home.glob("gapminer.db*"))
    assert b"bench" in stored
    assert secret.encode() not in stored
    assert PASSWORD.encode() not in stored


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("urll = 'x'", "no setting 'urll'"),
        ("url = 'lab'", "url in .* is not valid"),
        ("redis = 'redis://127.0.0.1:1'", "cannot share SQLite"),
        ("[oidc]\nissuer = 'https://login.example'", "oidc.client_id .* is missing"),
        ("url = ", "not valid TOML"),
    ],
)
def test_a_mistake_in_the_settings_stops_the_start(home, text, message):
    home.mkdir()
    (home / "gapminer.toml").write_text(text)
    with pytest.raises(gapminer.GapMinerError, match=message):
        gapminer.create_app(home)
