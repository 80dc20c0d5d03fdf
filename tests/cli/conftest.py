import shlex
import signal
from types import SimpleNamespace

import pytest

from gapminer.cli import main
from tests.studies.samples import runs


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command line in this process, in a folder that holds runs.csv."""
    monkeypatch.chdir(tmp_path)
    runs().to_csv("runs.csv", index=False)
    usual = signal.getsignal(signal.SIGTERM)

    def run(line, status=0):
        with pytest.raises(SystemExit) as ending:
            main(shlex.split(line))
        out, err = capsys.readouterr()
        assert ending.value.code == status, err
        return SimpleNamespace(out=out, err=err)

    yield run
    signal.signal(signal.SIGTERM, usual)
