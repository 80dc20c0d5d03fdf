"""Verifying from the page: by an evaluator, and by hand."""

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
    tab.press("Verify")
    expect(tab("#job-message")).to_contain_text("1 of 3 done")
    tab.page.close()

    tab = visit(server.address(study)).drawn()
    expect(tab("#job-message")).to_contain_text("1 of 3 done")
    expect(tab.cell(2, "status")).to_have_text("running")
    tab.press("Cancel")
    expect(tab("#job")).to_be_hidden()
    expect(tab.cell(2, "status")).to_have_text("proposed")
    assert statuses(study) == ["measured", "proposed", "proposed"]

    tab.press("Verify")
    expect(tab("#job-message")).to_contain_text("0 of 2 done")
    tab.page.close()
    (server.home / "outlived").touch()
    wait_for(lambda: not any(job.active for job in jobs(study)))
    assert statuses(study) == ["measured"] * 3


def test_verify_does_not_pass_the_budget(server, visit):
    study = gated(server, "thrifty", budget=1)
    (server.home / "thrifty").touch()
    tab = visit(server.address(study)).drawn()
    tab.tick(3)
    tab.press("Verify")
    expect(tab("#budget-figure")).to_have_text("1 of 1")
    expect(tab("#job")).to_be_hidden()
    tab.press("Verify")
    tab.told("budget")
    assert statuses(study) == ["proposed", "proposed", "measured"]

    study.configure(t1=0.5)
    tab("summary:has-text('Budget')").click()
    expect(tab("#t1")).to_have_value("50")
    tab("#budget").fill("2")
    tab.press("Save")
    tab.told("Saved")
    expect(tab("#budget-figure")).to_have_text("1 of 2")
    tab.press("Verify")
    tab.told("budget")
    assert statuses(study) == ["measured", "proposed", "measured"]
    assert study.settings.t1 == 0.5


def test_results_are_entered_by_hand_and_by_file(server, visit, tmp_path):
    study = server.create("by hand", space={"x": (0.0, 9.0)}, maximize="y")
    for x in range(1, 7):
        study.add({"x": x})
    tab = visit(server.address(study)).drawn()
    tab.cell(1, "status").click()
    expect(tab("#selected-name")).to_have_text("Trial 1, proposed")
    tab.press("Enter result")
    entry = tab("#result-body").get_by_label("y")
    entry.fill("plenty")
    tab.press("Save result")
    tab.told("plenty")
    entry.fill("4.5")
    entry.press("Enter")
    expect(tab("#selected-name")).to_have_text("Row 1, on the front")

    tab.tick(2)
    tab.press("Reject")
    tab.told("Rejected 1 trial")
    expect(tab.cell(2, "status")).to_have_count(0)

    tab.cell(3, "status").click()
    expect(tab("#selected-name")).to_have_text("Trial 3, proposed")
    tab.press("Enter result")
    expect(tab("#result-title")).to_have_text("Trial 3, proposed")
    tab.press("It failed")
    expect(tab("#selected-name")).to_have_text("Trial 3, failed")

    tab.cell(4, "status").click()
    expect(tab.value("x")).to_have_value("4")
    tab.value("x").fill("4.25")
    tab.press("Save as proposal")
    tab.told("Saved as trial")
    expect(tab("#trials")).to_contain_text("4.25")

    batch = tab.download("Download")
    assert sorted(batch.x) == [4.25, 5, 6]
    batch.assign(y=2 * batch.x).to_csv(tmp_path / "filled.csv", index=False)
    tab.upload("Upload results", tmp_path / "filled.csv")
    expect(tab("#trial-tab")).to_contain_text("Waiting (0)")
    assert sorted(study.to_frame().y) == [4.5, 8.5, 10, 12]


def test_a_tick_outlasts_rows_that_arrive_at_the_same_moment(server, visit):
    study = gated(server, "racing")
    (server.home / "racing").touch()
    tab = visit(server.address(study)).drawn()
    tab('.ag-row[row-id="3"] input[type=checkbox]').evaluate(
        """(box) => {
            const rowData = [];
            dash_ag_grid.getApi("trials").forEachNode(({ data }) => rowData.push({ ...data }));
            rowData[0].note = "changed";
            dash_clientside.set_props("trials", { rowData });
            box.click();
        }"""
    )
    tab.settle()
    tab.press("Verify")
    wait_for(lambda: "measured" in statuses(study) and not any(job.active for job in jobs(study)))
    assert statuses(study) == ["proposed", "proposed", "measured"]
