import io
from pathlib import Path

import gapminer


def test_users_are_managed_from_the_command_line(cli, monkeypatch):
    def with_password(line, password="a long pass phrase\n", status=0):
        monkeypatch.setattr("sys.stdin", io.StringIO(password))
        return cli(line, status)

    assert "too short" in with_password("user add one", "short\n", 1).err
    assert with_password("user add one").out == "Added one as admin.\n"
    assert with_password("user add two").out == "Added two as viewer.\n"
    assert "already" in with_password("user add TWO", status=1).err
    with_password("user password two")
    cli("user role two editor")
    cli("user remove one")
    assert cli("user list").out.split()[-3:] == ["two", "editor", "password"]
    assert "--last" in cli("user remove two", 1).err


def test_tokens_are_made_listed_and_revoked(cli, study):
    link = cli("token add cache board --link").out.strip()
    client = gapminer.create_app().server.test_client()
    assert client.get(link).status_code == 200
    cli(f"token revoke cache {cli('token list cache').out.splitlines()[-1].split()[0]}")
    assert client.get(link).status_code == 404


def test_a_study_is_renamed_archived_reported_and_backed_up(cli, study):
    cli("rename cache store")
    cli("archive store")
    assert (cli("list").out, cli("list --archived").out) == ("", "store\n")
    cli("archive store --undo")
    cli("report store")
    assert "Review of store" in Path("store-report.html").read_text(encoding="utf-8")
    assert "Cannot write" in cli("report store -o absent/report.html", 1).err
    assert "Saved 1 study" in cli("backup all.zip").out
    cli("restore all.zip --home second")
    assert gapminer.list_studies("second") == ["store"]
