"""A page loads its own code when it is opened, and a browser keeps that."""

import re

from playwright.sync_api import expect

from tests.web.pages import plain

_SENT = """() => performance.getEntriesByType("resource")
  .filter((each) => each.name.includes("/_code/")).map((each) => each.transferSize)"""
_HEAVY = re.compile(r"plotly|ag_grid|polyfill|assets/(discover|levels)/")


def heavy(tab):
    return {found[0] for address in tab.requests if (found := _HEAVY.search(plain(address)))}


def test_libraries_come_with_the_page_that_uses_them_and_only_once(server, visit, runs):
    study = server.create("lazily", runs[:4], maximize="speed")
    tab = visit(server.address(study, "trials"))
    expect(tab("#trials-primary")).to_be_visible()
    assert heavy(tab) == set()

    tab("#pages a:text-is('Discover')").click()
    expect(tab.drawn()("#overview .point").first).to_be_attached()
    assert heavy(tab) == {"plotly", "assets/discover/"}
    assert not [address for address in tab.requests if "_dash-component-suites" in address]

    tab.page.reload()
    expect(tab.drawn()("#overview .point").first).to_be_attached()
    sent = tab.page.evaluate(_SENT)
    assert len(sent) > 20
    assert sum(sent) == 0

    tab("#pages a:text-is('Data')").click()
    expect(tab("#rows .ag-row").first).to_be_attached()
    assert "ag_grid" in heavy(tab)


def test_a_tab_that_was_open_through_an_upgrade_loads_the_new_code(server, visit, runs, faults):
    study = server.create("upgraded", runs[:4], maximize="speed")
    tab = visit(server.address(study, "trials"))
    expect(tab("#trials-primary")).to_be_visible()
    tab.page.evaluate("window.old = true")
    tab.page.route("**/levels/page.mjs", lambda route: route.fulfill(status=404), times=1)
    tab("#exploring summary").click()
    tab("#pages a:text-is('Levels')").click()
    expect(tab("#levels-search")).to_be_attached()
    assert tab.page.evaluate("[window.old, 'levels' in dash_clientside]") == [None, True]
    assert "404" in faults.pop()
