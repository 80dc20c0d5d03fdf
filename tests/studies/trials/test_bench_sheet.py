"""The sheet on its way to the bench, and back again."""

import csv
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

import gapminer
from gapminer import GapMinerError, GapMinerWarning
from gapminer.studies.tables.units import FRACTION
from gapminer.studies.trials.bench_sheet import note_column
from gapminer.studies.trials.retyped import is_retyped
from tests.studies.samples import statuses

pytestmark = pytest.mark.usefixtures("no_model")
HEADER = ["trial", "heat (°C)", "binder", "lot", "mix", "gloss (GU)", "loss", "note"]


@pytest.fixture
def study(tmp_path):
    """Its proposals are 4 to 7."""
    (tmp_path / "paint.csv").write_text(
        "heat,binder,lot,mix,gloss,loss\n"
        "20.5 °C,0.08,007,1:2,41 GU,0.02\n"
        "80.5 °C,0.125,010,=1+1,55 GU,0.035\n"
        "51.5 °C,0.0925,007,2:1,48 GU,0.04\n",
        encoding="utf-8",
    )
    study = gapminer.create_study(
        "paint",
        tmp_path / "paint.csv",
        maximize="gloss",
        outcomes="loss",
        units={"binder": FRACTION, "loss": FRACTION},
        parameters=["heat", "binder", "lot", "mix"],
        space={"heat": (20.0, 90.0), "binder": (0.08, 0.13)},
    )
    study.add({"heat": 100 / 3, "binder": 0.10125, "lot": "007", "mix": "1:2"})
    study.add({"heat": 0.1 + 40.2, "binder": 0.09, "lot": "010", "mix": "=1+1"})
    study.add({"heat": 70.0, "binder": 0.11, "lot": "007", "mix": "2:1"})
    study.add({"heat": 85.25, "binder": 0.12, "lot": "010", "mix": "1:2"})
    return study


