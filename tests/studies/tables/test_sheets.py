"""What a workbook says by its looks: merged cells, durations and percentages."""

import io
from datetime import time

import openpyxl
import pytest
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import CoveredTableCell, Table, TableCell, TableRow
from odf.text import P

from gapminer.compute.errors import GapMinerError
from gapminer.studies.tables.options import Wish
from gapminer.studies.tables.units import FRACTION


def workbook(rows, merged=(), formats=None, scratch=None):
    """The table begins at B2. `scratch` is another sheet's far cell, and that sheet's state."""
    book = openpyxl.Workbook()
    for number, row in enumerate(rows, 2):
        for place, value in enumerate(row, 2):
            cell = book.active.cell(number, place, value)
            cell.number_format = (formats or {}).get(cell.column_letter, cell.number_format)
    for cells in merged:
        book.active.merge_cells(cells)
    if scratch:
        other = book.create_sheet("scratch", 0)
        other["A1"] = other[scratch[0]] = 1
        other.sheet_state, book.active = scratch[1], 1
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def test_merged_cells_in_a_title_a_header_and_the_rows(read_text):
    rows = [
        ["Screening"],
        ["solvent", "temp", "yield"],
        [None, None, 1, 2],
        ["water", 20, 11.5, 12],
        [None, None, 18, 19],
        [None, 60, 25.5, 26],
        ["oil", 20, 31, 32],
        [None, 40, 44.5, 45],
    ]
    merged = ["B2:E2", "B3:B4", "C3:C4", "D3:E3", "B5:B7", "C5:C6"]
    table = read_text(workbook(rows, merged)).table
    assert list(table) == ["solvent", "temp", "yield 1", "yield 2"]
    assert table["solvent"].fillna("").tolist() == ["water", "water", "water", "oil", ""]
    assert table["temp"].tolist() == [20, 20, 60, 20, 40]


def test_formats_tell_percentages_and_durations(read_text):
    rows = [
        ["share", "printed", "a", "b", "noon"],
        [0.115, 11.5, time(0, 1, 30), time(0, 20), time(12, 5)],
        ["20%", 20, time(1, 0, 0, 500_000), time(1, 30), time(11, 55)],
    ]
    book = workbook(rows, formats={"B": "0.0%", "C": '0.0"%"', "D": "mm:ss.0", "E": "h:mm:ss"})
    reading = read_text(book)
    assert reading.table.to_dict("list") == {
        "share": [0.115, 0.2],
        "printed": [11.5, 20],
        "a": [90, 3600.5],
        "b": [1200, 5400],
        "noon": ["12:05:00", "11:55:00"],
    }
    assert reading.units == {"share": FRACTION, "a": "s", "b": "s"}
    joining = read_text(book, expected={"share": Wish("number", "%")})
    assert joining.table["share"].tolist() == [11.5, 20]


def test_ods_has_merged_cells_and_percentages_too(read_text):
    def word(text, **more):
        cell = TableCell(valuetype="string", **more)
        cell.addElement(P(text=text))
        return cell

    book, sheet = OpenDocumentSpreadsheet(), Table(name="runs")
    for cells in (
        [word("solvent"), word("yield")],
        [word("water", numberrowsspanned=2), TableCell(valuetype="percentage", value=0.115)],
        [CoveredTableCell(), TableCell(valuetype="percentage", value=0.2)],
    ):
        sheet.addElement(row := TableRow())
        for cell in cells:
            row.addElement(cell)
    book.spreadsheet.addElement(sheet)
    book.save(stream := io.BytesIO())
    reading = read_text(stream.getvalue())
    assert reading.table.to_dict("list") == {"solvent": ["water"] * 2, "yield": [0.115, 0.2]}
    assert reading.units == {"yield": FRACTION}


@pytest.mark.parametrize(
    "scratch", [("XFD1048576", "hidden"), ("XFD1048576", "visible"), ("C90000", "visible")]
)
def test_a_far_cell_on_another_sheet(read_text, scratch):
    reading = read_text(workbook([["x", "y"], [1, "'-2"], [3, 4]], scratch=scratch))
    assert reading.table.to_dict("list") == {"x": [1, 3], "y": [-2, 4]}
    assert ("'scratch'" in " ".join(reading.notes)) == (scratch[1] == "visible")


def test_the_sheet_with_the_far_cell_is_refused_by_name(read_text):
    with pytest.raises(GapMinerError, match="empty cells between"):
        read_text(workbook([["x"], [1]], scratch=("XFD1048576", "hidden")), sheet="scratch")
