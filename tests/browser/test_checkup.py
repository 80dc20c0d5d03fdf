"""The checkup on the Data page."""

import numpy as np
from playwright.sync_api import expect


def test_a_click_answers_a_finding_and_can_be_taken_back(server, visit, runs):
    runs.loc[[2, 5, 9], "speed"] = np.nan, np.nan, -9999
    study = server.create("checkup", runs, maximize="speed", outcomes="cost")
    tab = visit(server.address(study, "data"))
    expect(tab("#question")).to_have_text(
        "Varying width, rate, threads and policy to maximize speed; 1 other result is kept."
    )
    expect(tab("#findings li")).to_contain_text(["Row 10 has 'speed' = -9,999", "Rows 3 and 6"])
    tab.press("They are planned")
    expect(tab("#findings li")).to_have_count(1)
    tab.press("It means a failure")
    expect(tab("#checkup")).to_contain_text("Nothing to check")
    assert study.settings.blank_rows == "planned"
    assert study.settings.column("speed").failure_values == (-9999,)
    tab.press("Ask again")
    expect(tab("#findings li")).to_have_count(2)
