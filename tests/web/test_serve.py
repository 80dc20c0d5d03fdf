"""`gapminer serve` up to where it would run; tests/packaging runs it for real."""

import socket
from contextlib import nullcontext

import pytest

import gapminer
from gapminer import cli, server
from tests.studies.samples import runs


@pytest.fixture
def serve(monkeypatch, capsys):
    monkeypatch.setattr(server, "run", lambda *_: None)
    monkeypatch.setattr(server, "supervised", lambda *_: nullcontext())
    monkeypatch.setattr(server.signal, "signal", lambda *_: None)
    monkeypatch.setattr(server.logging, "basicConfig", lambda **_: None)

    def run(*arguments):
        with pytest.raises(SystemExit) as end:
            cli.main(["serve", "--port", "0", *map(str, arguments)])
        return end.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def file(tmp_path):
    runs().to_csv(tmp_path / "my runs.csv", index=False)
    return tmp_path / "my runs.csv"


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "192.0.2.1", "localhost.example"])
def test_another_host_is_refused_before_anything_is_bound(serve, monkeypatch, host):
    monkeypatch.setattr(socket, "create_server", lambda *_, **__: pytest.fail("It tried to bind."))
    status, _, errors = serve("--host", host)
    assert (status, errors.count("\n")) == (1, 1)
    assert "no logins" in errors


def test_a_port_in_use_is_one_line_and_makes_no_study(serve, file):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        status, _, errors = serve(file, "--port", port)
    assert (status, errors.count("\n")) == (1, 1)
    assert f"port {port} " in errors
    assert "--port" in errors
    assert gapminer.list_studies() == []


def test_a_file_makes_one_study_until_its_content_changes(serve, file):
    assert "/studies/my%20runs/trials\n" in serve(file)[1]
    gapminer.open_study("my runs").append(runs(2, seed=1))
    assert "/x/studies/my%20runs/trials\n" in serve(file, "--url-prefix", "x")[1]
    assert gapminer.list_studies() == ["my runs"]
    runs(13).to_csv(file, index=False)
    assert "/studies/my%20runs-2/trials\n" in serve(file)[1]


def test_a_missing_file_is_one_line(serve, tmp_path):
    status, output, errors = serve(tmp_path / "absent.csv")
    assert (status, output, errors.count("\n")) == (1, "", 1)
    assert "absent.csv" in errors
