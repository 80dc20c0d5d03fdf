"""The one way in for users' tables."""

import gzip
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import IO, Any, TypeAlias, Unpack

import pandas as pd

from gapminer.compute.errors import GapMinerError
from gapminer.studies.tables import documents, loading
from gapminer.studies.tables.arrays import read_npy, read_parquet
from gapminer.studies.tables.decoding import decode, preview
from gapminer.studies.tables.delimited import read_delimited, read_streaming
from gapminer.studies.tables.frames import read_frame
from gapminer.studies.tables.levels import merge_levels
from gapminer.studies.tables.options import Options, ReadOptions, Wish, Wishes
from gapminer.studies.tables.reading import Reading
from gapminer.studies.tables.workbooks import read_workbook

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame

_BINARY = {
    b"PK\x03\x04": read_workbook,
    b"\xd0\xcf\x11\xe0": read_workbook,
    b"PAR1\x15": read_parquet,
    b"\x93NUMPY": read_npy,
}


def read(
    source: Source,
    *,
    name: str | None = None,
    expected: Mapping[str, Wish] | None = None,
    **given: Any,
) -> Reading:
    """Read a file, or copy a DataFrame, into a table that any study can hold.

    The table has a RangeIndex and distinct, non-empty names. Each column is int64, float64,
    bool ("boolean" with gaps), "str" or datetime64. Messages call the file `name`, `expected` is
    what a study knows of its columns, and `given` are the options of `read_table`.
    """
    wishes = Wishes(Options.of(given), expected or {})
    if isinstance(source, pd.DataFrame):
        return read_frame(source, wishes)
    if not isinstance(source, str | os.PathLike):
        raise GapMinerError(
            f"A table cannot be read from a value of type {type(source).__name__}; "
            "give the path of a file or a pandas DataFrame."
        )
    shown = repr(name or os.fspath(source))
    try:
        with loading.opened(Path(source), shown) as stream:
            reading = _read_stream(stream, shown, wishes)
    except MemoryError:
        raise GapMinerError(
            f"{shown} does not fit in this machine's memory; read a part of it, or make room."
        ) from None
    if wishes.options.sheet and not reading.sheets:
        raise GapMinerError(f"{shown} is no workbook, so it has no sheets; name none.")
    if isinstance(stream, gzip.GzipFile):
        reading = replace(reading, format=f"{reading.format}, gzip")
    if reading.exact or reading.exported or wishes.options.keep_case:
        return reading
    return merge_levels(reading, {n: () for n in reading.table if wishes.of(n).kind != "text"})


def read_table(path: Source, **options: Unpack[ReadOptions]) -> pd.DataFrame:
    """Read delimited or aligned text, a workbook, Parquet, JSON or .npy into a typed DataFrame.

    The form is found from the content, and `options` overrule what is found; see docs/files.md.
    `attrs["notes"]` has the decisions worth checking, and `attrs["units"]` the columns' units.
    A file that cannot be read safely raises `GapMinerError`.
    """
    reading = read(path, **Options.of(options).stored())
    reading.table.attrs = {"notes": list(reading.notes), "units": dict(reading.units)}
    return reading.table


def _read_stream(stream: IO[bytes], shown: str, wishes: Wishes) -> Reading:
    head = loading.head_of(stream)
    for signature, read_binary in _BINARY.items():
        if head.startswith(signature):
            return read_binary(loading.rewindable(stream, shown), shown, wishes)
    encoding = wishes.options.encoding
    start = preview(head, shown, encoding)
    is_json = wishes.options.separator is None and documents.looks_like_json(start)
    if not is_json:
        loading.check_width(start, shown)
    loading.check_length(stream, shown, depth=documents.row_depth(start) if is_json else None)
    may_stream = not is_json and len(head) == loading.HEAD_BYTES
    if may_stream and (reading := read_streaming(stream, head, shown, wishes)):
        return reading
    text = decode(loading.whole(stream, shown), shown, encoding)
    return (documents.read_json if is_json else read_delimited)(text, shown, wishes)
