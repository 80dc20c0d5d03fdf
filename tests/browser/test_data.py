"""The Data page."""

from playwright.sync_api import expect

from tests.studies.tables.forms import xlsx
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

    tab.label("Goal of threads").select_option("minimize")
    tab.told("Saved threads as an outcome")
    tab.label("Role of threads").select_option("parameter")
    expect(tab("#columns")).to_contain_text("Known, not predicted")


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
    tab("summary:has-text('Download')").click()
    assert tab.download("All rows as CSV").width.tolist() == runs.width[[0, 2, 3]].tolist()
    tab.tick(2)
    tab.press("Include")
    expect(tab("#row-count")).to_have_text("4 rows")
    tab("summary:has-text('Download')").click()
    assert len(tab.download("The front as Parquet")) == len(study.front())


def test_a_reading_is_overruled_and_units_reach_the_axes(server, visit, tmp_path):
    rows = [["fs", "size", "latency"], ["ext4", "4KB", "1 s"], ["EXT4", "1MB", "5 ms"]]
    rows.append(["xfs", "8KB", "hung"])
    (tmp_path / "typed.xlsx").write_bytes(xlsx(runs=rows, other=[["a"], [1]]))
    tab = visit(server.url)
    tab("summary:has-text('say how to read it')").click()
    tab.label("Sheet").fill("other")
    tab("#file-picker").set_input_files(tmp_path / "typed.xlsx")
    expect(tab("#row-count")).to_have_text("1 row")

    tab.press("Change how typed.xlsx is read")
    tab("[data-option=sheet] select").select_option("runs")
    tab.press("Read again")
    expect(tab("#reading")).to_contain_text("'EXT4' as 'ext4'")
    expect(tab.cell(3, "c0")).to_have_text("ext4")

    tab.press("Change how typed.xlsx is read")
    tab("fieldset:has-text('Read as numbers')").get_by_label("latency").check()
    tab.label("Keep levels apart that differ in case alone").check()
    tab.press("Read again")
    expect(tab.cell(3, "c0")).to_have_text("EXT4")
    expect(tab("#columns")).to_contain_text("5 to 1,000 ms; 1 missing")
    tab.settle()
    tab.label("Goal of latency").select_option("minimize")
    expect(tab("#goals")).to_have_text("Aim: minimize latency")
    tab("#onward").click()
    expect(tab("#editor .name").filter(has_text="size")).to_have_text("size KB")
    expect(tab("#results .ytitle")).to_have_text("latency (ms)")


def test_the_focus_is_downloaded_as_a_workbook(server, visit, runs):
    study = server.create("focused", runs)
    tab = visit(server.address(study, "data", '?focus={"rows":[2,3]}'))
    tab("summary:has-text('Download')").click()
    assert tab.download("Rows in focus as Excel").width.tolist() == runs.width[1:3].tolist()


def test_a_parameter_gets_one_value_for_a_whole_batch(server, visit, runs):
    study = server.create("one-oven", runs, maximize="speed")
    tab = visit(server.address(study, "data"))
    tab.page.get_by_text("One value for a whole batch").click()
    tab("#same-parameter").select_option("width")
    tab("#add-same").click()
    expect(tab("#constraints")).to_have_text("one width for a whole batch")
    assert study.settings.same == ("width",)
    tab.press("Remove one width for a whole batch")
    expect(tab("#constraints")).to_be_empty()


def test_narrowing_a_category_starts_from_its_present_levels(server, visit, runs):
    table = runs.assign(policy=runs.policy.replace("lru", 'l,"r"u'))
    study = server.create("narrowed", table, maximize="speed")
    tab = visit(server.address(study, "data"))
    keys = tab.page.keyboard

    def allows(*levels):
        wait_for(lambda: {*(study.settings.column("policy").values or ())} == {*levels})
        tab.told("Saved policy")
        tab.settle()

    tab.label("Kind of policy").focus()
    keys.press("Tab")
    keys.type(", mru")
    keys.press("Enter")
    allows("arc", "fifo", 'l,"r"u', "mru")
    tab.press("Tick the allowed values of policy")
    tab.label("fifo").uncheck()
    tab.press("Save")
    allows("arc", 'l,"r"u', "mru")
    tab.press("Tick the allowed values of policy")
    expect(tab.label("fifo")).not_to_be_checked()
    tab.press("Tick none")
    tab.press("Save")
    expect(tab("dialog .problem")).to_contain_text("keep at least one")
