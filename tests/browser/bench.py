"""The Trials page, worked as someone at the bench would work it."""

import numpy as np
import pandas as pd
from playwright.sync_api import expect

_PASTE = """(text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  const options = { clipboardData, bubbles: true, cancelable: true };
  document.activeElement.dispatchEvent(new ClipboardEvent("paste", options));
}"""
_IN_VIEW = """(node) => {
  const { left, top, right, bottom } = node.getBoundingClientRect();
  const found = document.elementFromPoint((left + right) / 2, (top + bottom) / 2);
  const inside = left >= 0 && top >= 0 && right <= innerWidth && bottom <= innerHeight;
  return inside && node.contains(found);
}"""
_SIDEWAYS = """() => [document.documentElement, document.querySelector("main")]
  .some((node) => node.scrollWidth > node.clientWidth)"""


def mortars():
    """Twelve rows, so the first trial is number 13."""
    rng = np.random.default_rng(0)
    sand, water = rng.uniform(600, 800, 12).round(1), rng.uniform(150, 200, 12).round(1)
    strength = (60 + sand / 100 - water / 8).round(2)
    return pd.DataFrame({"sand": sand, "water": water, "strength": strength})


def waiting_study(server, name, count=3, **settings):
    """With trials that wait, which takes no search."""
    roles = {"parameters": ["sand", "water"], "maximize": "strength"}
    study = server.create(name, mortars(), **roles | settings)
    for place in range(count):
        study.add({"sand": 700.5 + 10 * place, "water": 170.0})
    return study


class Bench:
    def __init__(self, tab):
        self.tab, self.keys, self.primary = tab, tab.page.keyboard, tab("#trials-primary")
        self.rows = tab("#trials-batch tbody tr")
        tab("#trials-sentence").wait_for()

    def offers(self, label):
        expect(self.primary).to_have_text(label)

    def press(self, label):
        self.offers(label)
        self.primary.click()

    def cell(self, trial, column="strength"):
        return self.tab.page.get_by_label(f"{column} of trial {trial}", exact=True)

    def past(self, trial):
        return self.tab(f'#trials-past tr[data-trial="{trial}"]')

    def paste(self, text):
        self.tab.page.evaluate(_PASTE, text)

    def in_view(self, locator):
        """Whole, and not covered."""
        return locator.evaluate(_IN_VIEW)

    @property
    def scrolls_sideways(self):
        return self.tab.page.evaluate(_SIDEWAYS)
