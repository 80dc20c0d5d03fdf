import os
import shutil

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.serving import Server
from tests.browser.tab import Tab
from tests.support import require

# Only keeps a broken test from hanging: a first search compiles its kernel.
PATIENCE_MILLISECONDS = 1000 * int(os.environ.get("GAPMINER_TEST_PATIENCE", 120))
_QUIET = "background-networking", "component-update", "sync", "quic"


@pytest.fixture(scope="package")
def browser():
    # The shell draws the same pages, without the cost of a browser's own window.
    chromium = shutil.which("chromium-headless-shell") or shutil.which("chromium")
    require(chromium, "Chromium is not installed")
    expect.set_options(timeout=PATIENCE_MILLISECONDS)
    with sync_playwright() as playwright:
        arguments = [*(f"--disable-{each}" for each in _QUIET), "--no-first-run"]
        yield playwright.chromium.launch(executable_path=chromium, args=arguments)


@pytest.fixture(scope="package")
def context(browser):
    """Shared, so that Plotly and the grid are fetched and compiled once."""
    context = browser.new_context(viewport={"width": 1440, "height": 900})
    context.set_default_timeout(PATIENCE_MILLISECONDS)
    return context


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("served") / "home") as server:
        yield server
    assert "Traceback" not in server.log.read_text()


@pytest.fixture
def faults():
    """Console errors, page errors and requests to other origins. Any one fails the test."""
    found = []
    yield found
    assert not found


@pytest.fixture
def visit(context, faults):
    def open_tab(address):
        tab = Tab(context.new_page(), "/".join(address.split("/")[:3]) + "/", faults)
        tab.page.goto(address)
        return tab

    yield open_tab
    for page in context.pages:
        page.close()


@pytest.fixture
def runs():
    """Forty rows, with a parameter of each kind."""
    rng = np.random.default_rng(0)
    table = pd.DataFrame(
        {
            "width": rng.uniform(1, 9, 40).round(2),
            "rate": (10 ** rng.uniform(-4, 0, 40)).round(6),
            "threads": rng.choice([1, 2, 8, 32], 40),
            "policy": rng.choice(["arc", "fifo", "lru"], 40),
        }
    )
    speed = table.width * np.log2(2 * table.threads) + 5 * (table.policy == "arc")
    return table.assign(speed=speed, cost=table.width + np.log10(table.rate) + 5)
