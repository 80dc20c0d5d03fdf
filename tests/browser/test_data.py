"""The Data page."""

from playwright.sync_api import expect

from tests.support import wait_for


def test_roles_bounds_and_rules(server, visit, runs):
    study = server.create("settings", runs, maximize="speed")
    tab = visit(server.address(study, "data"))
    tab.label("Role of cost").select_option("outcome")
    expect(tab.label("Kind of cost")).to_have_count(0)

    tab.label("Lower bound of width").fill("2")
    tab.page.keyboard.press("Tab")
    tab.page.keyboard.type("8")
    tab.page.keyboard.press("Tab")
    wait_for(lambda: study.settings.column("width").high == 8)
    assert study.settings.column("width").low == 2
    tab.settle()
    tab.label("Upper bound of width").fill("1")
    tab.page.keyboard.press("Enter")
    expect(tab(".notice.danger")).to_contain_text("width")
    expect(tab.label("Upper bound of width")).to_have_value("8")
    tab.label("Allowed values of policy").fill("arc, lru")
    tab.page.keyboard.press("Enter")
    wait_for(lambda: study.settings.column("policy").values == ("arc", "lru"))

    tab("#constraint").fill("width > 100")
    tab("#add-constraint").click()
    tab.told("width > 100")
    assert not study.settings.constraints
    tab("#constraint").fill("width <= threads")
    tab("#constraint").press("Enter")
    expect(tab("#constraints")).to_have_text("width <= threads")
    tab.press("Remove width <= threads")
    expect(tab("#constraints")).to_be_empty()

    tab("#formula").fill("speed / cost")
    tab("#formula-name").fill("value")
    tab("#add-derived").click()
    tab.label("Goal of value").select_option("maximize")
    expect(tab("#goals")).to_have_text("Aim: maximize speed, maximize value")
    expect(tab.cell(1, "c6")).to_have_text(f"{runs.speed[0] / runs.cost[0]:.5g}")


def test_rows_are_appended_excluded_and_downloaded(server, visit, runs, tmp_path):
    study = server.create("rows", runs[:3], maximize="speed", minimize="cost")
    tab = visit(server.address(study, "data"))
    expect(tab("#row-count")).to_have_text("3 rows")
    runs[3:4].drop(columns="width").to_csv(tmp_path / "short.csv", index=False)
    tab.upload("Append rows", tmp_path / "short.csv")
    tab.refused("width")
    runs[3:4].to_csv(tmp_path / "more.csv", index=False)
    tab.upload("Append rows", tmp_path / "more.csv")
    expect(tab("#row-count")).to_have_text("4 rows")
    expect(tab("#reading")).to_contain_text("more.csv")

    tab.tick(2)
    tab.press("Exclude")
    expect(tab.cell(2, "state")).to_have_text("excluded")
    assert tab.download("Download").width.tolist() == runs.width[[0, 2, 3]].tolist()
    tab.tick(2)
    tab.press("Include")
    expect(tab("#row-count")).to_have_text("4 rows")
    assert len(tab.download("Front")) == len(study.front())
