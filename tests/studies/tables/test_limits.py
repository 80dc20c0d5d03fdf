"""Input past a limit is refused before it fills the memory."""

import gzip
import subprocess
import sys
import zipfile

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

ROWS = 20_001_000
CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (10**9, 10**9))
import gapminer
for path in sys.argv[1:]:
    try:
        print("read", gapminer.read_table(path).shape)
    except gapminer.GapMinerError as error:
        print(error)
"""


def _sparse(path, start, size):
    """The zeros after `start` take no room on the disk."""
    with path.open("wb") as file:
        file.write(start)
        file.truncate(size)


def _packed(path, start, piece, count):
    """gzip members follow each other, so one is packed once and repeated."""
    path.write_bytes(gzip.compress(start) + gzip.compress(piece, 1) * count)


def _workbook(path):
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("xl/sharedStrings.xml", "")
        book.filelist[0].file_size = 2 * 10**9


def _array(path):
    with path.open("wb") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": (ROWS, 10)}
        np.lib.format.write_array_header_1_0(file, header)


CASES = [
    ("FILE_MB", lambda path: _sparse(path, b"a,b\n", 4_001_000_000)),
    ("ROWS", lambda path: _sparse(path, b"a,b\n" + b"1,2\n" * ROWS, 3 * 10**9)),
    ("ROWS", lambda path: _packed(path, b"a,b\n", b'1,"x"\r\n' * 10**6, 200)),
    ("ROWS", lambda path: _packed(path, b"[", b'{"a": 1},' * 10**6, 200)),
    ("COLUMNS", lambda path: _packed(path, b"a", b",1" * 10**6, 1000)),
    ("COLUMNS", lambda path: _sparse(path, (b"1 " * 2500 + b"\n") * 1000, 3 * 10**9)),
    ("ROWS", lambda path: pq.write_table(pa.table({"a": pa.nulls(ROWS, pa.int8())}), path)),
    ("ROWS", _array),
    ("WORKBOOK_MB", _workbook),
]


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces this cap on memory.")
def test_refusals_fit_in_a_gigabyte(tmp_path):
    paths = [tmp_path / f"case-{number}" for number in range(len(CASES))]
    for path, (_, make) in zip(paths, CASES, strict=True):
        make(path)
    done = subprocess.run([sys.executable, "-c", CAPPED, *paths], capture_output=True, text=True)
    for path in paths:
        path.unlink()
    assert done.stderr == ""
    named = [line.rpartition(" ")[2] for line in done.stdout.splitlines()]
    assert named == [f"GAPMINER_MAX_{limit}." for limit, _ in CASES]


def test_line_breaks_in_quotes_and_blank_lines_are_no_rows(read_text, monkeypatch):
    monkeypatch.setenv("GAPMINER_MAX_ROWS", "2")
    assert len(read_text('a,b\n1,"x' + "\ny" * 500 + '"' + "\r\n" * 500 + "2,z\n").table) == 2
