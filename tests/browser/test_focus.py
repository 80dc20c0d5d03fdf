"""The focus, and the view in the address."""

import re

from playwright.sync_api import expect

from tests.support import wait_for


def test_a_brush_confines_the_search_in_its_own_tab_and_a_link_restores_it(server, visit, runs):
    study = server.create("brushed", runs, maximize="speed", minimize="cost")
    other = visit(server.address(study)).drawn()
    tab = visit(server.address(study)).drawn().trained()
    tab.brush("width", 0.3, 0.6)
    expect(tab(".chip")).to_contain_text("width: ")
    low, high = map(float, re.findall(r"[\d.]+", tab(".chip").inner_text()))
    inside = runs.width.between(low, high).sum()
    expect(tab("#shown-count")).to_have_text(f"Showing {inside} of 40 rows.")
    expect(tab("#editor canvas")).to_have_attribute("data-lines", str(inside))
    tab.more()("#strategy").select_option("random")
    tab.search(8)
    assert study.pending().width.between(low, high).all()

    tab("#target").select_option("cost")
    tab("#per").select_option("speed")
    tab("#intervals").select_option("3")
    expect(tab("#show-measured input")).to_have_count(3)
    tab("#show-measured input").last.uncheck()
    tab.label("Shown rows").check()
    tab("#results-y").select_option("cost")
    tab("#results-x").select_option("speed")
    tab.proposal(43).click()
    expect(tab("#selected-name")).to_have_text("Trial 43, proposed")
    tab.value("width").fill("5.55")
    tab.value("width").press("Enter")
    expect(tab.page).to_have_url(re.compile("5.55"))
    tab.settle()

    def view():
        controls = tab(":is(.controls, .results-panel, #editor) :is(input, select)")
        texts = tab(".chip, #shown-count, #selected-name, #editor output, #scree").all_inner_texts()
        return controls.evaluate_all("(all) => all.map((e) => [e.value, e.checked])"), texts

    before = view()
    tab.page.reload()
    tab.drawn().trained()
    assert view() == before
    expect(tab(".brush rect")).to_have_count(1)

    expect(other("#proposals button")).to_have_count(8)
    expect(other("#shown-count")).to_have_text("Showing all 40 rows.")
    expect(other.more()("#target")).to_have_value("speed")
    expect(other("#selected-name")).to_have_text("Trial 41, proposed")
    assert "?" not in other.page.url
    other.page.close()

    tab("#pages a:has-text('Data')").click()
    expect(tab("#row-count")).to_have_text(f"{inside} of 40 rows")
    expect(tab("#onward")).to_have_attribute("href", re.compile("focus="))
    tab(".chip").click()
    expect(tab("#row-count")).to_have_text("40 rows")
    wait_for(lambda: "focus" not in tab.page.evaluate("location.href"))
