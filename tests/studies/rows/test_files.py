"""Files that join a study, or leave it: units, spellings, rounding, second readings, exports."""

import openpyxl
import pandas as pd
import pytest

import gapminer
from gapminer import GapMinerError
from tests.studies.samples import GOALS, PARAMETERS, filled, runs, statuses
from tests.studies.tables import forms

pytestmark = pytest.mark.usefixtures("no_model")
TYPED = "fs,size,wait\next4,4KB,1.5min\nEXT4,1MB,20s\nxfs,8KB,30s\next4 ,8KB,failed\n"


@pytest.fixture
def file(tmp_path):
    def write(content, name="runs.csv"):
        text = content.to_csv(index=False) if isinstance(content, pd.DataFrame) else content
        (tmp_path / name).write_bytes(text.encode() if isinstance(text, str) else text)
        return tmp_path / name

    return write


@pytest.fixture
def typed(file):
    return gapminer.create_study("s", file(TYPED), minimize="wait", read={"number_columns": "wait"})


def test_what_only_describes_a_row_is_kept_but_not_varied(file):
    table = runs(6).assign(
        run_id=range(6),
        day=[f"{day} Mar 2024" for day in (1, 1, 2, 2, 3, 3)],
        remark=[
            f"the {word} was very loud" for word in ("fan", "fan", "disk", "rig", "bus", "air")
        ],
        rig="A",
    )
    study = gapminer.create_study("s", file(table.to_csv()), **GOALS)
    assert study.settings.names("parameter") == PARAMETERS
    assert study.settings.names("label") == ["column_1", "run_id", "day", "remark", "rig"]


def test_later_rows_take_the_studys_units_and_spellings(typed, file):
    assert typed.settings.units == {"size": "KB", "wait": "s"}
    assert typed.settings.label("wait") == "wait (s)"
    typed.append(file("FS;Size;wait\nXFS;2MB;500 ms\nBtrfs;16KB;3\n", "more.csv"))
    typed.append(file("fs,size,wait\n,MB,min\nbtrfs,1,2\nxfs,2,0.5\n", "units.csv"))
    typed.record({"fs": "xfs", "size": "32 KB", "wait": "1 min"})
    assert typed.to_frame().loc[5:].to_numpy().tolist() == [
        ["xfs", 2048, 0.5],
        ["Btrfs", 16, 3],
        ["Btrfs", 1024, 120],
        ["xfs", 2048, 30],
        ["xfs", 32, 60],
    ]
    with pytest.raises(GapMinerError, match="given in 'kg', but the study has it in 's'"):
        typed.append(file("fs,size,wait\nxfs,4KB,3 kg\n", "wrong.csv"))


def test_a_first_unit_is_adopted_and_stated(study):
    said = str(study.record({"l1": 1, "l2": 2, "policy": "lru", "cost": "$3"}))
    assert "now takes all its numbers to be in $" in said
    assert study.settings.units == {"cost": "$"}
    study.configure(units={"cost": None, "l1": "MB"})
    assert study.settings.units == {"l1": "MB"}


def test_a_merge_of_levels_is_undone_and_nothing_else_changes(typed, tmp_path):
    (tmp_path / "runs.csv").unlink()
    typed.configure(constraints="size <= 512", space={"size": (4, 2048)})
    typed.exclude(3)
    typed.record({"trial": typed.add({"fs": "ext4", "size": 16}), "wait": 5})
    before = typed.settings
    typed.reread(keep_case=True, number_columns="wait")
    assert typed.to_frame()["fs"].to_dict() == {1: "ext4", 2: "EXT4", 4: "ext4", 5: "ext4"}
    assert typed.settings == before


def test_a_column_read_again_as_numbers_can_be_an_objective(file):
    study = gapminer.create_study("s", file(TYPED), outcomes="wait")
    with pytest.raises(GapMinerError, match="holds text"):
        study.configure(minimize="wait")
    study.reread(number_columns=["wait"])
    study.configure(minimize="wait")
    assert study.front()["wait"].tolist() == [20]


def test_another_sheet_gets_new_ids_and_drops_what_no_longer_fits(file):
    book = forms.xlsx(big=forms.rows_of(runs()), small=forms.rows_of(runs(3).drop(columns="cost")))
    study = gapminer.create_study("s", file(book), **GOALS, constraints=["l1 <= l2", "cost < 99"])
    study.exclude(1)
    said = study.reread(sheet="small")
    assert "new ids" in said
    assert "'cost', 'cost < 99'" in said
    assert study.to_frame().index.tolist() == [13, 14, 15]
    assert (study.settings.objectives, study.settings.constraints) == (
        {"throughput": "maximize"},
        ("l1 <= l2",),
    )


