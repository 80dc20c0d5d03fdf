"""Plain HTTP beside the pages: files in, and files out."""

import io
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path, PureWindowsPath
from typing import IO

import flask
import pandas as pd
from flask.typing import ResponseReturnValue

from gapminer.callbacks.context import Context
from gapminer.callbacks.members import only_the_visitor
from gapminer.callbacks.visitors import visitor
from gapminer.compute.errors import GapMinerError, counted, unknown
from gapminer.compute.input_limits import MEGABYTE, UPLOAD_MB
from gapminer.dashboard.links import page_path
from gapminer.studies.catalog import create_from_file
from gapminer.studies.jobs.kinds import submit_training
from gapminer.studies.knowledge import attaching
from gapminer.studies.knowledge.describing import described_parameter
from gapminer.studies.knowledge.descriptor_tables import Given
from gapminer.studies.rows import candidates, importing
from gapminer.studies.rows.settings_files import text_of
from gapminer.studies.starting import create_from_upload
from gapminer.studies.state.settings import TRIAL
from gapminer.studies.storage.database import StorageError
from gapminer.studies.storage.images import media_type
from gapminer.studies.storage.records import storable
from gapminer.studies.study import Study
from gapminer.studies.tables.options import Options
from gapminer.studies.tables.saving import MEDIA_TYPES, write
from gapminer.studies.trials import recording
from gapminer.studies.trials.doubts import DoubtError
from gapminer.studies.views.address import arguments, focus_in
from gapminer.studies.views.exports import EXPORTS, MEASURED, exported
from gapminer.studies.views.home.landing import first_page
from gapminer.web.turns import turn_to_download

_CHUNK_BYTES = 1 << 20


@contextmanager
def _on_disk(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StorageError(
            f"The server cannot hold {name} ({error.strerror}); free some disk space there."
        ) from error


@contextmanager
def _refusing_with(status: int) -> Iterator[None]:
    try:
        yield
    except StorageError:
        raise
    except GapMinerError as error:
        flask.abort(flask.make_response({"error": str(error)}, status))


@contextmanager
def _upload() -> Iterator[tuple[Path, str]]:
    """The request's body on disk, and the name that it had on the user's machine."""
    request = flask.request
    given = PureWindowsPath(request.args.get("filename", "")).name
    name = "".join(c if c.isprintable() else " " for c in given)[-200:].strip() or "upload.csv"
    with ExitStack() as stack:
        with _on_disk(name), _refusing_with(413):
            UPLOAD_MB.check((request.content_length or 0) / MEGABYTE, name)
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="gapminer-"))
            path = Path(folder, "upload")
            with path.open("wb") as copy:
                while chunk := request.stream.read(_CHUNK_BYTES):
                    copy.write(chunk)
                    UPLOAD_MB.check(copy.tell() / MEGABYTE, name)
        yield path, name


def _options() -> Options:
    given = flask.request.args
    lists = {name: given.getlist(name) for name in ("text_columns", "number_columns")}
    return Options.of({name: given.get(name) for name in Options.model_fields} | lists)


def _first_members() -> dict[str, str] | None:
    """A word that is not understood is refused, or the study would be open by mistake."""
    asked = flask.request.args.get("private", "false")
    if asked not in ("true", "false"):
        raise GapMinerError(f"private cannot be {asked!r:.40}; give true or false.")
    return only_the_visitor() if asked == "true" else None


def _as_file(table: pd.DataFrame, format: str, units: Mapping[str, str]) -> IO[bytes]:
    with ExitStack() as stack:
        file = stack.enter_context(tempfile.TemporaryFile())
        write(table, file, format, units, for_excel=True)
        file.seek(0)
        stack.pop_all()  # The response closes it.
    return file


