"""Plain HTTP beside the pages: files in, files out, and Bootstrap from its Python package."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path, PureWindowsPath

import flask
import pandas as pd
from flask.typing import ResponseReturnValue

from gapminer.compute.errors import GapMinerError, counted, unknown
from gapminer.compute.limits import MEGABYTE, UPLOAD_MB
from gapminer.dashboard.links import page_path
from gapminer.studies import importing, recording
from gapminer.studies.catalog import create_from_file, open_study
from gapminer.studies.exports import EXPORTS
from gapminer.studies.home import Home
from gapminer.studies.jobs.kinds import submit_training
from gapminer.studies.settings import TRIAL
from gapminer.studies.storage.database import StorageError
from gapminer.studies.tables.writer import write_csv

STYLESHEETS = ("vendor/bootstrap.min.css", "vendor/font/bootstrap-icons.min.css")
_CHUNK_BYTES = 1 << 20


@contextmanager
def _upload() -> Iterator[tuple[Path, str]]:
    """The request's body on disk, and the name that it had on the user's machine."""
    request = flask.request
    name = PureWindowsPath(request.args.get("filename", "")).name[:200] or "upload.csv"
    UPLOAD_MB.check((request.content_length or 0) / MEGABYTE, name)
    with tempfile.TemporaryDirectory(prefix="gapminer-") as folder:
        path = Path(folder, "upload")
        try:
            with path.open("wb") as copy:
                while chunk := request.stream.read(_CHUNK_BYTES):
                    copy.write(chunk)
                    UPLOAD_MB.check(copy.tell() / MEGABYTE, name)
        except OSError as error:
            raise StorageError(
                f"The server cannot hold {name} ({error.strerror}); free some disk space there."
            ) from error
        yield path, name


def blueprint(home: Home, prefix: str) -> flask.Blueprint:
    routes = flask.Blueprint("files", __name__, url_prefix=prefix)
    bootstrap = find_spec("flask_bootstrap")
    assert bootstrap is not None
    styles = Path(str(bootstrap.origin)).parent / "static" / "bootstrap5" / "css"

    @routes.errorhandler(GapMinerError)
    def explain(error: GapMinerError) -> ResponseReturnValue:
        return {"error": str(error)}, 507 if isinstance(error, StorageError) else 400

    @routes.get("vendor/<path:name>")
    def vendor(name: str) -> ResponseReturnValue:
        return flask.send_from_directory(styles, name, max_age=86_400)

    @routes.post("files/studies")
    def create() -> ResponseReturnValue:
        with _upload() as (path, filename):
            study = create_from_file(home, path, filename)
        return {"url": page_path(prefix, study.name, "data")}, 201

    @routes.post("files/studies/<name>/rows")
    def append(name: str) -> ResponseReturnValue:
        handle = open_study(name, home).handle
        with _upload() as (path, filename):
            ids = importing.append(handle, path, filename)
        submit_training(handle)
        return {"message": f"Added {counted(len(ids), 'row')} from {filename}."}

    @routes.post("files/studies/<name>/results")
    def record(name: str) -> ResponseReturnValue:
        handle = open_study(name, home).handle
        with _upload() as (path, filename):
            recorded = recording.record(handle, path, filename)
        submit_training(handle)
        return {"message": str(recorded)}

    @routes.get("files/studies/<name>/<part>.csv")
    def download(name: str, part: str) -> ResponseReturnValue:
        if part not in EXPORTS:
            raise unknown("download", part, EXPORTS)
        table = EXPORTS[part](open_study(name, home))
        if part in ("pending", "trials") and (only := flask.request.args.get("trials")):
            table = table[table[TRIAL].astype(str).isin(only.split(","))]
        # The mark tells Excel that this is UTF-8. The response closes the file.
        file = tempfile.TemporaryFile("w+", encoding="utf-8", newline="")  # noqa: SIM115
        file.write("" if _is_ascii(table) else "\ufeff")
        write_csv(table, file)
        file.seek(0)
        body = file.detach()
        return flask.send_file(body, "text/csv", True, f"{name}-{part}.csv", max_age=0)

    return routes


def _is_ascii(table: pd.DataFrame) -> bool:
    texts = table.select_dtypes("str")
    plain = all(texts[name].dropna().str.isascii().all() for name in texts)
    return plain and all(name.isascii() for name in table)
