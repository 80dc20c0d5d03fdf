"""The first screen of a review, and of its report."""

import numpy as np
import pandas as pd
from playwright.sync_api import expect

import gapminer

SCREEN = {"width": 1280, "height": 720}
NAMES = [f"Ingredient {number} (kg in a m^3 mixture)" for number in range(12)]


def shows_the_answer(find):
    expect(find("#conclusion")).to_contain_text("Trial 9 gives the best balance")
    expect(find(".recipe .settings strong")).to_have_text(["4.25"] * 12)
    for part in ("#conclusion", ".recipe", ".sureness", ".cost"):
        expect(find(part)).to_be_in_viewport(ratio=1)


def test_the_answer_fits_the_first_screen(server, visit, browser, tmp_path):
    table = pd.DataFrame(np.random.default_rng(0).uniform(1, 9, (8, 14)).round(3))
    table.columns = [*NAMES, "strength", "cost"]
    study = server.create("kiln", table, maximize="strength", minimize="cost", parameters=NAMES)
    study.record(dict.fromkeys(NAMES, 4.25) | {"strength": 12, "cost": 0.5}, retrain=False)
    gapminer.write_report(study, tmp_path / "report.html")
    tab = visit(server.address(study, "review"))
    tab.page.set_viewport_size(SCREEN)
    shows_the_answer(tab)
    expect(tab(".handing .btn-primary")).to_be_in_viewport(ratio=1)
    expect(tab(".handing")).to_contain_text("A link works only on this machine")
    with browser.new_page(viewport=SCREEN) as report:
        report.goto((tmp_path / "report.html").as_uri())
        shows_the_answer(report.locator)
