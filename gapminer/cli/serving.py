"""Commands that keep running."""

import logging
import signal
from pathlib import Path
from typing import Annotated

import typer

from gapminer.cli.shared import EvaluatorsFile, HomeOption


def _log_to_standard_error() -> None:
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(name)s: %(message)s")


def serve(
    file: Annotated[Path | None, typer.Argument(help="A table to open as a study.")] = None,
    host: Annotated[str, typer.Option(help="A loopback address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free one.")] = 8050,
    url_prefix: Annotated[str, typer.Option(help="Serve under this path, as /gapminer/.")] = "/",
    evaluators: EvaluatorsFile = None,
    home: HomeOption = None,
) -> None:
    """Serve the dashboard, with a worker for its jobs."""
    from gapminer import server

    _log_to_standard_error()
    server.serve(home, host, port, url_prefix, evaluators, file)


def worker(
    evaluators: EvaluatorsFile = None,
    parent: Annotated[int | None, typer.Option(hidden=True)] = None,
    home: HomeOption = None,
) -> None:
    """Do the dashboard's jobs. 'serve' starts one by itself."""
    from gapminer.studies.evaluators.source import Registered
    from gapminer.studies.home import Home
    from gapminer.studies.jobs.owners import is_ancestor
    from gapminer.studies.jobs.worker import Worker

    _log_to_standard_error()
    place = Home(home)
    registered = Registered(place.path, evaluators)
    if parent is None:  # A server would restart its worker without end.
        registered()
    doer = Worker(place, registered)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: doer.stop())
    doer.serve(lambda: parent is None or is_ancestor(parent))
