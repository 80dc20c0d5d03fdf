"""Studies of every shape draw sensibly, and their text stays text."""

from playwright.sync_api import expect

from tests.support import wait_for


def test_a_study_that_is_empty_then_pending_then_failed(server, visit):
    study = server.create("bare", space={"x": (0.0, 1.0), "y": ["a", "b"]}, maximize="score")
    tab = visit(server.address(study)).drawn()
    expect(tab("#overview-note")).to_have_text("Nothing has been tried yet; press Propose.")
    expect(tab("#selected-name")).to_have_text("New trial, not saved")
    tab.search(3)
    expect(tab("#overview .point")).to_have_count(3)
    expect(tab("#results-note")).to_have_text("No results yet; run the proposals.")
    expect(tab.value("score")).to_have_text("unknown")
    study.fail([1, 2, 3], "The rig caught fire.")
    expect(tab("#overview-note")).to_contain_text("Every trial so far has failed")
    expect(tab("#proposals")).to_contain_text("None is waiting")


def test_the_page_follows_a_colleague_from_no_objective_to_three(server, visit, runs):
    study = server.create("goals", runs, outcomes=["speed", "cost"])
    tab = visit(server.address(study, query="?neighbours=7")).drawn()
    title = tab(".results-panel h2")
    expect(title).to_have_text("Gaps by size")
    tab.search(4)
    expect(tab("#results .bars .point")).to_have_count(4)
    expect(tab.page).to_have_url(server.address(study, query="?neighbours=7&batch=4"))

    study.configure(maximize="speed")
    expect(title).to_have_text("Best so far")
    best = wait_for(lambda: tab.trace("results", "Front line")["y"])
    assert best == sorted(best)
    assert best[-1] == runs.speed.max()

    study.configure(goals={"cost": "minimize", "width": "minimize"})
    expect(title).to_have_text("Best trade-offs")
    tab.drawn()("#results-x").select_option("width")
    expect(tab("#results .xtitle")).to_have_text("width")
    assert len(tab.trace("results", "Front")["x"]) == len(study.front())
    expect(tab("#neighbour-count")).to_have_value("7")
    expect(tab("#batch")).to_have_value("4")


def test_markup_in_names_shows_as_typed(server, visit, runs):
    name, outcome, level, title = "<b>x</b>", "<i>y</i> %{x} $a$", "<u>z</u>&amp;", "<b>x & #1?"
    table = (
        runs[:4].rename(columns={"width": name, "speed": outcome}).assign(policy=[level, "b"] * 2)
    )
    study = server.create(title, table, maximize=[outcome, name], parameters=[name])
    tab = visit(server.url)
    tab.page.get_by_role("link", name=title).click()
    tab("#pages a:text-is('Discover')").click()
    tab.drawn()
    expect(tab(".bar h1")).to_have_text(title)
    expect(tab.page).to_have_title(f"Discover · {title} · GapMiner")
    expect(tab.axis(name, ".name")).to_contain_text(name)
    expect(tab.axis("policy", ".level").first).to_have_text(level)
    expect(tab("#results .xtitle")).to_have_text(name)
    expect(tab("#results .ytitle")).to_have_text(outcome)
    expect(tab("#overview .infolayer")).to_contain_text(outcome)
    study.add({**table.iloc[0, :4], name: table[name][1]})
    expect(tab("#proposals .why")).to_contain_text(name)
    tab.point_at("results", "Front", 0)
    expect(tab("#results .hovertext")).to_contain_text(f"{name}: ")
    expect(tab("#results .hovertext")).to_contain_text(f"{outcome}: ")
    tab.brush("policy", -0.02, 0.4)
    expect(tab(".chip")).to_have_text(f"policy: {level}")

    tab("#pages a:has-text('Data')").click()
    expect(tab("#columns tbody th").first).to_contain_text(name)
    expect(tab("#rows .ag-header")).to_contain_text(name)
    expect(tab.cell(1, "c3")).to_have_text(level)
    assert study.name == title
