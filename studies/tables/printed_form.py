"""A table laid out to be printed and filled in, by hand or in a spreadsheet."""

import math
import textwrap
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from gapminer.studies.tables.cell_writer import write_cell
from gapminer.studies.tables.units import FRACTION

FORM = "form"  # in a table's `attrs`: the `PrintedForm` that its workbook follows

# Widths are in characters, and heights in points.
_NARROWEST, _WIDEST, _RESULT_WIDTH, _NOTE_WIDTH = 7, 32, 14, 30
_PAGE_WIDTH, _MOST_ON_A_PAGE = 135, 210  # landscape, at full size and at about 7 points
_LINE, _ROW_TO_WRITE_IN = 15, 30
_HEADER_LINES = 5
_MARGIN_TEXT = 240  # Excel takes 255 characters for a page's header or footer.


@dataclass(frozen=True)
class PrintedForm:
    """The first column names each row, and the last is for notes."""

    title: str
    advice: Sequence[str]  # at the foot of each page, as many sentences as fit
    to_fill: Collection[str]
    units: Mapping[str, str]
    remark: str = ""  # for whoever asked for it


def _spelled(value: Any, percent: bool) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, float):
        return f"{100 * value:.12g}.0%" if percent else f"{value:.12f}".rstrip("0")
    return str(value)


def _lines(text: str, width: int) -> int:
    return sum(max(len(textwrap.wrap(part, width - 2)), 1) for part in text[:2000].split("\n"))


def _width(name: str, texts: Sequence[str], least: int) -> int:
    """A spreadsheet rounds a number that does not fit, so cells come first; a header wraps."""
    width = min(max(least, *(len(text) + 3 for text in (*texts, *name.split()))), _WIDEST)
    while _lines(name, width) > _HEADER_LINES and width < _WIDEST:
        width += 1
    return width


def _margin_text(sentences: Sequence[str]) -> str:
    text = ""
    for sentence in sentences:
        longer = f"{text} {' '.join(sentence.split()).replace('&', '&&')}"  # & begins a code.
        text = longer if len(longer) <= _MARGIN_TEXT else text
    return text


def _set_up_pages(sheet: Any, form: PrintedForm, width: int) -> None:
    sheet.set_landscape()
    sheet.fit_to_pages(math.ceil(width / _MOST_ON_A_PAGE), 0)
    sheet.set_margins(left=0.4, right=0.4, top=0.8, bottom=0.8)
    sheet.repeat_rows(0)
    sheet.repeat_columns(0)
    sheet.freeze_panes(1, 1)
    sheet.set_header(f"&L&B{_margin_text([form.title[:100]])}&RPage &P of &N")
    sheet.set_footer(f"&L&10{_margin_text(form.advice)}")


def write_form(book: Any, sheet: Any, table: pd.DataFrame, form: PrintedForm) -> None:
    boxed = {"border": 1, "align": "center", "valign": "vcenter", "text_wrap": True}
    heading = book.add_format(boxed | {"bold": True, "bg_color": "#E7EAEE"})
    asked = book.add_format(boxed | {"bold": True, "bg_color": "#FFF3C4"})
    names, styles, texts, widths = list(table.columns), [], [], []
    for name, values in table.items():
        percent = form.units.get(name) == FRACTION
        # In a cell of text, 007 and 1:2 stay as they are typed. No format hides a digit.
        code = "0.0#######%" if percent else "@" if values.dtype.kind == "O" else "General"
        styles.append(book.add_format(boxed | {"num_format": code}))
        texts.append([_spelled(value, percent) for value in values.tolist()])
        least = _RESULT_WIDTH if name in form.to_fill else _NARROWEST
        widths.append(_width(name, texts[-1], _NOTE_WIDTH if name == names[-1] else least))
    _set_up_pages(sheet, form, sum(widths))
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    # A wide sheet shrinks in print, and handwriting does not.
    shrinking = max(min(sum(widths), _MOST_ON_A_PAGE) / _PAGE_WIDTH, 1)

    def height(cells: Sequence[str]) -> float:
        return max(_ROW_TO_WRITE_IN * shrinking, _LINE * max(map(_lines, cells, widths)) + 4)

    sheet.set_row(0, height(names))
    for place, name in enumerate(names):
        sheet.set_column(place, place, widths[place])
        write_cell(sheet, 0, place, name, asked if name in form.to_fill else heading)
    for number, row in enumerate(table.itertuples(False, None), 1):
        sheet.set_row(number, height([column[number - 1] for column in texts]))
        for place, value in enumerate(row):
            write_cell(sheet, number, place, value, styles[place])
