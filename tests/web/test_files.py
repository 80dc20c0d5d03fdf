import codecs
import csv
import errno
import io
import tempfile
from urllib.parse import quote, unquote

import pandas as pd
import pytest
from werkzeug.http import parse_options_header

import gapminer
from gapminer.dashboard.links import file_path
from gapminer.studies.jobs.queue import Queue
from tests.studies.samples import cache_study, filled, runs, statuses

pytestmark = pytest.mark.usefixtures("no_model")
STUDIES = "/files/studies"


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """No request may leave a file behind."""
    folder = tmp_path / "scratch"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    yield
    assert not list(folder.iterdir())


def send(client, url, table, filename="runs.csv"):
    body = table.to_csv(index=False) if isinstance(table, pd.DataFrame) else table
    return client.post(f"{url}?filename={quote(filename)}", data=body)


def fetch(client, study, file):
    return client.get(file_path("/", study, file), buffered=True)


def refusal(response, status=400):
    assert response.status_code == status
    sentence = response.json["error"]
    assert sentence.isprintable()
    assert sentence.endswith((".", "?"))
    assert tempfile.gettempdir() not in sentence
    return sentence


def test_an_upload_becomes_a_study_and_never_replaces_one(client):
    answers = [send(client, STUDIES, runs(rows)) for rows in (12, 20)]
    assert [answer.status_code for answer in answers] == [201, 201]
    assert [a.json["url"] for a in answers] == ["/studies/runs/trials", "/studies/runs-2/trials"]
    study = gapminer.open_study("runs")
    assert study.to_frame()["l1"].tolist() == runs()["l1"].tolist()
    assert study.settings.names("outcome") == ["throughput", "cost"]


@pytest.mark.parametrize(
    ("filename", "name"),
    [
        ("../../elsewhere.csv", "elsewhere"),
        ("C:\\Users\\me\\runs.csv", "runs"),
        ("", "upload"),
        ("..", "study"),
        ("a\nb\0.csv", "a b"),
        ("50% größer?.csv", "50% größer?"),
        ("n" * 400 + ".csv", "n" * 72),
    ],
)
def test_any_file_name_gives_a_usable_study_name(client, filename, name):
    url = send(client, STUDIES, runs(), filename).json["url"]
    assert gapminer.list_studies() == [name]
    assert url == f"/studies/{quote(name, safe='')}/trials"


@pytest.mark.parametrize("body", [b"", b"a,b\n", b"\x89PNG\r\n\x1a\n" + bytes(64)])
def test_a_bad_file_is_refused_by_its_own_name_and_leaves_no_study(client, body):
    assert "my runs.csv" in refusal(send(client, STUDIES, body, "my\nruns.csv"))
    assert gapminer.list_studies() == []


@pytest.mark.parametrize("declared", [True, False])
def test_an_upload_past_the_limit_is_not_read_to_its_end(client, monkeypatch, declared):
    monkeypatch.setenv("GAPMINER_MAX_UPLOAD_MB", "1")
    body = io.BytesIO(b"a,b\n" + b"1,2\n" * 1_000_000)
    chunked = {"HTTP_TRANSFER_ENCODING": "chunked", "wsgi.input_terminated": True}
    response = client.post(
        STUDIES, input_stream=body, environ_overrides={} if declared else chunked
    )
    assert "GAPMINER_MAX_UPLOAD_MB" in refusal(response, 413)
    assert body.tell() == 0 if declared else 0 < body.tell() < 2_000_000
    assert gapminer.list_studies() == []


@pytest.mark.parametrize("setting", ["GAPMINER_MAX_COLUMNS", "GAPMINER_MAX_ROWS"])
def test_a_table_past_a_limit_is_told_the_setting(client, monkeypatch, setting):
    monkeypatch.setenv(setting, "3")
    assert setting in refusal(send(client, STUDIES, runs()))


