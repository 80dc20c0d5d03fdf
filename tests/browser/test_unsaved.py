"""Whatever happens on the Trials page, what was typed is neither lost nor passed over."""

import pytest
from playwright.sync_api import expect

from tests.browser.bench import Bench, waiting_study


@pytest.fixture
def opened(server, visit, request):
    study = waiting_study(server, request.node.name[5:45])
    bench = Bench(visit(server.address(study, "trials")))
    bench.tab.page.on("dialog", lambda warning: warning.accept())
    yield study, bench
    bench.tab.page.evaluate("localStorage.clear()")


def test_typing_outlasts_a_colleague_a_reload_and_another_page(opened):
    study, bench = opened
    page = bench.tab.page
    bench.cell(14, "Note").fill("still wet")
    bench.cell(13).click()
    bench.keys.type("44")
    study.configure(rename={"strength": "load"})
    study.add({"sand": 650.0, "water": 160.0})
    expect(bench.rows).to_have_count(4)
    bench.keys.type(",5")
    expect(bench.cell(13, "load")).to_have_value("44,5")
    page.reload()
    page.get_by_role("link", name="Review", exact=True).click()
    bench.tab.told("not saved yet")
    expect(bench.rows).to_have_count(0)
    page.go_back()
    with page.expect_download():
        page.get_by_role("link", name="CSV sheet").click()
    bench.tab.told("not saved yet")

    bench.tab.press("Propose more")
    bench.tab.press("Save, then propose")
    expect(bench.rows).to_have_count(8)
    assert study.to_frame().load[13] == 44.5
    expect(bench.cell(14, "Note")).to_have_value("still wet")


def test_a_refusal_and_a_lost_answer_lose_nothing_and_store_once(opened, faults):
    study, bench = opened
    bench.cell(13).fill("44")
    bench.cell(14).fill("4x.5.")
    bench.press("Save 2 results")
    expect(bench.tab("#trials-problem")).to_contain_text("Nothing was saved. Trial 14:")
    expect(bench.cell(14)).to_be_focused()
    bench.keys.type("45")

    bench.tab.page.route("**/save_results", lambda route: route.abort(), times=1)
    bench.press("Save 2 results")
    expect(bench.tab("#trials-problem")).to_contain_text("not answering")
    assert len(study.pending()) == 3

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    bench.tab.page.route("**/save_results", lose_the_answer, times=1)
    bench.press("Save 2 results")
    expect(bench.rows).to_have_count(1)
    bench.tab.page.wait_for_function("() => !Object.keys(localStorage).join().includes('drafts')")
    expect(bench.tab("#trials-problem")).to_be_empty()
    assert study.to_frame().strength.loc[13:].tolist() == [44, 45]
    assert ["ERR_FAILED" in faults.pop() for _ in range(2)] == [True, True]


def test_a_trial_that_a_colleague_ended_first_asks_whose_result_counts(opened):
    study, bench = opened
    bench.paste("44\n45\n46")
    study.record([{"trial": 13, "strength": 43.0}, {"trial": 15, "strength": 47.0}], retrain=False)
    study.reject(14)
    asked = bench.tab("#trials-stranded li")
    expect(asked.first).to_contain_text("Trial 13 got a result before you saved: strength 44.")
    for left, answer in [(2, "Use mine"), (1, "Use mine"), (0, "Discard mine")]:
        asked.first.get_by_role("button", name=answer).click()
        expect(asked).to_have_count(left)
    assert study.to_frame().strength.loc[13:].tolist() == [44, 45, 47]
    assert study.history(13).old.tolist() == [43]
