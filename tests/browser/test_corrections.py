"""Correcting, reopening, copying and deleting, on the Data page and in the list of studies."""

from playwright.sync_api import expect


def more(tab, item):
    tab(".rows summary").filter(has_text="More").click()
    tab.press(item)


def test_a_cell_is_corrected_and_a_trial_reopened(server, visit, runs):
    study = server.create("typos", runs, maximize="speed")
    study.reject(trial := int(study.propose(1, "random")["trial"][0]), "too hot")
    tab = visit(server.address(study, "data"))
    cell = tab(f"#rows [row-id='2'] [col-id='c{list(runs).index('speed')}']")
    cell.dblclick()
    expect(tab("dialog").get_by_label("speed", exact=True)).to_be_focused()
    tab.page.keyboard.type("fast")
    tab.press("Save")
    expect(tab("dialog .problem")).to_contain_text("fast")
    assert "400" in tab.faults.pop()
    tab("dialog").get_by_label("speed", exact=True).fill("65.37")
    tab.label("Why (optional)").fill("<b>typo</b>")
    tab.press("Save")
    tab.told("Corrected row 2")
    expect(cell).to_have_text("65.37")
    more(tab, "History of corrections")
    expect(tab("dialog tbody")).to_contain_text("<b>typo</b>")
    tab.press("Close")
    more(tab, "Trials without a result")
    expect(tab("dialog tbody")).to_contain_text("too hot")
    tab.press(f"Reopen trial {trial}")
    tab.told("waits for a result again")
    assert study.pending()["trial"].tolist() == [trial]


def test_a_study_is_copied_and_deleted(server, visit, runs):
    study = server.create("paint", runs, maximize="speed")
    tab = visit(server.address(study, "data"))
    more(tab, "Copy the study")
    tab("dialog .btn-primary").click()
    tab.page.wait_for_url("**/paint-copy/data")
    expect(tab(".frame")).to_contain_text("paint-copy")
    more(tab, "Delete the study")
    tab.label("Type paint-copy to confirm").fill("paint-copy")
    tab.press("Delete for good")
    expect(tab(".listing")).to_contain_text("paint")
    expect(tab(".listing")).not_to_contain_text("paint-copy")

    watching = visit(server.address(study, "data"))
    expect(watching("#row-count")).to_contain_text("rows")
    tab.press("Delete paint")
    tab.label("Type paint to confirm").fill("paint")
    tab.press("Delete for good")
    tab.told("Deleted paint.")
    expect(watching("#content")).to_contain_text("This page cannot be opened")
    for each in (tab, watching):
        each.faults[:] = [fault for fault in each.faults if "404" not in fault]