def test_a_second_reading_that_cannot_work_changes_nothing(typed, study, home):
    typed.add({"fs": "xfs", "size": 16})
    before, kept = typed.to_frame(), sorted(home.glob("tables/*/*"))
    for options, message in [({"header": 0}, "no column 'fs'"), ({"number": 2}, "no import 2")]:
        with pytest.raises(GapMinerError, match=message):
            typed.reread(**options)
    with pytest.raises(GapMinerError, match="no copy of a table"):
        study.reread()
    assert typed.to_frame().equals(before)
    assert sorted(home.glob("tables/*/*")) == kept


@pytest.mark.parametrize("numbered", [True, False])
@pytest.mark.parametrize("decimals", [0, 1])
def test_results_back_from_a_spreadsheet_are_matched_and_recorded_once(
    study, file, numbered, decimals
):
    batch = filled(study.propose(3, "random"))
    sheet = batch.round(decimals).assign(policy=batch.policy.str.upper()).iloc[::-1, ::-1]
    sheet = (sheet if numbered else sheet.drop(columns="trial")).rename(columns=str.title)
    recorded = study.record(file(forms.xlsx(results=forms.rows_of(sheet)), "results.xlsx"))
    assert (recorded.measured, recorded.altered) == ([15, 14, 13], [])
    again = study.record(file(sheet.iloc[:, ::-1].to_csv(sep=";", decimal=",", index=False)))
    assert (again.measured, again.repeated) == ([], [15, 14, 13])
    table = study.to_frame()
    assert list(table) == list(runs())
    assert table.loc[13:, PARAMETERS].to_numpy().tolist() == batch[PARAMETERS].to_numpy().tolist()


def test_rounding_is_told_from_another_setting(file):
    space = {"rate": (1e-5, 1.0), "heat": (0.0, 9.0), "gap": [0.1, 0.12]}
    study = gapminer.create_study("s", space=space, minimize="loss")
    for heat in (3.41, 3.44, 7.2):
        study.add({"rate": 0.00012345, "heat": heat, "gap": 0.12})
    with pytest.raises(GapMinerError, match="fit the proposals 1, 2 alike"):
        study.record(file("rate,heat,gap,loss\n0.00,3.4,0.12,1\n"))
    assert statuses(study) == ["proposed"] * 3
    assert study.record({"rate": 0.0001, "heat": 7.2, "gap": 0.12, "loss": 1}).measured == [4]
    study.exclude(4)
    study.record(file("trial,rate,heat,gap,loss\n1,0.00,3.4,0.12,1\n"))
    study.record(file("trial,rate,heat,gap,loss\n2,1.23E-04,3.4,0.1,1\n"))
    study.record(file("trial,rate,heat,gap,loss\n3,0.0002,7,0.12,1\n"))
    assert study.to_frame().iloc[:, :3].to_numpy().tolist() == [
        [0.00012345, 3.41, 0.12],
        [0.00012345, 3.44, 0.1],
        [0.0002, 7, 0.12],
    ]


@pytest.mark.parametrize("format", ["csv", "xlsx", "parquet"])
def test_exports_import_back_unchanged(tmp_path, format):
    table = runs(4).assign(cost=[-0.1 - 0.2, -1, 2, 3], note=["=1+1", "-x", "@y", "'=z"])
    study = gapminer.create_study("s", table, **GOALS, labels="note")
    focus, path = {"levels": {"policy": ["arc"]}, "columns": ["l1"]}, tmp_path / f"out.{format}"
    for expected, arguments in [
        (table, {}),
        (study.front(), {"part": "front"}),
        (table.iloc[[1, 3]].drop(columns=["l2", "policy"]), {"focus": focus}),
    ]:
        study.export(path, **arguments)
        again = gapminer.read_table(path)
        pd.testing.assert_frame_equal(again, expected.reset_index(drop=True), check_exact=True)


def test_a_spreadsheet_gets_formulas_as_text_and_negative_numbers_as_numbers(tmp_path):
    table = pd.DataFrame({"=name": ["=1+1", "http://a"], "x": [-1.5, 2]})
    gapminer.create_study("s", table).export(tmp_path / "out.xlsx")
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "out.xlsx").active for cell in row]
    assert [(c.value, c.data_type) for c in cells[:4]] == [
        ("=name", "s"),
        ("x", "s"),
        ("=1+1", "s"),
        (-1.5, "n"),
    ]


def test_an_export_that_cannot_be_made_keeps_the_old_file(tmp_path):
    study = gapminer.create_study("s", runs(2).assign(note=["a", "b" * 40_000]))
    (path := tmp_path / "out.xlsx").write_text("old")
    with pytest.raises(GapMinerError, match="32,767 characters"):
        study.export(path)
    with pytest.raises(GapMinerError, match="no export format 'ods'"):
        study.export(tmp_path / "out.ods")
    assert path.read_text() == "old"
