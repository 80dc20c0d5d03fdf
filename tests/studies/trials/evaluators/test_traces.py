import gzip

import pytest

from gapminer import GapMinerError
from gapminer.studies.trials.evaluators import traces
from gapminer.studies.trials.evaluators.traces import read_trace

MSR = (
    "1,web,0,Read,4096,8192,5\n2,web,1,Write,4096,1,5\n3,db,0,Read,4096,1,5\n4,web,0,Write,8192,1,5"
)


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(traces, "_CHUNK_ROWS", 2)


def test_cloudphysics_requests_are_split_into_blocks(tmp_path):
    path = tmp_path / "trace.csv"
    path.write_bytes(
        b"\xef\xbb\xbfversion,time,op,size,lbn\r\n1,1,08,1024,7\r\n1,2,35,,\r\n\r\n"
        b"1,3,2A, 512,8\r\n1,4,28,0,99\r\n1,5,0x8a,4096,800\r\n"
    )
    accesses = read_trace(path)
    assert accesses.blocks.tolist() == [0, 1, 1, 2]
    assert accesses.writes.tolist() == [False, False, True, True]


@pytest.mark.parametrize(("name", "pack"), [("t.csv", bytes), ("t.csv.gz", gzip.compress)])
def test_each_msr_disk_has_its_own_blocks(tmp_path, name, pack):
    (tmp_path / name).write_bytes(pack(MSR.encode()))
    accesses = read_trace(tmp_path / name)
    assert accesses.blocks.tolist() == [0, 1, 2, 3, 1]
    assert accesses.writes.tolist() == [False, False, True, False, True]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "not in a known form"),
        ("a,b\n1,2\n", "not in a known form"),
        ("\0\xff\xfe", "not in a known form"),
        ("op,size,lbn\n", "no reads or writes"),
        ("op,size,lbn\n35,0,0\n", "no reads or writes"),
        ("op,size,lbn\nread,512,0\n", "'read' as op on line 2"),
        ("op,size,lbn\n28,512,0\n\n28,-512,0\n", "'-512' as size on line 4"),
        ("op,size,lbn\n28,512\n", "'' as lbn on line 2"),
        ("op,size,lbn\n28,512,0,1\n", "cannot be read"),
        ("op,size,lbn\n28,512,999999999999999999\n", "as lbn on line 2"),
        ("op,size,lbn\n28,99999999999999,0\n", "GAPMINER_MAX_TRACE_BLOCKS"),
        (MSR + "\n5,web,0,Trim,0,1,5", "'Trim' as type on line 5"),
    ],
)
def test_a_bad_trace_gets_a_clear_message(tmp_path, text, message):
    (tmp_path / "trace.csv").write_text(text, encoding="latin-1")
    with pytest.raises(GapMinerError, match=message):
        read_trace(tmp_path / "trace.csv")


def test_a_file_that_cannot_be_read_gets_a_clear_message(tmp_path):
    (tmp_path / "cut.gz").write_bytes(gzip.compress(MSR.encode())[:-10])
    for name, message in [("absent", "no trace"), ("", "cannot be"), ("cut.gz", "cannot be")]:
        with pytest.raises(GapMinerError, match=message):
            read_trace(tmp_path / name)
