"""The Subspaces page."""

import re

from playwright.sync_api import expect

from tests.browser.audit import audit

LABELS = ["X", "Y", "month", "day"]


def test_mine_zoom_tour_and_search(server, visit, data):
    study = server.create("fires", data("forestfires.csv"), minimize="area", labels=LABELS)
    tab = visit(server.address(study, "subspaces"))
    with server.worker_held():
        tab.press("Make the map now")
        tab.press("Cancel")
        tab.told("Cancelled")
    tab.press("Make the map")
    tab.told("Mapped 247 subspaces")
    expect(tab("[data-city]")).to_have_count(247)
    expect(tab("#detail p")).to_contain_text("with wind")
    tab("[data-column=wind]").click()
    expect(tab("#city-count")).to_have_text("127 of 247")
    tab("[data-column=wind]").click()
    expect(tab("[data-city].filtered")).to_have_count(127)
    tab("[data-column=wind]").click()
    tab("#subspaces-shade").select_option("area")
    expect(tab("#map .legend")).to_contain_text("Explains area")

    tab("[data-city='246']").dblclick()  # The one with all eight columns.
    expect(tab("#detail h3")).to_contain_text("Province")
    expect(tab(".fans")).to_be_hidden()
    tab.press("FFMC, DMC, DC, ISI, RH, wind")
    expect(tab(".fans")).to_be_visible()
    expect(tab("#detail .own")).to_have_text("FFMCDMCDCISIRHwind")
    tab("#subspaces-dots").select_option("day")
    expect(tab("#detail .legend span")).to_have_count(7)
    tab.press("Start here")
    tab("label:text-is('Countries')").click()
    tab.press("DC, temp")
    tab.press("End here")
    expect(tab("#tour-step")).to_contain_text("The start")
    held = set(tab("#detail .own li").all_inner_texts())
    tab.press("Next")
    expect(tab("#tour-step")).to_contain_text("Step 1 of")
    changed = re.findall(r"\w+", " ".join(tab("#tour-step span").all_inner_texts()))
    now = set(tab("#detail .own li").all_inner_texts())
    assert held ^ now == set(changed) - {"Added", "Dropped"} != set()
    expect(tab(".route .sea")).not_to_have_count(0)
    tab("label:text-is('Flight')").click()
    expect(tab.page).to_have_url(re.compile("by=air"))
    tab.page.reload()
    expect(tab("#tour-step")).to_contain_text("2 cities")
    tab.press("Play")
    expect(tab("#tour-step")).to_contain_text(
        "by air. Added temp. Dropped FFMC, DMC, ISI, RH, wind"
    )
    expect(tab("#detail .picture")).to_have_attribute("aria-label", "The rows in DC, temp")
    expect(tab("#tour canvas")).to_have_count(2)

    audit(tab)

    tab.press("Search this subspace")
    tab.drawn()
    expect(tab(".chip")).to_have_text("vary DC, temp")
    expect(tab("#proposals button")).to_have_count(5)
    batch, rest = study.pending(), ["FFMC", "DMC", "ISI", "RH", "wind", "rain"]
    assert batch[["DC", "temp"]].value_counts().max() == 1
    assert len(batch[rest].merge(study.front()[rest].drop_duplicates())) == 5


def test_two_columns_get_an_explanation(server, visit, runs):
    tab = visit(server.address(server.create("two", runs[["width", "rate"]]), "subspaces"))
    expect(tab("#map")).to_contain_text("with 2 columns to vary there is nothing to compare")
    tab.press("Make the map")
    tab.told("give it three or more")
