"""From a file on the home page to a first batch, with every click counted."""

import numpy as np
import pandas as pd
from playwright.sync_api import expect

_COUNT_CLICKS = """window.clicks = 0;
addEventListener("click", (event) => (window.clicks += event.isTrusted), true);"""


def mixes():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.uniform(100, 500, (16, 3)).round(1), columns=["lime", "sand", "water"])
    strength = 20 * table.lime / table.water + rng.normal(0, 1, 16)
    return table.assign(**{"strength (MPa)": strength.round(2)})


def at_home(server, visit):
    tab = visit(server.url)
    expect(tab(".drop")).to_be_visible()
    tab.page.evaluate(_COUNT_CLICKS)
    return tab


def test_a_clean_file_gives_a_batch_in_three_clicks_though_the_guess_was_wrong(
    server, visit, tmp_path
):
    mixes().to_csv(tmp_path / "mortar.csv", index=False)
    tab = at_home(server, visit)
    with tab.page.expect_file_chooser() as chooser:
        tab(".drop").click()
    chooser.value.set_files(tmp_path / "mortar.csv")
    expect(tab("#trials-experiment")).to_contain_text("lime, sand and water to maximize strength")
    tab.press("Minimize instead")
    expect(tab("#trials-experiment")).to_contain_text("to minimize strength")
    expect(tab("#trials-primary")).to_have_text("Propose 5 trials")
    tab("#trials-primary").click()
    expect(tab("#trials-batch tbody tr")).to_have_count(5)
    assert tab.page.evaluate("clicks") == 3
    study = server.open("mortar")
    assert (len(study.pending()), study.settings.objectives) == (5, {"strength (MPa)": "minimize"})


def test_a_file_with_a_doubt_gets_its_question_and_still_takes_three_clicks(server, visit):
    table = mixes()
    table.iloc[[2, 7], -1] = np.nan
    tab = at_home(server, visit)
    tab.drop("grout.csv", table.to_csv(index=False))
    expect(tab("#findings")).to_contain_text("did they fail, or are they planned?")
    tab.press("They failed")
    tab.told("Saved your answer")
    tab("#to-trials").click()
    expect(tab("#trials-primary")).to_have_text("Propose 5 trials")
    assert tab.page.evaluate("clicks") == 2
    assert server.open("grout").settings.blank_rows == "failed"
