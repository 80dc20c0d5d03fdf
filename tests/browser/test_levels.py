"""The Levels page."""

import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.serving import jobs
from tests.browser.tab import centre
from tests.support import wait_for

# For each row of a parameter, the first and last pixel that has paint.
_PAINTED = """(canvas) => {
  const rows = canvas.parentNode.querySelectorAll(".level").length;
  const [width, height] = [canvas.width, canvas.height / rows];
  return Array.from({ length: rows }, (_, row) => {
    const { data } = canvas.getContext("2d").getImageData(0, row * height, width, height);
    const painted = [...data.keys()].filter((at) => at % 4 == 3 && data[at]);
    const xs = new Set(painted.map((at) => (at >> 2) % width));
    return xs.size ? [Math.min(...xs), Math.max(...xs)] : null;
  });
}"""


def level(tab, name):
    return tab.page.get_by_role("checkbox", name=name, exact=True)


def keeps(tab, rows):
    expect(tab("#levels-count")).to_contain_text(re.compile(f"^{len(rows):,} of"))


@pytest.mark.parametrize(
    ("file", "goal", "only", "dropped", "branch"),
    [
        (
            "PostgreSQL.csv",
            {"minimize": "Performance-", "space": {"SharedBuffers": [64, 96, 128, 256]}},
            {"fsync": 0, "TempBuffers": 8},
            ("WorkMem", 256),
            ("trackCounts", 1),
        ),
        (
            "arylation_yield_and_cost.csv",
            {"maximize": "yield", "ignore": ["cost"], "space": {"temperature": (90, 120)}},
            {"ligand": "X-Phos", "base": "CsOAc"},
            ("solvent", "DMAc"),
            ("solvent", "BuCN"),
        ),
    ],
    ids=["postgresql", "arylation"],
)
def test_filter_roll_back_branch_and_search(server, visit, data, file, goal, only, dropped, branch):
    study, rows = server.create(file[:9], data(file), **goal), pd.read_csv(data(file))
    target = goal.get("minimize") or goal["maximize"]
    tab = visit(server.address(study, "levels"))
    expect(tab(".suggestion").first).to_contain_text("{}: {}".format(*next(iter(only.items()))))
    for name, value in only.items():
        tab.press(f"Keep only {name}: {value}")
        keeps(tab, rows := rows[rows[name] == value])
    level(tab, "{}: {}".format(*dropped)).click()
    keeps(tab, rows[rows[dropped[0]] != dropped[1]])
    expect(level(tab, "{}: {}".format(*dropped))).not_to_be_checked()

    tab(".step").nth(2).click()
    keeps(tab, rows)
    tab.press("Keep only {}: {}".format(*branch))
    keeps(tab, rows := rows[rows[branch[0]] == branch[1]])
    expect(tab(".chip")).to_have_count(3)
    expect(tab.page).to_have_url(re.compile(f"focus=.*{branch[0]}%22:%5B[^,]*%5D"))
    steps = tab(".step").all_inner_texts()
    assert len(steps) == 6
    assert "Back to step 3" in steps[4]
    ends = [float(text.replace(",", "")) for text in steps[5].split("\n")[-2:]]
    assert ends == pytest.approx([rows[target].min(), rows[target].max()], rel=1e-3)
    tab.page.reload()
    expect(tab(".step")).to_have_text(steps, use_inner_text=True)
    expect(tab("#configurations tbody tr").first).to_contain_text(str(branch[1]))

    tab.page.get_by_role("button", name="Search here").dblclick()
    expect(tab.drawn()("#proposals button")).to_have_count(5)
    assert [job.kind for job in jobs(study)].count("search") == 1
    expect(tab("#shown-count")).to_contain_text(f"Showing {len(rows):,} of")
    for name, value in [*only.items(), branch]:
        assert (study.pending()[name] == value).all()


def test_odd_levels_draw_sensibly_and_the_axis_zooms(server, visit):
    kinds = ["<b>one</b>"] + ["same"] * 6 + ["spread"] * 6
    y = [10] + [100] * 6 + [1, 3, 30, 300, 500, 1000]
    table = pd.DataFrame({"kind": kinds, "side": ["l"] * 7 + ["r"] * 6, "y": y})
    tab = visit(server.address(server.create("odd", table, maximize="y"), "levels"))
    canvas = tab("[data-parameter=kind] canvas")
    one, same, spread = canvas.evaluate(_PAINTED)
    assert one[1] - one[0] < 12
    assert same[1] - same[0] < 12
    assert spread[0] <= one[0] < same[0] < 0.2 * spread[1]
    level(tab, "kind: <b>one</b>").hover()
    expect(tab(".hint")).to_contain_text("kind: <b>one</b>Rows1Highest10")

    tab.page.get_by_label("Log axis").check()
    wait_for(lambda: canvas.evaluate(_PAINTED)[1][0] > 0.6 * spread[1])
    tab.press("Zoom in")
    expect(tab(".ruler text").first).not_to_have_text("1")
    x, y = centre(tab("[data-parameter=kind] .track").last)
    tab.drag((x - 200, y), (x + 200, y))
    expect(tab(".ruler text").first).to_have_text("1")
    expect(tab("[data-parameter=kind] .track").nth(1)).to_have_text("higher →")
    keeps(tab, table)

    level(tab, "side: r").click()
    expect(tab("[data-parameter=kind] .track").last).to_have_text("no rows under this filter")
    assert canvas.evaluate(_PAINTED)[2] is None
    level(tab, "side: l").press("Space")
    expect(tab(".whole")).to_contain_text("Nothing. Bring a level back")
    expect(tab(".step").last).to_contain_text("no rows")
    tab(".chip").click()
    keeps(tab, table)


def test_bins_locks_and_untried_combinations_reach_discover(server, visit, runs):
    study = server.create("binned", runs, maximize="speed", minimize="cost")
    tab = visit(server.address(study, "levels"))
    tab("[data-parameter=width] .name").nth(2).click()
    expect(tab(".chip")).to_have_text(re.compile(r"width: below [\d.]+, from [\d.]+"))
    tab.press("Keep only policy: arc")
    tab.press("Lock policy")
    expect(level(tab, "policy: lru")).to_be_disabled()
    tab.press("Switch off rate")
    expect(tab("[data-parameter=rate] .level")).to_have_count(0)
    tab.press("Start over")
    keeps(tab, runs[runs.policy == "arc"])
    tab(".step").nth(1).click()
    expect(tab(".chip")).to_have_count(2)
    tab.label("Untried").check(force=True)
    tab("#configurations li button").first.click()
    tab.drawn()
    expect(tab(".chip").last).to_have_text("vary width, rate, threads")
    expect(tab("#shown-count")).to_have_text("Showing 0 of 40 rows.")


def test_the_generated_example_opens_on_levels(server, visit):
    tab = visit(server.url)
    tab.press("Open the filesystems example")
    expect(tab(".group h3").first).to_have_text("device")
    study = server.open("filesystems")
    assert "generated" in study.settings.description
    study.append(study.to_frame().head(3))
    keeps(tab, study.to_frame())
