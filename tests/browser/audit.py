"""Check a page as it stands: with axe in both themes, for sideways scroll and shared ids."""

from pathlib import Path

from playwright.sync_api import expect

from tests.support import require

AXE = Path(__file__).parents[2] / "node_modules/axe-core/axe.min.js"
_FINDINGS = """async () => (await axe.run({ resultTypes: ["violations"] })).violations
  .filter(({ impact }) => ["serious", "critical"].includes(impact))
  .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`))"""
# A grid of the user's own rows may be wider than its box, as a spreadsheet is.
_SIDEWAYS = """() => [...document.querySelectorAll("html, body *")]
  .filter((box) => box.scrollWidth > box.clientWidth + 1 && !box.closest(".grid"))
  .filter((box) => box.matches("html") || /auto|scroll/.test(getComputedStyle(box).overflowX))
  .map((box) => `scrolls sideways: ${box.cloneNode().outerHTML}`)"""
_SHARED_IDS = """() => [...document.querySelectorAll("[id]:not(svg *)")]
  .filter((each) => document.getElementById(each.id) !== each)
  .map(({ id }) => `two elements have the id ${id}`)"""


def audit(tab):
    require(AXE.exists(), "'npm ci' was not run")
    tab.page.evaluate(AXE.read_text("utf-8"))
    found = tab.page.evaluate(_SIDEWAYS) + tab.page.evaluate(_SHARED_IDS)
    for theme in ("dark", "light"):
        # With less motion, no colour is caught on its way from one theme to the other.
        tab.page.emulate_media(color_scheme=theme, reduced_motion="reduce")
        if tab("html[data-bs-theme]").count():
            expect(tab("html")).to_have_attribute("data-bs-theme", theme)
        found += [f"{theme}, {each}" for each in tab.page.evaluate(_FINDINGS)]
    assert not found, "\n".join(found)
