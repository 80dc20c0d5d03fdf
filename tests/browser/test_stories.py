"""From a user's table to a better front, as the pages lead."""

import re

import pytest
from playwright.sync_api import expect

from gapminer.studies.examples.bundled import create_example
from gapminer.studies.state.numerals import likely_range, shown
from tests.browser.serving import Server, jobs
from tests.browser.tab import centre
from tests.support import wait_for


def gain(tab):
    return float(tab("#reward-figure").inner_text().rstrip("%"))


def test_a_dropped_table_leads_to_untried_wines(server, visit, data):
    tab = visit(server.url)
    expect(tab(".drop")).to_be_visible()
    before = tab(".listing tbody tr").count()
    tab.drop("nothing.csv", "")
    tab.refused("'nothing.csv' is empty")
    tab.page.reload()
    expect(tab(".drop")).to_be_visible()
    expect(tab(".listing tbody tr")).to_have_count(before)

    with server.worker_held():
        tab.drop("winequality-red.csv", data("winequality-red.csv").read_text())
        expect(tab("#trials-experiment")).to_contain_text("to maximize quality")
        tab("#pages a:text-is('Data')").click()
        expect(tab("#reading")).to_contain_text("1,599 rows. Semicolon-separated")
        expect(tab("#goals")).to_contain_text("maximize quality")
        tab.label("Goal of free sulfur dioxide").select_option("minimize")
        expect(tab("#columns")).to_contain_text("Known, not predicted")
        expect(tab.label("Role of free sulfur dioxide")).to_have_value("parameter")
        tab("#onward").click()
        expect(tab.drawn()("#job")).to_be_visible()  # Nobody had to ask for this training.
    tab.search()
    study = server.open("winequality-red")
    batch, measured = study.pending(), study.to_frame()
    assert batch.merge(measured, on=study.settings.names("parameter")).empty
    first = batch.iloc[0]
    likely = likely_range(first.quality_predicted, first.quality_std)
    known = shown(first["free sulfur dioxide"])
    expect(tab.proposal(batch.trial[0]).locator("i")).to_have_text([likely, known])
    expect(tab.value("quality")).to_contain_text(likely_range(*tab.estimate("quality")))
    wait_for(lambda: len(tab.trace("results", "Proposed")["x"]) == 5)
    assert tab.trace("results", "Proposed")["x"] == pytest.approx(batch["free sulfur dioxide"])
    assert len(tab.trace("results", "Front")["x"]) == len(study.front())


def test_verifying_grows_the_front_and_outlasts_the_server(tmp_path, visit, faults):
    with Server(tmp_path / "served", "--url-prefix", "/tools/gaps/") as server:
        tab = visit(server.url + "no/such/page")
        expect(tab("h1")).to_have_text("Page not found")
        tab("main a").click()
        tab.press("Open the cache example")
        tab("#pages a:text-is('Discover')").click()
        tab.drawn().trained()
        study, reward = server.open("cache"), gain(tab)
        tab.search()
        tab.press("Run all")
        tab.showed_job("of 5 done")
        expect(tab("#learning")).to_contain_text("Retrained on 65 rows")
        expect(tab("#budget-figure")).to_have_text("5 of 100")
        grown = gain(tab)
        assert grown > reward
        front = {number for (number,) in tab.trace("results", "Front")["customdata"]}
        assert front == set(study.front().index)
        assert max(front) > 60
        assert [job.kind for job in jobs(study)] == ["verify", "search", "train"]
        assert not server.has_loaded("libtorch")
        assert all(address.startswith(server.url) for address in tab.requests)
        expect(tab.page).to_have_url(re.compile("chart=accuracy"))

        server.stop()
        expect(tab("#offline")).to_contain_text("The server is not answering")
        server.start()
        expect(tab("#offline")).to_have_count(0)
        wait_for(lambda: gain(tab.drawn()) == grown)
        expect(tab("#learning")).to_contain_text("Retrained on 65 rows")
        tab.page.close()
    # Chromium itself logs each request that finds no server.
    faults[:] = [fault for fault in faults if "net::ERR_" not in fault]


def test_a_front_member_is_dragged_to_a_better_one(server, visit):
    """Section VII of the paper."""
    study = create_example("cache", "dragged", home=server.home)
    tab = visit(server.address(study)).drawn().trained()
    tab.search(2)
    reward = gain(tab)
    tab.point_at("results", "Front", 0)
    tab.mouse.down()
    tab.mouse.up()
    expect(tab("#selected-name")).to_have_text(f"Row {study.front().index[0]}, among the best")
    expect(tab.value("throughput")).to_contain_text("measured")

    def showing():
        point = centre(tab(".overview-panel .overlay .point"))
        return tab.estimate("throughput"), point, tab(".predicted-front").get_attribute("d")

    fronts = {showing()[2]}
    for name in ("l3_read_us", "l2_read_us"):
        tab.settle()
        before = showing()
        tab.grab(name)
        tab.settle()
        tab.requests.clear()
        tab.mouse.move(*tab.place(name, 0.9), steps=3)
        fronts.add(showing()[2])
        tab.mouse.move(*tab.place(name, -0.02), steps=8)
        after = showing()
        fronts.add(after[2])
        assert after[0] != before[0]
        assert after[0][1] > 0
        assert after[1] != before[1]
        expect(tab(".overlay .track")).to_have_count(1)
        assert not tab.requests
        tab.mouse.up()
        expect(tab.page).to_have_url(re.compile(name))
        expect(tab(".overlay .track")).to_have_count(0)
    assert len(fronts) > 1

    tab.press("Run this")
    expect(tab("#selected-name")).to_have_text("Row 63, among the best")
    expect(tab("#learning")).to_contain_text("Retrained on 61 rows")
    assert gain(tab) > reward
    assert study.to_frame().loc[63, ["l2_read_us", "l3_read_us"]].tolist() == [20, 150]
