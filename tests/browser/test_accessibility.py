"""Every page with long names at 1280 x 720: axe in both themes, and no sideways scroll."""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from gapminer.callbacks.pages import PAGES
from tests.browser.audit import audit
from tests.browser.conftest import PATIENCE_MILLISECONDS
from tests.browser.serving import Server
from tests.browser.tab import Tab
from tests.people import PASSWORD, add_people

# What shows that a page has its content. Mining is slow, so test_subspaces.py audits the full map.
DRAWN = {
    "data": "#rows .ag-row",
    "trials": "main tbody tr",
    "discover": "#learning .point",
    "levels": "#configurations tbody tr",
    "subspaces": "#map button",
    "projection": "#scatter canvas",
    "navigate": "#scatter canvas",
}


def mixtures():
    rng = np.random.default_rng(0)
    parts = ("Pigment", "Ground Limestone Filler", "Binder", "Water", "Dispersant", "Thickener")
    names = [f"{part} (component {n})(kg in a m^3 of wet paint)" for n, part in enumerate(parts)]
    table = pd.DataFrame(rng.uniform(10, 900, (40, len(names))).round(1), columns=names)
    table["Resin family"] = rng.choice(["acrylic", "alkyd", "polyurethane"], 40)
    gloss = table[names[0]] / 20 + table[names[2]] / 30 + rng.normal(0, 1, 40)
    return table.assign(**{"Specular gloss after seven days (GU, at 60 degrees)": gloss.round(1)})


@pytest.fixture(scope="module")
def served(browser, tmp_path_factory):
    server, table = Server(tmp_path_factory.mktemp("axe") / "home", "--processes", "1"), mixtures()
    add_people(server.home)
    with server:
        study = server.create("paint", table, maximize=table.columns[-1])
        first, second, *_ = study.propose(5, "random")["trial"]
        study.record({"trial": first, table.columns[-1]: 75.0})
        study.fail([second])
        context = browser.new_context(viewport={"width": 1280, "height": 720})
        context.set_default_timeout(PATIENCE_MILLISECONDS)
        yield server, study, context
        context.close()
    assert "Traceback" not in server.log.read_text()


@pytest.fixture
def tab(served, faults):
    server, _, context = served
    if not context.cookies():
        signed = {"name": "admin", "password": PASSWORD}
        assert context.request.post(f"{server.url}sign-in", form=signed).ok
    tab = Tab(context.new_page(), server.url, faults)
    yield tab
    tab.page.close()


def settled(tab, sign):
    expect(tab(sign).first).to_be_visible()
    expect(tab("#job:visible, [aria-busy=true]")).to_have_count(0)
    expect(tab("main").get_by_text("Loading…").locator("visible=true")).to_have_count(0)
    tab.settle()
    return tab


@pytest.mark.parametrize("page", PAGES)
def test_a_page_of_a_study(served, tab, page):
    server, study, _ = served
    tab.page.goto(server.address(study, page))
    settled(tab, DRAWN.get(page, "main :is(h1, h2)"))
    if page == "discover":
        tab.more()("summary:has-text('Budget and')").click()
        tab("#exploring > summary").click()
    audit(tab)


@pytest.mark.parametrize("path", ["", "people"], ids=["home", "people"])
def test_a_page_outside_the_studies(served, tab, path):
    tab.page.goto(served[0].url + path)
    audit(settled(tab, "main tbody tr"))


def test_the_report(served, tab):
    report = tab.page.request.get(f"{served[0].url}files/studies/paint/report.html")
    assert report.ok
    tab.page.set_content(report.text())
    audit(settled(tab, "h1"))


def test_the_page_for_signing_in_and_that_a_fault_is_found(served, tab):
    server, _, context = served
    context.clear_cookies()
    tab.page.goto(server.url)
    audit(settled(tab, "form"))
    tab("form").evaluate("(form) => form.append(document.createElement('input'))")
    with pytest.raises(AssertionError, match="label: <input>"):
        audit(tab)
