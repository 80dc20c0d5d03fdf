"""The bar, and what Discover leaves for later."""

import json
import re
from urllib.parse import quote

from playwright.sync_api import expect

_OUTSIDE = """(parts) => parts.filter((part) => {
  const { left, right } = part.getBoundingClientRect();
  return part.checkVisibility() && (left < 0 || right > innerWidth);
}).map((part) => part.outerHTML)"""


def test_the_bar_works_by_keyboard_fits_a_phone_and_leaves_an_error_behind(server, visit, runs):
    study = server.create("a study whose name is longer than a phone is wide", runs[:4])
    focus = quote(json.dumps({"ranges": {"width": [1, 9]}}))
    tab = visit(server.address(study, "data", f"?focus={focus}"))
    keys = tab.page.keyboard
    pages = ["Data", "Trials", "Discover", "Explore", "Review"]
    expect(tab("#pages > a, #pages summary")).to_have_text(pages)
    keys.press("Tab")
    expect(tab("#skip")).to_be_focused()
    keys.press("Enter")
    expect(tab("main")).to_be_focused()

    tab("#constraint").fill("nonsense <")
    keys.press("Enter")
    expect(tab(".notice.danger")).to_be_visible()
    expect(tab(".chip")).to_be_visible()
    tab("#exploring summary").press("ArrowUp")
    expect(tab("#exploring a:focus")).to_have_text("Navigate")
    keys.press("Escape")
    expect(tab("#exploring summary")).to_be_focused()
    expect(tab("#exploring a").first).to_be_hidden()
    keys.press("ArrowDown")
    keys.press("Enter")
    expect(tab.page).to_have_url(re.compile(r"/levels\?.*focus="))
    expect(tab("#exploring summary")).to_have_text("Explore: Levels")
    expect(tab("#pages [aria-current=page]")).to_have_text("Levels")
    expect(tab(".notice.danger")).to_have_count(0)

    tab.page.set_viewport_size({"width": 390, "height": 720})
    tab("#exploring summary").click()
    assert not tab(".bar :is(a, button, summary, h1, .menu)").evaluate_all(_OUTSIDE)


def test_discover_builds_more_when_asked_and_a_filter_starts_from_what_it_keeps(
    server, visit, runs
):
    study = server.create("folded", runs[:4], maximize="speed", space={"threads": [1, 2, 8, 32]})
    focus = quote(json.dumps({"ranges": {"threads": [2, 8]}}))
    tab = visit(server.address(study, query=f"?focus={focus}&trials=finished")).drawn()
    expect(tab("main .btn-primary")).to_have_text("Propose")
    expect(tab("#strategy, .grid")).to_have_count(0)
    expect(tab.more()("#strategy")).to_have_value("auto")

    tab.label("Filter threads").press("Enter")
    expect(tab("dialog .tick:has(:checked)")).to_have_text(["2", "8"])
    tab("dialog").get_by_label("8", exact=True).uncheck()
    tab.press("Apply")
    expect(tab(".chip")).to_have_text("threads: 2")
