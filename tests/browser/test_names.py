"""Picking and renaming columns on the Data page."""

import numpy as np
import pandas as pd
from playwright.sync_api import expect

WATER = "Water  (part 4)(kg/m^3)"


def test_a_column_is_picked_and_renamed(server, visit, runs):
    study = server.create("names", runs.rename(columns={"width": WATER}), maximize="speed")
    tab = visit(server.address(study, "data"))
    keys = tab.page.keyboard
    tab("#constraint").fill("<= 2 * threads")
    keys.press("Home")
    keys.press("ArrowDown")
    keys.type("water (part")
    expect(tab(".picker li")).to_have_count(1)
    keys.press("Enter")
    expect(tab("#constraint")).to_have_value(f"`{WATER}` <= 2 * threads")
    keys.press("Enter")
    expect(tab("#constraints")).to_contain_text("<= 2 * threads")

    tab.press("Insert a column into the formula")
    tab(".picker li").filter(has_text="speed").click()
    expect(tab("#formula")).to_have_value("speed ")

    tab.press(f"Rename {WATER}")
    tab.label("New name").fill("speed")
    keys.press("Enter")
    expect(tab("dialog .problem")).to_contain_text("Another column")
    assert "400" in tab.faults.pop()
    tab.label("New name").fill("water")
    keys.press("Enter")
    expect(tab("#constraints")).to_have_text("water <= 2 * threads")
    expect(tab.label("Role of water")).to_be_visible()
    assert study.to_frame()["water"].tolist() == runs["width"].tolist()


def test_a_long_list_of_columns_is_searched(server, visit):
    wide = pd.DataFrame(np.random.default_rng(0).random((4, 300))).add_prefix("gene ")
    study = server.create("wide-names", wide, maximize="gene 0")
    tab = visit(server.address(study, "data"))
    tab("#formula").press("ArrowDown")
    expect(tab(".picker")).to_contain_text("200 more")
    tab.page.keyboard.type("299")
    tab.page.keyboard.press("Enter")
    expect(tab("#formula")).to_have_value("`gene 299` ")