def rows_in(path):
    return list(csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig"))))


def test_the_csv_has_units_short_numbers_and_room_for_results(study, tmp_path):
    study.export(path := tmp_path / "sheet.csv", "sheet")
    assert rows_in(path)[:3] == [
        HEADER,
        ["4", "33.33", "10.125%", "007", "1:2", "", "", ""],
        ["5", "40.3", "9%", "010", "'=1+1", "", "", ""],
    ]
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")  # Or Excel shows Â°C.


def test_a_narrow_range_keeps_its_digits(tmp_path):
    study = gapminer.create_study("laser", space={"nm": (1550.1, 1550.2)}, maximize="power")
    study.add({"nm": 1550.123456789})
    study.export(path := tmp_path / "sheet.csv", "sheet")
    assert rows_in(path)[1][1] == "1550.12346"


def test_the_workbook_is_set_up_to_print_and_holds_no_formula(study, tmp_path):
    study.export(path := tmp_path / "sheet.xlsx", "sheet")
    sheet = openpyxl.load_workbook(path).active
    assert [cell.value for cell in sheet[1]] == HEADER
    assert (sheet.page_setup.orientation, sheet.page_setup.fitToHeight) == ("landscape", 0)
    assert (sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.print_title_rows) == (True, "$1:$1")
    assert "paint" in sheet.oddHeader.left.text
    assert "'loss' with a % sign" in sheet.oddFooter.left.text
    cells = [cell for row in sheet.iter_rows() for cell in row]
    assert {cell.border.bottom.style for cell in cells} == {"thin"}
    assert "f" not in {cell.data_type for cell in cells}
    assert min(sheet.row_dimensions[row].height for row in range(2, 6)) >= 30
    assert [cell.value for cell in sheet[3]][2:5] == [0.09, "010", "=1+1"]
    assert [sheet[at].number_format[-1] for at in ("C2", "D2", "G2", "H2")] == [*"%@%@"]


def check_came_back(study, recorded):
    assert (recorded.measured, recorded.failed, recorded.blank) == ([4, 7], [5], 1)
    assert recorded.altered == [7]
    rows = study.to_frame()
    assert rows.loc[4].tolist() == [100 / 3, 0.10125, "007", "1:2", 61.5, 0.025, "007 was damp"]
    assert rows.loc[7].tolist()[:5] == [84, 0.12, "007", "2:1", 58]
    assert study.trials().loc[1, ["mix", "reason"]].tolist() == ["=1+1", "failed: it gelled"]
    assert statuses(study) == ["measured", "failed", "proposed", "measured"]


def test_the_workbook_comes_back_sorted_and_filled_in(study, tmp_path):
    study.export(path := tmp_path / "sheet.xlsx", "sheet")
    book = openpyxl.load_workbook(path)
    typed = {"F2": 61.5, "G2": 0.025, "H2": "007 was damp", "F3": "failed", "H3": "it gelled"}
    for at, value in (typed | {"B5": 84, "D5": "007", "E5": "2:1", "F5": 58}).items():
        book.active[at] = value
    book.active.move_range("A4:H4", rows=2)
    book.save(path)
    check_came_back(study, study.record(path))
    assert study.record(path).repeated == [4, 5, 7]


def test_the_csv_comes_back_as_a_spreadsheet_retypes_it(study, tmp_path):
    (path := tmp_path / "sheet.csv").write_text(
        ";".join(HEADER) + "\n"
        "4;33,33;10,13%;7;01:02;61,5;2,50%;007 was damp\n"
        "5;40,3;9,00%;10;'=1+1;failed;;it gelled\n"
        "6;70;11,00%;7;02:01;;;\n"
        "7;84;12,00%;7;02:01;58;;\n",
        encoding="cp1252",
    )
    recorded = study.record(path)
    check_came_back(study, recorded)
    assert "new level" not in str(recorded)


@pytest.mark.parametrize(
    ("sent", "back", "retyped"),
    [
        ("007", "7", True),
        ("1.50", "1,5", True),
        ("2E3", "2.00E+03", True),
        ("1234567890123", "1.23457E+12", True),
        ("3-4", "04-Mar", True),
        ("3/4", "03/04/2026", True),
        ("1:2", "01:02:00 AM", True),
        ("SEPT2", "2-Sep", True),
        ("=1+1", "'=1+1", True),
        ("007", "8", False),
        ("1:2", "2:1", False),
        ("1:2", "02:01", False),
        ("1:2", "1:2:1", False),
        ("1:2", "01:03", False),
        ("A1", "A01", False),
    ],
)
def test_what_a_spreadsheet_makes_of_text(sent, back, retyped):
    assert is_retyped(sent, back) == retyped


def test_a_level_that_looks_retyped_is_still_a_level(tmp_path):
    study = gapminer.create_study("s", space={"lot": ["007", "7", "x"]}, maximize="y")
    trial = study.add({"lot": "007"})
    (path := tmp_path / "sheet.csv").write_text(f"trial,lot,y\n{trial},7,1.5\n")
    assert study.record(path).altered == [trial]


def test_it_leaves_out_what_a_new_rule_forbids(study, tmp_path):
    study.configure(constraints=["heat <= 60"])
    with pytest.warns(GapMinerWarning, match="Left out trials 6, 7, which the rules no longer"):
        study.export(path := tmp_path / "sheet.csv", "sheet")
    assert [row[0] for row in rows_in(path)] == ["trial", "4", "5"]
    study.configure(constraints=["heat <= 30"])
    with pytest.raises(GapMinerError, match="no longer allow any proposal"):
        study.export(path, "sheet")
    assert len(rows_in(path)) == 3


def test_a_candidate_brings_its_labels_and_keeps_its_own_note(tmp_path):
    listed = pd.DataFrame({"name": ["a", "b"], "note": ["toxic", "dry"], "x": np.array([1.5, 2.5])})
    study = gapminer.create_study("s", candidates=listed, labels=["name", "note"], maximize="y")
    study.propose(2, "random")
    study.export(path := tmp_path / "sheet.csv", "sheet")
    header, *rows = rows_in(path)
    assert header == ["trial", "name", "note", "x", "y", "notes"]
    assert sorted(row[1:4] for row in rows) == [["a", "toxic", "1.5"], ["b", "dry", "2.5"]]
    assert note_column(study.settings) == "note"
