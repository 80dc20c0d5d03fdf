"""A list to choose from, on the Data page and among the proposals."""

from playwright.sync_api import expect

from tests.studies.search.test_candidates import NAMES, catalogue, loss


def test_a_list_is_uploaded_used_and_removed(server, visit, tmp_path):
    table = catalogue()
    table.to_csv(path := tmp_path / "catalogue.csv", index=False)
    study = server.create("listed", table[:8][NAMES].assign(loss=loss), minimize="loss")
    tab = visit(server.address(study, "data"))
    expect(tab("#candidates")).to_contain_text("No list")
    with tab.page.expect_file_chooser() as chooser:
        tab("#upload-list").click()
    chooser.value.set_files(path)
    expect(tab("#candidates")).to_contain_text("catalogue.csv (40 rows): 32 left")
    assert len(study.to_frame()) == 8

    sample = study.propose(1)["sample"].item()
    other = visit(server.address(study, "discover"))
    expect(other("#proposals")).to_contain_text(sample)

    tab.page.bring_to_front()
    expect(tab("#candidates")).to_contain_text("31 left")
    tab("#remove-list").click()
    tab("dialog[open]").get_by_role("button", name="Remove").click()
    expect(tab("#candidates")).to_contain_text("No list")
    assert study.settings.candidates is None
