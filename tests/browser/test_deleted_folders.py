"""A page that follows a job while the server's disposable folders are deleted."""

import shutil

from playwright.sync_api import expect

from tests.browser.test_trials import gated, statuses
from tests.support import wait_for


def test_a_page_follows_its_job_to_the_end(server, visit):
    study = gated(server, "cleared")
    tab = visit(server.address(study)).drawn()
    tab.press("Run all")
    expect(tab("#job-message")).to_contain_text("1 of 3 done")
    for name in ("cache", "indexes", "followers"):
        shutil.rmtree(server.home / name, ignore_errors=True)
    wait_for((server.home / "followers" / "ready").exists)
    (server.home / "cleared").touch()
    expect(tab("#job")).to_be_hidden()
    assert statuses(study) == ["measured"] * 3
    assert "Traceback" not in server.log.read_text()
