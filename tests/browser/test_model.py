"""The autopilot, the reasons to trust the model, and spaces with conditions and classes."""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from gapminer.studies.examples.bundled import create_example
from tests.support import wait_for


def test_the_autopilot_runs_is_stopped_and_the_model_is_explained(server, visit):
    study = create_example("cache", "piloted", home=server.home)
    study.configure(t1=0.5, t2=0.001)
    tab = visit(server.address(study)).drawn().trained()
    expect(tab("#caution")).to_contain_text("still rough")
    tab.more()("#batch").fill("2")
    tab.label("Trials to run").fill("4")
    tab.press("Start")
    tab.told("The autopilot ran 4 trials.")
    expect(tab("#budget-figure")).to_have_text("4 of 100")

    tab.trained().press("Why trust it")
    trust, dialog = study.trust(), tab("#trust-body")
    expect(dialog.locator("h4")).to_have_text(list(trust.summary.index))
    held = trust.summary["trials_held"].iloc[0]
    expect(dialog.locator("dl").first).to_contain_text(f"{round(4 * held)} of 4")
    expect(dialog.locator("section").first.locator(".point")).to_have_count(64)
    strongest = trust.importance.max(axis=1).idxmax()
    expect(dialog.locator("tbody th").first).to_have_text(strongest)
    tab.page.keyboard.press("Escape")

    tab.label("Trials to run").fill("90")
    tab("#pilot-patience").fill("")
    tab.press("Start")
    wait_for(lambda: len(study.to_frame()) > 64)
    tab("#job-cancel").click()
    expect(tab("#job")).to_be_hidden()
    assert len(study.to_frame()) < 150
    assert "running" not in study.trials()["status"].tolist()

    tab("summary:has-text('Budget and')").click()
    tab("#t1").fill("100")
    tab("#t2").fill("100")
    tab("#explore").fill("40")
    tab.press("Save")
    expect(tab("#caution")).to_be_empty()
    assert study.settings.explore == 0.4


def test_conditions_classes_and_limits_on_outcomes(server, visit):
    rng = np.random.default_rng(0)
    table = pd.DataFrame(
        {
            "heat": rng.uniform(1, 9, 60).round(2),
            "stirrer": rng.choice(["off", "on"], 60),
            "speed": rng.uniform(1, 9, 60).round(2),
        }
    )
    table["time"] = 20 - table.heat - table.speed * (table.stirrer == "on")
    table["phase"] = np.where(table.heat > 5, "gel", "sol")
    study = server.create("gels", table, outcomes=["time", "phase"], constraints="time < 1")
    tab = visit(server.address(study, "data"))
    tab("summary:has-text('does not always apply')").click()
    tab("#when-parameter").select_option("speed")
    tab("#when").fill("stirrer == 'on'")
    tab("#when").press("Enter")
    expect(tab("#constraints")).to_contain_text("speed only when stirrer == 'on'")
    tab.settle()
    tab.label("Goal of phase").select_option("gel")
    expect(tab("#goals")).to_have_text("Aim: maximize phase == 'gel'")

    tab("#onward").click()
    tab.drawn().trained()
    expect(tab("#caution")).to_contain_text("No measured row meets the constraints")
    tab.value("stirrer").select_option("off")
    expect(tab.value("speed")).to_be_disabled()
    for heat, phase in ((2.5, "sol"), (7.5, "gel")):
        tab.value("heat").fill(str(heat))
        expect(tab.value("phase")).to_contain_text(phase)
        expected = study.predict({"heat": heat, "stirrer": "off"}).iloc[0]
        chance = tab.estimate("phase == 'gel'")[0]
        assert chance == pytest.approx(expected["phase == 'gel'_predicted"], abs=1e-3)
    expect(tab("#broken")).to_have_text("Predicted to break time < 1")
    tab.value("heat").press("Tab")
    tab.settle()
    tab.press("Save as proposal")
    tab.told("Saved as trial")
    assert study.pending()["speed"].isna().tolist() == [True]


def test_the_browser_runs_networks_as_python_does(server, visit):
    """With more parameters than a Gaussian process is given."""
    names = [f"x{index}" for index in range(121)]
    table = pd.DataFrame(np.random.default_rng(0).random((60, 121)).round(3), columns=names)
    study = server.create("networks", table.assign(y=np.exp(6 * table.x0)), maximize="y")
    tab = visit(server.address(study, query="?selected=1")).drawn().trained()
    assert study.trust().summary["model"].tolist() == ["network ensemble"]
    for value in (0.7, 2.5):  # The second lies beyond the data.
        tab.value("x0").fill(str(value))
        expected = study.predict({**table.iloc[0], "x0": value}).iloc[0]
        assert tab.estimate("y") == pytest.approx((expected.y_predicted, expected.y_std), rel=2e-3)
