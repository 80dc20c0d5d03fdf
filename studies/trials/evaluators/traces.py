"""Read block I/O traces in CloudPhysics or MSR Cambridge CSV form."""

import gzip
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.cachesim.accesses import MAX_BYTES, Accesses, block_spans, to_accesses
from gapminer.compute.errors import GapMinerError
from gapminer.compute.input_limits import FILE_MB, MEGABYTE, ROWS, InputLimit
from gapminer.studies.trials.evaluators.capture import as_line

TRACE_BLOCKS = InputLimit("GAPMINER_MAX_TRACE_BLOCKS", 50_000_000, "block accesses")

_SECTOR_BYTES = 512
_SCSI_READS = (0x08, 0x28, 0xA8, 0x88)
_SCSI_WRITES = (0x0A, 0x2A, 0xAA, 0x8A)
_MSR_COLUMNS = ["timestamp", "hostname", "disknumber", "type", "offset", "size", "responsetime"]
_CHUNK_ROWS = 200_000

Requests = tuple[Array, Array, Array, Array]  # offsets, sizes, writes, volumes


class _BadLineError(Exception):
    """Completes "The trace ..."."""


def read_trace(path: Path) -> Accesses:
    """The block accesses of a trace file, which may be gzipped."""
    trace = f"The trace {path.name!r}"
    parts, blocks = [], 0
    try:
        FILE_MB.check(path.stat().st_size / MEGABYTE, trace)
        opener = gzip.open if path.suffix == ".gz" else open
        with opener(path, "rt", encoding="utf-8-sig", errors="replace") as file:
            for part in _requests(file, trace):
                blocks += int(block_spans(*part[:2]).sum())
                TRACE_BLOCKS.check(blocks, trace)
                parts.append(part)
    except FileNotFoundError:
        raise GapMinerError(f"There is no trace file {path}; check its path.") from None
    except _BadLineError as error:
        raise GapMinerError(f"{trace} {error}; mend or remove that line.") from None
    except (OSError, EOFError, zlib.error, pd.errors.ParserError) as error:
        cause = as_line(getattr(error, "strerror", None) or str(error))
        raise GapMinerError(f"{trace} cannot be read ({cause}); give a whole CSV file.") from None
    if not blocks:
        raise GapMinerError(f"{trace} holds no reads or writes; give one that does.")
    return to_accesses(*map(np.concatenate, zip(*parts, strict=True)))


def _requests(file: IO[str], trace: str) -> Iterator[Requests]:
    first = [field.strip(' "\r\n').lower() for field in file.readline(10_000).split(",")]
    if {"op", "size", "lbn"} <= set(first) and len(set(first)) == len(first):
        return map(_cloudphysics, _chunks(file, first, 1, trace))
    if len(first) == len(_MSR_COLUMNS) and first[3] in ("read", "write", "type"):
        disks: dict[tuple[str, str], int] = {}
        chunks = _chunks(file, _MSR_COLUMNS, int(first[3] == "type"), trace)
        return (_msr(chunk, disks) for chunk in chunks)
    raise GapMinerError(
        f"{trace} is not in a known form; give CloudPhysics CSV, whose header has op, size and "
        "lbn, or MSR Cambridge CSV (Timestamp,Hostname,DiskNumber,Type,Offset,Size,ResponseTime)."
    )


def _chunks(file: IO[str], names: list[str], header: int, trace: str) -> Iterator[pd.DataFrame]:
    """Pieces of the file as text, indexed by line number."""
    file.seek(0)
    with pd.read_csv(
        file, names=names, dtype=str, na_filter=False, skip_blank_lines=False, chunksize=_CHUNK_ROWS
    ) as reader:
        for chunk in reader:
            chunk.index += 1
            ROWS.check(chunk.index[-1] - header, trace)
            yield chunk[(chunk.index > header) & (chunk != "").any(axis=1)]


def _cloudphysics(rows: pd.DataFrame) -> Requests:
    text = rows["op"].str.strip()
    _require(text.str.fullmatch("(0[xX])?[0-9a-fA-F]{1,2}"), text, "a SCSI code in hex")
    codes = text.map({code: int(code, 16) for code in text.unique()})
    wanted = codes.isin(_SCSI_READS + _SCSI_WRITES)
    rows, writes = rows[wanted], codes[wanted].isin(_SCSI_WRITES).to_numpy()
    offsets = _bytes(rows["lbn"], _SECTOR_BYTES)
    return offsets, _bytes(rows["size"]), writes, np.zeros(len(rows), np.int32)


def _msr(rows: pd.DataFrame, disks: dict[tuple[str, str], int]) -> Requests:
    kinds = rows["type"].str.strip().str.lower()
    _require(kinds.isin(["read", "write"]), rows["type"], "Read or Write")
    volumes = np.empty(len(rows), np.int32)
    for disk, positions in rows.groupby(["hostname", "disknumber"]).indices.items():
        volumes[positions] = disks.setdefault(disk, len(disks))
    return _bytes(rows["offset"]), _bytes(rows["size"]), (kinds == "write").to_numpy(), volumes


def _bytes(text: pd.Series, unit: int = 1) -> Array:
    most = MAX_BYTES // unit
    expected = f"a whole number from 0 to {most:,}"
    _require(text.str.fullmatch(r"\s*[0-9]{1,18}\s*"), text, expected)
    numbers = text.str.strip().astype("int64[pyarrow]").astype(np.int64)
    _require(numbers <= most, text, expected)
    return numbers.to_numpy() * unit


def _require(valid: pd.Series, text: pd.Series, expected: str) -> None:
    if not valid.all():
        line = valid.idxmin()
        found = as_line(text[line], 30)
        raise _BadLineError(f"has {found!r} as {text.name} on line {line:,}, not {expected}")
