"""The one way in for users' tables."""

import os
from collections.abc import Collection
from pathlib import Path

import pandas as pd

from gapminer.compute.errors import GapMinerError
from gapminer.compute.limits import FILE_MB, MEGABYTE
from gapminer.studies.tables.delimited import read_delimited
from gapminer.studies.tables.frames import read_frame
from gapminer.studies.tables.reading import Reading


def read(
    source: str | os.PathLike[str] | pd.DataFrame,
    *,
    name: str | None = None,
    text_columns: Collection[str] = (),
) -> Reading:
    """Read a file, or copy a DataFrame, into a table that any study can hold.

    The table has a RangeIndex and distinct, non-empty names. Each column is int64, float64,
    bool ("boolean" with gaps), "str" or, from a DataFrame, datetime64. Messages call the file
    `name`. Those of `text_columns` that the table has stay text, whatever they look like.
    """
    as_text = frozenset([text_columns] if isinstance(text_columns, str) else text_columns)
    if isinstance(source, pd.DataFrame):
        return read_frame(source, as_text)
    if not isinstance(source, str | os.PathLike):
        raise GapMinerError(
            f"A table cannot be read from a value of type {type(source).__name__}; "
            "give the path of a file or a pandas DataFrame."
        )
    shown = repr(name or os.fspath(source))
    return read_delimited(_load(Path(source), shown), shown, as_text)


def read_table(
    path: str | os.PathLike[str] | pd.DataFrame, *, text_columns: Collection[str] = ()
) -> pd.DataFrame:
    """Read comma-, semicolon- or tab-separated text into a typed DataFrame.

    The encoding, separator, header and decimal mark are found from the content. Columns named
    in `text_columns` stay text. A file that cannot be read safely raises `GapMinerError`.
    """
    return read(path, text_columns=text_columns).table


def _load(path: Path, shown: str) -> bytes:
    try:
        path = path.expanduser()
        if path.is_dir():
            raise GapMinerError(f"{shown} is a folder; name a file inside it.")
        size = path.stat().st_size
        FILE_MB.check(size / MEGABYTE, shown)
        with path.open("rb") as stream:
            parts = [stream.read(size)]
            # A pipe has no size until it has been read.
            while part := stream.read(MEGABYTE):
                parts.append(part)
                size += len(part)
                FILE_MB.check(size / MEGABYTE, shown)
        return b"".join(parts)
    except (FileNotFoundError, NotADirectoryError, ValueError, RuntimeError):
        raise GapMinerError(f"There is no file {shown}; check its name and folder.") from None
    except OSError as error:
        raise GapMinerError(
            f"{shown} cannot be opened ({error.strerror}); check its name and permissions."
        ) from None
