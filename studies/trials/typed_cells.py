"""One cell as a person types or pastes it: 41,5 or 12% or 3 kg, or a word for a failure."""

import math
import re
from collections.abc import Iterable

import numpy as np
import pyarrow as pa

from gapminer.compute.errors import GapMinerError
from gapminer.studies.rows.typed_values import typed_values
from gapminer.studies.state.cells import cell
from gapminer.studies.state.settings import Column
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.records import Value
from gapminer.studies.tables.failures import split_failures
from gapminer.studies.tables.numerals import is_missing, is_number

LONGEST = 1000  # characters in a cell
MOST_SPELLED_OUT = 2000  # different cells that take the table reader, which is slow for one value
_PLAIN = re.compile(r"([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?)\s?(%?)", re.ASCII)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}", re.ASCII)  # a little over one, or over a thousand


def means_failure(text: str, column: Column) -> bool:
    """In a column of text, "failed" may be a result like any other."""
    if column.role != "outcome" or column.type != "number" or _PLAIN.fullmatch(text):
        return False
    return split_failures(pa.chunked_array([[text]]))[1] is not None


def has_stray_unit(text: str, column: Column) -> bool:
    """Whether letters follow the number though the column has no unit, as in 4l for 41."""
    numeric = column.type == "number" and not column.unit
    return numeric and not is_number(text) and bool(re.search(r"\d\s*[^\W\d]", text))


class CellReader:
    """`texts` are all the cells that were typed together, which tell what a comma means."""

    def __init__(self, snapshot: Snapshot, texts: Iterable[str]) -> None:
        self._snapshot = snapshot
        numbers = (found[1] for text in texts if (found := _PLAIN.fullmatch(text.strip())))
        self._decimal_commas = any("," in n and not _EITHER.fullmatch(n) for n in numbers)
        self._read: dict[tuple[str, str], Value] = {}

    def value(self, text: str, column: Column) -> Value:
        """None for a blank, and for a word that stands for one."""
        if len(text) > LONGEST:
            raise GapMinerError(f"The text is too long; keep it to {LONGEST:,} characters.")
        if not text or (column.type == "number" and column.role == "outcome" and is_missing(text)):
            return None
        if column.type == "number" and (found := _PLAIN.fullmatch(text)):
            text = self._with_a_point(found[1], column, bool(found[2])) + found[2]
            # A sign where the column has none, or none where it has, takes a closer look.
            if bool(found[2]) == column.is_percent and math.isfinite(float(text.rstrip("%"))):
                return cell(int(text) if text.lstrip("+-").isdecimal() else text, column)
        if (key := (column.name, text)) not in self._read:
            if len(self._read) >= MOST_SPELLED_OUT:
                raise GapMinerError(
                    f"Over {MOST_SPELLED_OUT:,} cells are not plain numbers; drop them as a file."
                )
            text = self._as_known(text, column)
            self._read[key] = typed_values(self._snapshot, {column.name: text})[1][column.name]
        return self._read[key]

    def _as_known(self, text: str, column: Column) -> str:
        """The study's own spelling of a level, if only capitals set them apart."""
        if column.type != "text":
            return text
        levels = {*self._snapshot.spellings(column), *map(str, column.values or ())}
        alike = [level for level in levels if level.casefold() == text.casefold()]
        return alike[0] if len(alike) == 1 else text

    def _with_a_point(self, number: str, column: Column, percent: bool) -> str:
        decimal, whole = number.replace(",", "."), number.replace(",", "")
        if self._decimal_commas or percent or not _EITHER.fullmatch(number):
            return decimal
        sizes = np.abs(self._snapshot.numbers(column))
        if not len(sizes := sizes[sizes > 0]):
            raise GapMinerError(f"{number} could be {decimal} or {whole}; write one of those.")
        usual = float(np.median(sizes))
        return min(decimal, whole, key=lambda each: abs(math.log(abs(float(each)) / usual)))