def test_a_full_disk_is_explained(client, study, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(tempfile, "TemporaryDirectory", full)
    monkeypatch.setattr(tempfile, "TemporaryFile", full)
    assert "No space left" in refusal(send(client, STUDIES, runs()), 507)
    assert "No space left" in refusal(fetch(client, "cache", "rows.csv"), 507)


def test_rows_are_appended_once_and_training_is_queued(client, study):
    url = f"{STUDIES}/cache/rows"
    assert send(client, url, runs(3, seed=1)).json == {"message": "Added 3 rows from runs.csv."}
    assert "already" in refusal(send(client, url, runs(3, seed=1)))
    assert "'l2'" in refusal(send(client, url, runs(3, seed=2).drop(columns="l2")))
    assert len(study.to_frame()) == 15
    jobs = Queue(study.handle.home.database).active(study.handle.uid)
    assert [job.kind for job in jobs] == ["train"]


def test_a_downloaded_batch_comes_back_with_its_results(client, study):
    trials = [study.add({"l1": l1, "l2": 80, "policy": "lru"}) for l1 in (20, 21, 22)]
    download = fetch(client, "cache", f"pending.csv?trials={trials[0]},{trials[2]},junk")
    sheet = pd.read_csv(io.BytesIO(download.data))
    assert sheet["throughput"].isna().all()
    url = f"{STUDIES}/cache/results"

    assert "Row 2" in refusal(send(client, url, filled(sheet).assign(trial=[trials[0], 999])))
    assert statuses(study) == ["proposed"] * 3
    assert send(client, url, filled(sheet)).json == {"message": "Recorded 2 results."}
    assert "recorded before" in send(client, url, filled(sheet)).json["message"]
    assert statuses(study) == ["measured", "proposed", "measured"]


def test_each_download_holds_its_table(client, study):
    study.add({"l1": 20, "l2": 80, "policy": "lru"})
    tables = {"rows": study.to_frame(), "front": study.front(), "trials": study.trials()}
    for part, table in tables.items():
        response = fetch(client, "cache", f"{part}.csv")
        assert response.mimetype == "text/csv"
        assert pd.read_csv(io.BytesIO(response.data))["l1"].tolist() == table["l1"].tolist()


def test_what_does_not_exist_is_a_404_with_a_remedy(client, study):
    assert "did you mean 'cache'" in refusal(fetch(client, "cachee", "rows.csv"), 404)
    assert "did you mean 'rows'" in refusal(fetch(client, "cache", "row.csv"), 404)
    for part in ("rows", "results"):
        assert "'cache'" in refusal(send(client, f"{STUDIES}/other/{part}", runs()), 404)


def test_text_like_a_formula_stays_text_and_reads_back(client):
    texts = ["=1+1", "@SUM(A1)", "-x", "+y"]
    gapminer.create_study("s", pd.DataFrame({"=name": texts, "y": [-1.5, 2, 3, 4]}))
    body = fetch(client, "s", "rows.csv").text
    header, *rows = csv.reader(io.StringIO(body))
    assert [header[0], *(row[0] for row in rows)] == [f"'{text}" for text in ["=name", *texts]]
    assert rows[0][1] == "-1.5"
    send(client, STUDIES, body, "again.csv")
    assert gapminer.open_study("again").to_frame()["=name"].tolist() == texts


@pytest.mark.parametrize(
    ("column", "cell", "marked"),
    [("size", "big", False), ("größe", "big", True), ("size", "µ", True)],
)
def test_only_text_beyond_ascii_gets_a_byte_order_mark(client, column, cell, marked):
    gapminer.create_study("s", pd.DataFrame({column: ["small", cell], "y": [1, 2]}))
    text = f"{column},y\nsmall,1\n{cell},2\n"
    assert fetch(client, "s", "rows.csv").data == codecs.BOM_UTF8 * marked + text.encode()


@pytest.mark.parametrize("name", ['say "hi"; x=1', "50%2F #1?&", "缓存 é", "<b>x", "rows.csv"])
def test_an_awkward_study_name_survives_paths_and_headers(client, name):
    cache_study(name)
    assert send(client, file_path("/", name, "rows"), runs(2, seed=1)).status_code == 200
    header = fetch(client, name, "rows.csv").headers["Content-Disposition"]
    assert header.isascii()
    kind, options = parse_options_header(header)
    assert (kind, unquote(options["filename"])) == ("attachment", unquote(f"{name}-rows.csv"))


@pytest.mark.parametrize("format", ["xlsx", "csv"])
def test_the_bench_sheet_goes_out_and_comes_back(client, study, format):
    assert "propose a batch first" in refusal(fetch(client, "cache", f"sheet.{format}"))
    trials = [study.add({"l1": l1, "l2": 80, "policy": "lru"}) for l1 in (20, 21, 22)]
    data = io.BytesIO(fetch(client, "cache", f"sheet.{format}?trials={trials[1]}").data)
    sheet = pd.read_excel(data, engine="calamine") if format == "xlsx" else pd.read_csv(data)
    assert list(sheet) == ["trial", "l1", "l2", "policy", "throughput", "cost", "note"]
    send(client, f"{STUDIES}/cache/results", filled(sheet))
    assert statuses(study) == ["proposed", "measured", "proposed"]
