"""`gapminer serve`: the web server, and the processes beside it."""

import logging
import os
import signal
import socket
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import psutil
from waitress import wasyncore
from waitress.server import create_server

from gapminer.compute.errors import GapMinerError
from gapminer.compute.input_limits import MEGABYTE, UPLOAD_MB
from gapminer.studies.jobs.owners import is_ancestor
from gapminer.studies.storage.disposable import keep_temporary_folder
from gapminer.studies.storage.home import Home
from gapminer.supervisor import supervised
from gapminer.web.guard import is_loopback

if TYPE_CHECKING:
    import dash

THREADS = 8
MOST_PROCESSES = 4  # unless more are asked for
_DRAIN_SECONDS = 10
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Site:
    """What all the processes of one server have in common."""

    home: Home
    host: str
    prefix: str
    evaluators: Path | None
    log_level: str

    def app(self) -> "dash.Dash":
        from gapminer.app import create_app  # Slow, so only once the worker is on its way.

        hosts = () if is_loopback(self.host) else _own_names(self.host)
        return create_app(
            self.home, url_prefix=self.prefix, evaluators=self.evaluators, hosts=hosts
        )

    def command(self, *words: str) -> list[str]:
        evaluators = ["--evaluators", str(self.evaluators)] if self.evaluators else []
        return [*words, "--home", str(self.home.path), "--log-level", self.log_level, *evaluators]


def _own_names(host: str) -> list[str]:
    interfaces = psutil.net_if_addrs().values()
    kinds = (socket.AF_INET, socket.AF_INET6)
    addresses = [each.address for group in interfaces for each in group if each.family in kinds]
    return [host, socket.gethostname(), socket.getfqdn(), *addresses]


def _process_count(asked: int | None, logins: bool) -> int:
    if os.name != "posix":
        if asked and asked > 1:
            raise GapMinerError("Processes cannot share a port here; leave out --processes.")
        return 1
    return asked or (min(os.cpu_count() or 1, MOST_PROCESSES) if logins else 1)


def _has_logins(site: Site) -> bool:
    """Without them, only this machine may be served."""
    from gapminer.studies.team.accounts import Accounts

    home, deployment = site.home, site.home.deployment
    logins = bool(deployment.oidc) or Accounts(home.database).exist()
    if not logins and (deployment.url or deployment.hosts or not is_loopback(site.host)):
        raise GapMinerError(
            "Anyone who can reach this server could change the studies, because there are no "
            "logins; first run 'gapminer user add NAME', or set up OpenID Connect."
        )
    return logins


def serve(site: Site, port: int, file: Path | None, processes: int | None, worker: bool) -> None:
    home, over = site.home, threading.Event()
    with ExitStack() as stack:
        # First, so that the worker loads the search while this process loads the pages.
        stack.enter_context(supervised([site.command("worker")] * worker, [], over))
        count = _process_count(processes, _has_logins(site))
        listener = stack.enter_context(_listening(site.host.strip("[]"), port))
        app = site.app()
        prefix = str(app.config.url_base_pathname)
        path = _path_of_file(home, prefix, file) if file else prefix
        sharing = ("--socket", str(listener.fileno()), "--host", site.host, "--url-prefix", prefix)
        address, port = listener.getsockname()[:2]
        address = f"[{address}]" if ":" in address else address
        with supervised([site.command("serve", *sharing)] * (count - 1), [listener.fileno()], over):
            _stop_on_signals(over)
            print(f"GapMiner is at http://{address}:{port}{path}", flush=True)
            print(f"Studies are kept in {home.path}. Press Ctrl+C to stop.", flush=True)
            run(app, home, listener, lambda: not over.is_set())


def _path_of_file(home: Home, prefix: str, file: Path) -> str:
    from gapminer.dashboard.links import page_path
    from gapminer.studies.catalog import open_study, study_of_file
    from gapminer.studies.views.home.landing import first_page

    study = open_study(study_of_file(home, file), home)
    return page_path(prefix, study.name, first_page(study.handle.snapshot()))


def assist(site: Site, descriptor: int, parent: int) -> None:
    """Answer requests on the socket of the server that started this process, while that lives."""
    app, over = site.app(), threading.Event()
    _stop_on_signals(over)
    with socket.socket(fileno=descriptor) as listener:
        run(app, site.home, listener, lambda: not over.is_set() and is_ancestor(parent))


def _stop_on_signals(over: threading.Event) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: over.set())


def _listening(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except OSError as error:
        raise GapMinerError(
            f"Cannot listen on port {port} of {host} ({str(error.strerror).partition(' (')[0]}); "
            "stop what is using it, or choose another with --port."
        ) from None


def run(app: "dash.Dash", home: Home, listener: socket.socket, wanted: Callable[[], bool]) -> None:
    """Waitress's own loop would drop the answers to requests that are under way when it ends."""
    proxy: dict[str, Any] = {"clear_untrusted_proxy_headers": False}  # The gate looks for them.
    if home.deployment.url:
        proxy = {"trusted_proxy": home.deployment.proxy, "trusted_proxy_headers": "x-forwarded-for"}
    channels: dict[int, Any] = {}
    server: Any = create_server(
        app.server,
        channels,
        sockets=[listener],
        threads=THREADS,
        connection_limit=500,
        # Past the app's own limit, so that the app can explain a near miss.
        max_request_body_size=2 * UPLOAD_MB.value * MEGABYTE + 10 * MEGABYTE,
        **proxy,
    )

    def turn() -> None:
        keep_temporary_folder()
        wasyncore.loop(0.2, use_poll=True, map=channels, count=1)

    with home.database.kept_open():
        while wanted():
            turn()
        server.accepting, deadline = False, time.monotonic() + _DRAIN_SECONDS
        while time.monotonic() < deadline and any(
            each.request or each.requests or each.total_outbufs_len
            for each in list(server.active_channels.values())
        ):
            turn()
        server.task_dispatcher.shutdown(timeout=1)
