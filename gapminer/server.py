"""`gapminer serve`: the web server, and the worker beside it."""

import logging
import signal
import socket
from contextlib import suppress
from pathlib import Path

from waitress.server import create_server

from gapminer.app import create_app
from gapminer.compute.errors import GapMinerError
from gapminer.compute.limits import MEGABYTE, UPLOAD_MB
from gapminer.dashboard.links import page_path
from gapminer.guard import is_loopback
from gapminer.studies.catalog import create_from_file, list_studies, open_study
from gapminer.studies.home import Home
from gapminer.studies.importing import table_digest
from gapminer.studies.jobs.supervisor import supervised_worker
from gapminer.studies.tables.reader import read
from gapminer.studies.trackers import recognised

THREADS = 8


def serve(
    location: Path | None,
    host: str,
    port: int,
    url_prefix: str,
    evaluators: Path | None,
    file: Path | None,
) -> None:
    if not is_loopback(host):
        raise GapMinerError(
            f"Anyone who can reach {host} could change the studies, because there are no logins; "
            "listen on 127.0.0.1, and reach it from elsewhere through an SSH tunnel."
        )
    home = Home(location)
    app = create_app(home, url_prefix=url_prefix, evaluators=evaluators)
    with _listening(host.strip("[]"), port) as listener:
        path = prefix = str(app.config.url_base_pathname)
        if file:
            path = page_path(prefix, _study_of(home, file), "data")
        # Past the app's own limit, so that the app can explain a near miss.
        most = 2 * UPLOAD_MB.value * MEGABYTE + 10 * MEGABYTE
        server = create_server(
            app.server, sockets=[listener], threads=THREADS, max_request_body_size=most
        )
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        address, port = listener.getsockname()[:2]
        address = f"[{address}]" if ":" in address else address
        with supervised_worker(home, evaluators), suppress(KeyboardInterrupt):
            print(f"GapMiner is at http://{address}:{port}{path}", flush=True)
            print(f"Studies are kept in {home.path}. Press Ctrl+C to stop.", flush=True)
            server.run()


def _listening(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except OSError as error:
        raise GapMinerError(
            f"Cannot listen on port {port} of {host} ({str(error.strerror).partition(' (')[0]}); "
            "stop what is using it, or choose another with --port."
        ) from None


def _study_of(home: Home, file: Path) -> str:
    """The study that began with this table, made now if there is none."""
    digest = table_digest(recognised(read(file)).reading.table)
    for name in list_studies(home):
        with open_study(name, home).handle.reading() as ledger:
            if ledger.imports()[0].digest == digest:
                return name
    return create_from_file(home, file, file.name).name
