"""What Discover does with trials: an evaluator runs them, and the user decides on them."""

from playwright.sync_api import expect

from tests.browser.serving import jobs
from tests.support import wait_for


def gated(server, name, **settings):
    """Three proposals, of which the second runs until its gate is opened."""
    space = {"x": (0.0, 9.0), "gate": [name]}
    study = server.create(name, space=space, maximize="y", evaluator="gated", **settings)
    for x in (1, 2, 3):
        study.add({"x": x, "gate": name})
    return study


def statuses(study):
    return study.trials().status.tolist()


def test_a_job_outlives_its_page_and_another_page_can_cancel_it(server, visit):
    study = gated(server, "outlived")
    tab = visit(server.address(study)).drawn()
    tab.press("Run all")
    expect(tab("#job-message")).to_contain_text("1 of 3 done")
    tab.page.close()

    tab = visit(server.address(study)).drawn()
    expect(tab("#job-message")).to_contain_text("1 of 3 done")
    expect(tab.proposal(2).locator(".status")).to_have_text("running")
    tab.press("Cancel")
    expect(tab("#job")).to_be_hidden()
    expect(tab.proposal(2).locator(".status")).to_be_empty()
    assert statuses(study) == ["measured", "proposed", "proposed"]

    tab.press("Run all")
    expect(tab("#job-message")).to_contain_text("0 of 2 done")
    tab.page.close()
    (server.home / "outlived").touch()
    wait_for(lambda: not any(job.active for job in jobs(study)))
    assert statuses(study) == ["measured"] * 3


def test_verify_does_not_pass_the_budget(server, visit):
    study = gated(server, "thrifty", budget=1)
    (server.home / "thrifty").touch()
    tab = visit(server.address(study)).drawn()
    expect(tab("#selected-name")).to_have_text("Trial 3, proposed")
    tab.press("Run this")
    expect(tab("#budget-figure")).to_have_text("1 of 1")
    expect(tab("#job")).to_be_hidden()
    tab.press("Run all")
    tab.told("budget")
    assert statuses(study) == ["proposed", "proposed", "measured"]

    study.configure(t1=0.5)
    tab.more()("summary:has-text('Budget and')").click()
    expect(tab("#t1")).to_have_value("50")
    tab("#budget").fill("2")
    tab.press("Save")
    tab.told("Saved")
    expect(tab("#budget-figure")).to_have_text("1 of 2")
    tab.press("Run all")
    tab.told("budget")
    assert statuses(study) == ["measured", "proposed", "measured"]
    assert study.settings.t1 == 0.5


def test_the_selection_is_rejected_saved_shortlisted_and_commented_on(server, visit):
    study = server.create("by hand", space={"x": (0.0, 9.0)}, maximize="y")
    for x in range(1, 5):
        study.add({"x": x})
    tab = visit(server.address(study)).drawn()
    expect(tab("#selected-name")).to_have_text("Trial 4, proposed")
    tab.do_with_selection("Reject")
    tab.told("Rejected trial 4")
    expect(tab.proposal(4)).to_have_count(0)

    tab.proposal(2).click()
    expect(tab.value("x")).to_have_value("2")
    tab.value("x").fill("2.25")
    tab.press("Save as proposal")
    tab.told("Saved as trial")
    assert sorted(study.pending().x) == [1, 2.25, 3]

    tab.proposal(1).click()
    study.record({"trial": 1, "y": 4.5})
    expect(tab("#selected-name")).to_have_text("Row 1, among the best")
    tab.do_with_selection("Shortlist")
    tab.told("Shortlisted row 1")
    tab.do_with_selection("Comment")
    tab("dialog textarea").fill("Keep it.")
    tab("dialog .btn-primary").click()
    tab.told("Your comment")
    tab.page.get_by_role("link", name="Sheet and results, on Trials").click()
    expect(tab.page).to_have_url(server.address(study, "trials"))
