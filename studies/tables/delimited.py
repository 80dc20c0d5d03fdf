"""Delimited text, from bytes to a typed table."""

from collections.abc import Collection

import pandas as pd

from gapminer.studies.tables.cells import split_cells
from gapminer.studies.tables.columns import type_column
from gapminer.studies.tables.decoding import decode
from gapminer.studies.tables.layout import find_layout
from gapminer.studies.tables.names import distinct_names
from gapminer.studies.tables.numerals import find_convention
from gapminer.studies.tables.reading import Reading
from gapminer.studies.tables.separators import SEPARATORS
from gapminer.studies.tables.tidying import tidy


def read_delimited(raw: bytes, shown: str, text_columns: Collection[str]) -> Reading:
    """`shown` is the file's name as messages give it."""
    text = decode(raw, shown)
    layout = find_layout(text.utf8, shown)
    header, cells, tidied = tidy(layout.header, split_cells(text.utf8, layout, shown))
    names, renamed = distinct_names(header)
    notes = [*text.notes, *layout.notes, *tidied, *(renamed if layout.header else ())]

    named = dict(zip(names, cells, strict=True))
    convention = find_convention(
        [column for name, column in named.items() if name not in text_columns], layout.separator
    )
    typed = {
        name: type_column(name, column, convention, as_text=name in text_columns)
        for name, column in named.items()
    }
    notes += [note for column in typed.values() for note in column.notes]

    phrases = [f"{SEPARATORS[layout.separator].capitalize()}-separated text", text.encoding]
    if any(column.decimal_comma for column in typed.values()):
        phrases.append("decimal comma")
    table = pd.DataFrame({name: column.values for name, column in typed.items()}, copy=False)
    return Reading(table, ", ".join(phrases), tuple(notes))
