"""Delimited text, from bytes to a typed table."""

from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pyarrow as pa

from gapminer.studies.tables.cells import split_cells
from gapminer.studies.tables.columns import Column, type_column
from gapminer.studies.tables.decoding import decode
from gapminer.studies.tables.layout import find_layout
from gapminer.studies.tables.names import distinct_names
from gapminer.studies.tables.numerals import find_convention
from gapminer.studies.tables.reading import Reading
from gapminer.studies.tables.separators import SEPARATORS
from gapminer.studies.tables.tidying import tidy

_BYTES_PER_THREAD = 4_000_000


def read_delimited(raw: bytes, shown: str, text_columns: Collection[str]) -> Reading:
    """`shown` is the file's name as messages give it."""
    text = decode(raw, shown)
    layout = find_layout(text.utf8, shown)
    cells = split_cells(text.utf8, layout, shown)
    header, cells, tidied = tidy(layout.header, cells, text_columns)
    names, renamed = distinct_names(header)
    notes = [*text.notes, *layout.notes, *tidied, *(renamed if layout.header else ())]

    named = dict(zip(names, cells, strict=True))
    convention = find_convention(
        [column for name, column in named.items() if name not in text_columns], layout.separator
    )

    def convert(name: str) -> Column:
        return type_column(name, named[name], convention, as_text=name in text_columns)

    # Arrow works without the interpreter's lock, so columns convert side by side.
    with ThreadPoolExecutor(min(pa.cpu_count(), len(raw) // _BYTES_PER_THREAD + 1)) as pool:
        typed = dict(zip(names, pool.map(convert, names), strict=True))
    notes += [note for column in typed.values() for note in column.notes]

    phrases = [f"{SEPARATORS[layout.separator].capitalize()}-separated text", text.encoding]
    if any(column.decimal_comma for column in typed.values()):
        phrases.append("decimal comma")
    table = pd.DataFrame({name: column.values for name, column in typed.items()}, copy=False)
    return Reading(table, ", ".join(phrases), tuple(notes))
