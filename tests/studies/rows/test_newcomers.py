"""Results as people type them: levels, percentages and whole numbers."""

import openpyxl
import pandas as pd
import pytest

import gapminer
from gapminer.compute.errors import GapMinerError
from gapminer.studies.tables.units import FRACTION


@pytest.fixture
def typed(tmp_path):
    def file(text):
        (path := tmp_path / "typed.csv").write_text(text, encoding="utf-8")
        return path

    return file


@pytest.fixture
def lots():
    lot, metal = ["007", "1.10", "012", "12"], ["Palladium", "Nickel"] * 2
    table = pd.DataFrame({"lot": lot, "metal": metal, "y": [1.5, 2.5, 3.5, 4.5]})
    return gapminer.create_study("lots", table, maximize="y", parameters=["lot", "metal"])


@pytest.fixture
def shares():
    table = pd.DataFrame({"dose": [0.01, 0.02, 0.05], "yield": [0.115, 0.3, 0.52]})
    units, space = dict.fromkeys(table, FRACTION), {"dose": (0.01, 0.1)}
    return gapminer.create_study("shares", table, maximize="yield", units=units, space=space)


@pytest.mark.parametrize(
    ("row", "levels"),
    [
        ("7,Palladium.", ["007", "Palladium"]),
        ("1.1,\uff2e\uff49ckel", ["1.10", "Nickel"]),
        ("7.0,PALLADIUM", ["007", "Palladium"]),
    ],
)
def test_another_spelling_is_the_known_level(lots, typed, row, levels):
    said = str(lots.record(typed(f"lot,metal,y\n{row},5\n"), retrain=False))
    assert lots.to_frame().iloc[-1, :2].tolist() == levels
    assert f"as {levels[0]!r}" in said
    assert "new level" not in said


def test_a_frame_that_lost_its_zeros(lots):
    lots.record({"lot": 7, "metal": "Nickel", "y": 5}, retrain=False)
    assert lots.to_frame()["lot"].iloc[-1] == "007"


def test_a_new_or_doubtful_level_is_named(lots, typed):
    said = str(lots.record(typed("lot,metal,y\n0012,Paladium,5\n007,Iron,\n"), retrain=False))
    assert "'0012' is a new level of 'lot'" in said
    assert "'Paladium' is a new level of 'metal'" in said
    lots.append(typed("lot,metal,y\n007,Zinc,5\n"))
    assert "'Zinc' is a new level" in lots.handle.snapshot().imports[-1].notes[-1]


@pytest.mark.parametrize(("cell", "value"), [("11.5%", 0.115), ("0.9", 0.9), ("250%", 2.5)])
def test_a_sheet_has_percentages_and_comes_back(shares, typed, tmp_path, cell, value):
    number = shares.add({"dose": 0.07})
    shares.export(sheet := tmp_path / "sheet.csv", "pending")
    assert f"{number},7%," in sheet.read_text()
    recorded = shares.record(typed(sheet.read_text().rstrip() + cell), retrain=False)
    assert (recorded.measured, recorded.altered) == ([number], [])
    assert shares.to_frame().loc[number].tolist() == [0.07, value]


def test_a_workbook_shows_percentages_in_cells_yet_to_be_filled(shares, tmp_path):
    shares.add({"dose": 0.07})
    shares.export(path := tmp_path / "sheet.xlsx", "pending")
    sheet = openpyxl.load_workbook(path).active
    assert (sheet["B2"].value, sheet["B2"].number_format) == (0.07, "0.0#%")
    assert "%" in sheet.column_dimensions["C"].number_format


@pytest.mark.parametrize("rows", ["0.03,11.5", "0.03,20%\n0.04,11.5"])
def test_a_percentage_without_its_sign_is_caught(shares, typed, rows):
    for store in (shares.record, shares.append):
        with pytest.raises(GapMinerError, match=r"would be 1,150%; write 11.5% or 0.115\."):
            store(typed(f"dose,yield\n{rows}\n"))
    assert len(shares.to_frame()) == 3


def test_whole_numbers_with_blanks_are_proposed_whole(typed):
    text = "layers,width,acc\n1,,0.6\n2,9,0.7\n2,20,0.8\n3,64,0.82\n3,41,0.86\n"
    study = gapminer.create_study("s", typed(text), maximize="acc")
    assert study.propose(5, "random")["width"].dtype.kind == "i"
