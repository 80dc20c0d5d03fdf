"""What calamine does not tell of a sheet: how its numbers are shown, and merged cells in ods.

Like the program that uses it, this imports nothing of GapMiner.
"""

import posixpath
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from xml.parsers import expat
from zipfile import ZipFile

Place = tuple[int, int]  # row and column, from 0
Attributes = dict[str, str]

_BUILT_IN = {9: "0%", 10: "0.00%", 45: "mm:ss", 47: "mm:ss.0"}
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
_ADDRESS = re.compile(r"([A-Z]+)([0-9]+)")


@dataclass
class Looks:
    percent: set[Place] = field(default_factory=set)
    minutes: set[Place] = field(default_factory=set)  # shown with no hours, so no time of day
    merged: list[tuple[Place, Place]] = field(default_factory=list)


def looks_of(book: ZipFile, sheet: str) -> Looks:
    return (_of_ods if "content.xml" in book.namelist() else _of_xlsx)(book, sheet)


def _walk(book: ZipFile, member: str, visit: Callable[[str, Attributes], None]) -> None:
    """Visit each element as it opens, with all names stripped of their prefixes."""

    def opened(tag: str, attributes: Attributes) -> None:
        visit(tag.rpartition(":")[2], {k.rpartition(":")[2]: v for k, v in attributes.items()})

    parser = expat.ParserCreate()
    parser.StartElementHandler = opened
    with book.open(member) as stream:
        parser.ParseFile(stream)


def _elements(book: ZipFile, member: str) -> list[tuple[str, Attributes]]:
    found: list[tuple[str, Attributes]] = []
    _walk(book, member, lambda tag, attributes: found.append((tag, attributes)))
    return found


def _formats(book: ZipFile) -> list[str]:
    """The number format of each style of cell, without the text that it merely prints."""
    codes, formats, of_cells = dict(_BUILT_IN), [], False
    for tag, given in _elements(book, "xl/styles.xml"):
        of_cells |= tag == "cellXfs"
        if tag == "numFmt" and not of_cells:
            codes[int(given["numFmtId"])] = given["formatCode"]
        elif tag == "xf" and of_cells:
            formats.append(_LITERAL.sub("", codes.get(int(given.get("numFmtId", 0)), "")).lower())
    return formats


def _member_of(book: ZipFile, sheet: str) -> str:
    sheets = {a["name"]: a["id"] for t, a in _elements(book, "xl/workbook.xml") if t == "sheet"}
    links = {a.get("Id"): a for _, a in _elements(book, "xl/_rels/workbook.xml.rels")}
    return posixpath.normpath(posixpath.join("/xl", links[sheets[sheet]]["Target"]))[1:]


def _of_xlsx(book: ZipFile, sheet: str) -> Looks:
    looks, row, column = Looks(), -1, -1
    kinds = {
        str(style): looks.percent if "%" in code else looks.minutes
        for style, code in enumerate(_formats(book))
        if "%" in code or re.fullmatch(r"[^hdy]*m:?s[^hdy]*", code)
    }

    def visit(tag: str, given: Attributes) -> None:
        nonlocal row, column
        if tag == "row":
            row, column = int(given.get("r", row + 2)) - 1, -1
        elif tag == "c":
            address = _ADDRESS.fullmatch(given.get("r", ""))
            column = _column(address[1]) if address else column + 1
            if (kind := kinds.get(given.get("s", "0"))) is not None:
                kind.add((row, column))

    if kinds:
        _walk(book, _member_of(book, sheet), visit)
    return looks


def _column(letters: str) -> int:
    return sum((ord(each) - 64) * 26**power for power, each in enumerate(reversed(letters))) - 1


def _of_ods(book: ZipFile, sheet: str) -> Looks:
    looks, inside, rows, column = Looks(), False, range(0), 0

    def visit(tag: str, given: Attributes) -> None:
        nonlocal inside, rows, column
        if tag == "table":
            inside = given.get("name") == sheet
        elif inside and tag == "table-row":
            rows = range(rows.stop, rows.stop + int(given.get("number-rows-repeated", 1)))
            column = 0
        elif inside and tag in ("table-cell", "covered-table-cell"):
            columns = range(column, column + int(given.get("number-columns-repeated", 1)))
            if given.get("value-type") == "percentage":
                looks.percent.update((row, at) for row in rows for at in columns)
            down, across = (int(given.get(f"number-{s}-spanned", 1)) for s in ("rows", "columns"))
            if down * across > 1:
                looks.merged += [
                    ((rows[0], at), (rows[0] + down - 1, at + across - 1)) for at in columns
                ]
            column = columns.stop

    _walk(book, "content.xml", visit)
    return looks
