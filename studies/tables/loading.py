"""Opening a file, and refusing one that is too large before it fills the memory."""

import gzip
import io
import re
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from statistics import median_low
from typing import IO, cast

import numpy as np

from gapminer.compute.errors import GapMinerError
from gapminer.compute.input_limits import COLUMNS, FILE_MB, MEGABYTE, ROWS

HEAD_BYTES = _CHUNK_BYTES = 1 << 20
_SMALL_BYTES = 200 * MEGABYTE
_SPARE_LINES = 100  # for a header and titles; the exact count is checked later
_QUOTED = re.compile(rb'"[^"]*"')


@contextmanager
def opened(path: Path, shown: str) -> Iterator[IO[bytes]]:
    """The file as a stream that can seek, unpacked if it is gzip."""
    with ExitStack() as stack:
        try:
            stream = stack.enter_context(_open(path, shown))
            if not stream.seekable():
                stream = _spooled(stream, stack.enter_context(tempfile.TemporaryFile()), shown)
            if head_of(stream, 2) == b"\x1f\x8b":
                stream = cast(IO[bytes], stack.enter_context(gzip.GzipFile(fileobj=stream)))
            yield stream
        except (gzip.BadGzipFile, EOFError, zlib.error):
            raise GapMinerError(
                f"{shown} is a damaged or incomplete gzip file; copy or pack it again."
            ) from None
        except OSError as error:
            raise GapMinerError(
                f"{shown} cannot be opened ({error.strerror}); check its name and permissions."
            ) from None


def _open(path: Path, shown: str) -> IO[bytes]:
    try:
        path = path.expanduser()
        if path.is_dir():
            raise GapMinerError(f"{shown} is a folder; name a file inside it.")
        FILE_MB.check(path.stat().st_size / MEGABYTE, shown)
        return path.open("rb")
    except (FileNotFoundError, NotADirectoryError, ValueError, RuntimeError):
        raise GapMinerError(f"There is no file {shown}; check its name and folder.") from None


def _spooled(pipe: IO[bytes], file: IO[bytes], shown: str) -> IO[bytes]:
    while chunk := pipe.read(_CHUNK_BYTES):
        file.write(chunk)
        FILE_MB.check(file.tell() / MEGABYTE, shown)
    return file


def head_of(stream: IO[bytes], size: int = HEAD_BYTES) -> bytes:
    stream.seek(0)
    head = stream.read(size)
    stream.seek(0)
    return head


def chunks(stream: IO[bytes], shown: str) -> Iterator[bytes]:
    stream.seek(0)
    while chunk := stream.read(_CHUNK_BYTES):
        FILE_MB.check(stream.tell() / MEGABYTE, shown)
        yield chunk


def whole(stream: IO[bytes], shown: str) -> bytes:
    if isinstance(stream, gzip.GzipFile):
        for _ in chunks(stream, shown):  # Only unpacking tells its size.
            pass
    stream.seek(0)
    return stream.read()


def rewindable(stream: IO[bytes], shown: str) -> IO[bytes]:
    """For a format that is read out of order, which in gzip would unpack it again and again."""
    return io.BytesIO(whole(stream, shown)) if isinstance(stream, gzip.GzipFile) else stream


def check_width(head: bytes, shown: str) -> None:
    lines = _QUOTED.sub(b"", head).replace(b"\r", b"\n").split(b"\n", 400)[:400]
    widths = [
        next((count for mark in b"\t;|," if (count := line.count(mark))), 0)
        or len(line.split()) - 1
        for line in lines
        if line
    ]
    COLUMNS.check(median_low(widths or [0]), shown)


def check_length(stream: IO[bytes], shown: str, *, depth: int | None = None) -> None:
    """Count lines or, with a `depth`, the JSON values that open at it."""
    most = ROWS.value + _SPARE_LINES
    if not isinstance(stream, gzip.GzipFile) and (size := stream.seek(0, 2)) < _SMALL_BYTES:
        head = head_of(stream, 1 << 16)
        if sum(map(head.count, b"\r\n{[")) * size < most * len(head) / 4:
            return  # It is far from the limit, and its rows are counted as they are read.
    counts = _lines(stream, shown) if depth is None else _values(stream, shown, depth)
    total = 0
    for count in counts:
        if (total := total + count) > most:
            raise ROWS.refusal(shown)


def _unquoted(stream: IO[bytes], shown: str) -> Iterator[np.ndarray]:
    """Each chunk's bytes, without those inside quotes and without the zeros of UTF-16."""
    inside = False
    for chunk in chunks(stream, shown):
        data = np.frombuffer(chunk.translate(None, b"\0") if b"\0" in chunk else chunk, np.uint8)
        if inside or b'"' in chunk:
            quoted = np.logical_xor.accumulate(data == ord('"')) ^ inside
            data, inside = data[~quoted], bool(quoted[-1]) if len(quoted) else inside
        yield data


def _lines(stream: IO[bytes], shown: str) -> Iterator[int]:
    for data in _unquoted(stream, shown):
        ends = (data == ord("\n")) | (data == ord("\r"))
        yield int(np.count_nonzero(ends[1:] > ends[:-1]))


def _values(stream: IO[bytes], shown: str, wanted: int) -> Iterator[int]:
    depth = 0
    for data in _unquoted(stream, shown):
        folded = data | 0x20  # This turns [ and ] into { and }.
        opens = folded[(folded == ord("{")) | (folded == ord("}"))] == ord("{")
        depths = depth + np.cumsum(np.where(opens, 1, -1))
        depth = int(depths[-1]) if len(depths) else depth
        yield int(np.count_nonzero(opens & (depths == wanted)))
