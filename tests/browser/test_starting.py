"""From the home page to a first batch, with no table."""

from playwright.sync_api import expect


def test_a_newcomer_states_a_study_searches_and_adds_a_result(server, visit):
    tab = visit(server.url)
    tab("#start-study").wait_for()
    tab.press("Start without a table")
    lines = tab(".starting .line")

    def fill(number, what, **texts):
        lines.nth(number).locator("select").select_option(what)
        for key, text in texts.items():
            lines.nth(number).locator(f"[data-key={key}]").fill(text)

    tab.label("Name of the study").fill("paint")
    fill(0, "range", name="binder", low="8", high="9.8", step="5")
    fill(1, "choices", name="solvent", choices="water, <b>oil</b>")
    fill(2, "window", name="pH", low="6", high="8")
    tab.press("Create the study")
    expect(tab(".starting .problem")).to_contain_text("wider than the range of 'binder'")
    assert "status of 400" in tab.faults.pop()
    fill(0, "range", step="0.1")
    tab.press("Create the study")
    tab.page.wait_for_url("**/studies/paint/trials*")
    tab.press("Propose 5 trials")
    expect(tab("#trials-batch tbody tr")).to_have_count(5)
    study = server.open("paint")
    assert {*study.pending().solvent} == {"water", "<b>oil</b>"}

    tab.page.goto(server.address(study, "data"))
    expect(tab("#reading")).to_have_text("The study began without a table.")
    tab.press("Add a setting or a result")
    fill(1, "minimize", name="cost")
    tab(".starting .btn-primary").click()
    expect(tab("#goals")).to_contain_text("minimize cost")