def blueprint(context: Context) -> flask.Blueprint:
    home, prefix = context.home, context.prefix
    routes = flask.Blueprint("files", __name__, url_prefix=prefix)

    def study_named(name: str) -> Study:
        with _refusing_with(404):
            return Study(context.named(name))

    @routes.errorhandler(GapMinerError)
    def explain(error: GapMinerError) -> ResponseReturnValue:
        return {"error": str(error)}, 507 if isinstance(error, StorageError) else 400

    @routes.post("files/studies")
    def create() -> ResponseReturnValue:
        user, members = visitor().name, _first_members()
        with _upload() as (path, filename):
            if filename.lower().endswith(".toml"):
                study = create_from_upload(home, path, filename, user, members)
            else:
                study = create_from_file(home, path, filename, _options().stored(), user, members)
        return {"url": page_path(prefix, study.name, first_page(study.handle.snapshot()))}, 201

    @routes.post("files/studies/<name>/rows")
    def append(name: str) -> ResponseReturnValue:
        handle = study_named(name).handle
        with _upload() as (path, filename):
            ids = importing.append(handle, path, filename, _options())
        submit_training(handle)
        return {"message": f"Added {counted(len(ids), 'row')} from {filename}."}

    @routes.post("files/studies/<name>/results")
    def record(name: str) -> ResponseReturnValue:
        handle = study_named(name).handle
        ask = flask.request.args.get("ask") == "true"
        with _upload() as (path, filename):
            try:
                recorded = recording.record(handle, path, filename, _options(), ask=ask)
            except DoubtError as error:
                return {"doubts": [{"message": doubt.message} for doubt in error.doubts]}
        submit_training(handle)
        return {"message": str(recorded)}

    @routes.post("files/studies/<name>/candidates")
    def choose_from(name: str) -> ResponseReturnValue:
        handle = study_named(name).handle
        with _upload() as (path, filename):
            candidates.configure(handle, {"candidates": path}, filename, _options())
        submit_training(handle)
        return {"message": f"Only the rows of {filename} will be proposed."}

    @routes.post("files/studies/<name>/descriptors")
    def describe(name: str) -> ResponseReturnValue:
        handle = study_named(name).handle
        with _upload() as (path, filename):
            given = Given(path, filename, _options())
            parameter = described_parameter(handle.snapshot().measured, given)
            attaching.configure(handle, {"descriptors": {parameter: given}})
        submit_training(handle)
        return {"message": f"{filename} now describes the levels of {parameter}."}

    @routes.get("files/images/<uid>/<subject>")
    def image(uid: str, subject: str) -> ResponseReturnValue:
        with context.study(uid).reading() as transaction:
            content = transaction.image(storable(subject))
        if content is None:
            return {"error": "There is no such image; reload the page."}, 404
        response = flask.Response(content, mimetype=media_type(content))
        response.headers["Cache-Control"] = "private, no-cache"  # Each use passes the gate.
        response.add_etag()
        return response.make_conditional(flask.request)

    @routes.get("files/studies/<name>/<part>.<format>")
    @turn_to_download()
    def download(name: str, part: str, format: str) -> ResponseReturnValue:
        if (part, format) == ("settings", "toml"):
            text = io.BytesIO(text_of(study_named(name).handle.snapshot().measured).encode())
            return flask.send_file(text, "application/toml", True, f"{name}-settings.toml")
        for what, asked, known in (("download", part, EXPORTS), ("format", format, MEDIA_TYPES)):
            if asked not in known:
                return {"error": str(unknown(what, asked, known))}, 404
        study, focus = study_named(name), None
        if part in MEASURED:
            given = arguments(study.handle, flask.request.query_string.decode(errors="replace"))
            snapshot = study.handle.snapshot()
            focus = snapshot.focus(focus_in(given)).within(snapshot.measured.rows)
        table = exported(study.handle, part, focus)
        if part not in MEASURED and (only := flask.request.args.get("trials")):
            table = table[table[TRIAL].astype(str).isin(only.split(","))]
        filename = f"{name}-{part}.{format}"
        with _on_disk(filename):
            file = _as_file(table, format, study.settings.units)
            return flask.send_file(file, MEDIA_TYPES[format], True, filename, max_age=0)

    return routes
