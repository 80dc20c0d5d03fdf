"""Parquet and NumPy files, whose size is known before their values are read."""

import math
import sys
import tokenize
from dataclasses import replace
from typing import IO

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.lib import format as npy

from gapminer.compute.errors import GapMinerError
from gapminer.compute.input_limits import COLUMNS, FILE_MB, MEGABYTE, ROWS
from gapminer.studies.tables.frames import read_frame, read_loose_frame
from gapminer.studies.tables.options import Wishes
from gapminer.studies.tables.reading import Reading

EXPORT_MARK = "gapminer"  # in `attrs` of what GapMiner wrote


def _check_size(rows: int, columns: int, size: float, shown: str) -> None:
    ROWS.check(rows, shown)
    COLUMNS.check(columns, shown)
    FILE_MB.check(size / MEGABYTE, f"{shown}, unpacked,")


def _damaged(shown: str, kind: str) -> GapMinerError:
    return GapMinerError(f"{shown} is a damaged or incomplete {kind} file; copy or save it again.")


def read_parquet(stream: IO[bytes], shown: str, wishes: Wishes) -> Reading:
    try:
        file = pq.ParquetFile(stream, pre_buffer=False)
        about = file.metadata
        stored = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
        in_memory = 8 * about.num_rows * about.num_columns
        _check_size(about.num_rows, about.num_columns, max(stored, in_memory), shown)
        table = file.read(use_threads=False)
        while any(pa.types.is_struct(field.type) for field in table.schema):
            table = table.flatten().replace_schema_metadata()
        frame = table.to_pandas(use_threads=False, integer_object_nulls=True)
    except (MemoryError, GapMinerError):
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError, TypeError):
        raise _damaged(shown, "Parquet") from None
    if frame.attrs.get(EXPORT_MARK):
        return replace(read_frame(frame, wishes, shown), format="Parquet")
    return read_loose_frame(frame, wishes, shown, "Parquet")


def read_npy(stream: IO[bytes], shown: str, wishes: Wishes) -> Reading:
    try:
        first = npy.read_magic(stream) == (1, 0)
        shape, _, kind = (npy.read_array_header_1_0 if first else npy.read_array_header_2_0)(stream)
        if kind.hasobject:
            raise GapMinerError(
                f"{shown} holds pickled Python objects, which could run code; "
                "save it as an array of numbers, or as CSV."
            )
        if len(shape) not in ((1,) if kind.names else (1, 2)):
            raise GapMinerError(
                f"{shown} has the shape {shape}, which is no table; reshape it to rows and columns."
            )
        width = len(kind.names or ()) or math.prod(shape[1:])
        _check_size(shape[0], width, math.prod(shape) * kind.itemsize, shown)
        stream.seek(0)
        array = npy.read_array(stream, allow_pickle=False)
    except GapMinerError:
        raise
    except (ValueError, TypeError, SyntaxError, tokenize.TokenError):
        raise _damaged(shown, "NumPy") from None
    array = array.astype(array.dtype.newbyteorder("="), copy=False)
    if names := array.dtype.names:
        columns = {name: array[name] for name in names}
    else:
        matrix = array.reshape(len(array), width)
        columns = {f"column_{place + 1}": matrix[:, place] for place in range(width)}
    frame = pd.DataFrame({name: _series(values) for name, values in columns.items()})
    reading = read_loose_frame(frame, wishes, shown, "NumPy array")
    numbered = () if names else ("An array has no names, so the columns were numbered.",)
    return replace(reading, notes=(*numbered, *reading.notes))


def _series(values: np.ndarray) -> pd.Series:
    if values.dtype.kind == "U":  # NumPy holds any 32 bits as a character, but Python does not.
        codes = np.ascontiguousarray(values).view(np.uint32)
        values = np.where(codes > sys.maxunicode, ord("?"), codes).view(values.dtype)
    plain = values.ndim == 1 and values.dtype.kind in "biufMm"
    return pd.Series(values) if plain else pd.Series(values.tolist(), dtype=object)
