"""The Trials page: a whole round by mouse, by keyboard and on a phone, and its other states."""

import re

from playwright.sync_api import expect

from gapminer import read_table
from tests.browser.bench import Bench, mortars, waiting_study


def test_from_a_file_through_two_batches_to_the_report(server, visit):
    tab = visit(server.url)
    tab("[data-upload]").first.wait_for()
    tab.drop("first-mortars.csv", mortars().to_csv(index=False))
    bench = Bench(tab)
    expect(tab("#trials-experiment")).to_contain_text("guess: varying sand and water to maximize")
    bench.press("Propose 5 trials")
    expect(bench.rows).to_have_count(5)
    expect(bench.rows.first.locator(".expected")).to_have_text(re.compile(r"^[\d.]+ to [\d.]+$"))
    with tab.page.expect_download() as download:
        bench.press("Download the sheet")
    sheet = read_table(download.value.path())
    assert sheet.trial.tolist() == [13, 14, 15, 16, 17]
    expect(bench.cell(13, "sand")).to_have_value(f"{sheet.sand[0]:g}")

    bench.press("Enter results")
    bench.paste("Strength\tnote\n47,5\t\n465\t\nfailed\t<b>cracked</b>\n\t\n44\t\n")
    bench.cell(17, "water").fill("171,5")
    bench.press("Save 4 results")
    expect(tab("dialog")).to_contain_text("Trial 14 has strength = 465")
    study = server.open("first-mortars")
    assert len(study.pending()) == 5
    tab.press("Use 46.5")
    expect(bench.rows).to_have_count(1)
    expect(bench.past(15)).to_contain_text("Failed<b>cracked</b>")
    assert study.to_frame().loc[[13, 14, 17]].strength.tolist() == [47.5, 46.5, 44]
    assert study.to_frame().water[17] == 171.5

    tab.drop("back.csv", "trial,strength\n16,4.55\n")
    expect(tab("dialog")).to_contain_text("Trial 16 has strength = 4.55")
    tab.press("Record the file as it is")
    tab.press("Correct trial 16")
    tab("dialog").get_by_label("strength").fill("49.5")
    tab.press("Save")
    expect(tab("#trials-best")).to_contain_text("trial 16")
    expect(tab("#trials-progress circle")).to_have_count(4)
    tab.press("History of trial 16")
    expect(tab("dialog .lines")).to_contain_text("4.5549.5")
    tab.press("Close")

    tab("#trials-size").fill("2")
    bench.press("Propose 2 trials")
    expect(bench.rows).to_have_count(2)
    tab.press("Reopen trial 15")
    expect(bench.rows).to_have_count(3)
    assert not [url for url in tab.requests if re.search("plotly|ag.?grid", url, re.IGNORECASE)]
    assert not server.has_loaded("libtorch")
    tab.page.get_by_role("link", name="Review", exact=True).click()
    with tab.page.expect_download() as download:
        tab.page.get_by_role("link", name=re.compile("report", re.IGNORECASE)).first.click()
    assert "49.5" in download.value.path().read_text()
    tab.page.evaluate("localStorage.clear()")


def test_a_round_takes_only_enter_and_the_results(server, visit):
    study = waiting_study(server, "keyed-mortars", 0)
    bench = Bench(visit(server.address(study, "trials")))
    for label in ("Propose 5 trials", "Download the sheet", "Enter results"):
        bench.offers(label)
        bench.keys.press("Enter")
    bench.keys.type("44\n45\nfailed\n46\n47")
    for key in ("ArrowUp", "ArrowLeft", "1", "8", "0", "ArrowRight", "ArrowDown", "Enter"):
        bench.keys.press(key)
    bench.offers("Save 5 results")
    bench.keys.press("Enter")
    bench.offers("Propose 5 trials")
    expect(bench.primary).to_be_focused()
    assert study.to_frame().strength.loc[13:].tolist() == [44, 45, 46, 47]
    assert study.to_frame().water[16] == 180
    bench.tab.page.evaluate("localStorage.clear()")


def test_results_are_entered_on_a_phone(server, visit):
    study = waiting_study(server, "phoned-mortars", 5)
    tab = visit(server.address(study, "trials"))
    tab.page.set_viewport_size({"width": 390, "height": 700})
    bench = Bench(tab)
    bench.cell(16, "Failed").check()
    bench.cell(17).click()
    bench.keys.type("45,5")
    bench.offers("Save 2 results")
    assert bench.in_view(bench.cell(17))
    assert bench.in_view(bench.primary)
    bench.primary.click()
    expect(bench.past(17)).to_contain_text("45.5")
    assert not bench.scrolls_sideways
    assert study.trials().status.tolist()[3:] == ["failed", "measured"]


def test_eight_long_settings_fit_and_a_wide_plate_keeps_its_results_in_view(server, visit):
    kinds = ("Blast furnace slag", "Superplasticizer", "Coarse aggregate", "Fine aggregate")
    names = [f"{kind} {n} (component {n})(kg in a cubic metre)" for kind in kinds for n in (1, 2)]
    goal = "Compressive strength (MPa)"
    study = server.create("eight", space=dict.fromkeys(names, (0.0, 1200.0)), maximize=goal)
    study.propose(5, "random")
    tab = visit(server.address(study, "trials"))
    tab.page.set_viewport_size({"width": 1280, "height": 720})
    bench = Bench(tab)
    assert all(map(bench.in_view, bench.rows.last.locator("td").all()))

    plate = server.create("plate", space={f"part {n}": (0.0, 1.0) for n in range(24)}, maximize="y")
    plate.propose(96, "random")
    tab.page.goto(server.address(plate, "trials"))
    bench.cell(1, "y").click()
    bench.paste("\n".join(f"{50 + n},5" for n in range(96)))
    assert bench.in_view(bench.cell(1, "y"))
    assert bench.in_view(bench.rows.first.locator("th"))
    assert not bench.scrolls_sideways
    bench.press("Save 96 results")
    expect(tab("#trials-sentence")).to_contain_text("96 trials done. The best so far has y 145.5.")
    tab.press("Show more")
    expect(tab("#trials-past tbody tr")).to_have_count(96)


def test_a_goal_a_rule_an_evaluator_and_a_budget_each_move_the_button(server, visit):
    space = {"x": [1, 3, 4], "gate": ["open"]}
    study = server.create("stepped", space=space, outcomes=["y"], budget=1, evaluator="gated")
    bench = Bench(tab := visit(server.address(study, "trials")))
    bench.offers("Maximize y")
    tab.press("Minimize it")
    bench.offers("Propose 1 trial")
    assert study.settings.objectives == {"y": "minimize"}
    study.add({"x": 4, "gate": "open"})
    study.add({"x": 3, "gate": "open"})
    study.configure(constraints=["x <= 3"])
    expect(bench.rows.last).to_contain_text("No longer allowed: it breaks 'x <= 3'.")
    tab.press("Skip those")
    expect(bench.past(1)).to_contain_text("Skipped")
    bench.press("Run 1 trial")
    expect(tab("#trials-sentence")).to_contain_text("The budget is spent. The best so far has y 3.")
    tab.press("Raise the budget")
    tab("dialog input").fill("9")
    tab.press("Save")
    bench.press("Propose 5 trials")
    bench.press("Run 1 trial")
    bench.offers("Review the results")
    tab("#trials-size").wait_for(state="detached")
    study.archive()
    tab.page.reload()
    expect(tab("#trials-advice")).to_contain_text("archived")
    expect(
        tab("#trials-body").locator("button:visible").filter(has_text=re.compile(r"\D"))
    ).to_have_count(0)
