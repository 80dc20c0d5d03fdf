"""What the user already knows is given on the Data page, and reaches the editor's model."""

import pytest
from playwright.sync_api import expect

from tests.studies.knowledge.samples import reactions, solvents


def test_all_three_are_given_and_the_browser_predicts_as_python_does(server, visit, tmp_path):
    solvents().to_csv(path := tmp_path / "solvents.csv", index=False)
    server.create("last year", reactions(count=30), maximize="gain")
    study = server.create("knowing", reactions(count=12), maximize="gain")
    tab = visit(server.address(study, "data"))
    tab("#knowledge-more summary").click()
    with tab.page.expect_file_chooser() as chooser:
        tab("#upload-descriptors").click()
    chooser.value.set_files(path)
    expect(tab("#knowledge")).to_contain_text("20 levels of solvent, 10 of them untried")

    form = tab("dialog[open]")
    tab("#add-noise").click()
    form.get_by_label("Standard deviation").fill("0.5")
    form.get_by_role("button", name="Save").click()
    expect(tab("#knowledge")).to_contain_text("gain scatters by 0.5")
    tab("#add-earlier").click()
    expect(form).to_contain_text("Everyone who can see this study")
    form.get_by_role("combobox").select_option("last year")
    form.get_by_role("button", name="Learn from it").click()
    expect(tab("#knowledge")).to_contain_text("agrees with your results")

    tab = visit(server.address(study, query="?selected=1")).drawn().trained()
    for solvent, heat in (("Solvent 3", 31), ("Solvent 15", 62)):
        tab.value("solvent").select_option(solvent)
        tab.value("heat").fill(str(heat))
        expected = study.predict({"solvent": solvent, "heat": heat}).iloc[0].tolist()
        assert tab.estimate("gain") == pytest.approx(expected, rel=2e-3)
