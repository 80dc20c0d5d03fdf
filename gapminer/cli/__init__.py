"""The `gapminer` command. Commands import what they need when they run, so help is instant."""

import io
import sys
import warnings
from typing import Annotated

import typer

import gapminer
from gapminer.cli import loop, serving, studies
from gapminer.cli.shared import HomeOption, say, set_home
from gapminer.compute.errors import GapMinerError

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    serving.serve,
    studies.create,
    studies.example,
    studies.configure,
    studies.append,
    loop.propose,
    loop.record,
    loop.reject,
    loop.run,
    studies.status,
    studies.export,
    studies.inspect,
    serving.worker,
):
    app.command()(command)
app.command("list")(studies.list_all)


def _show_version(asked: bool) -> None:
    if asked:
        print(gapminer.__version__)
        raise typer.Exit


@app.callback()
def _before(
    home: HomeOption = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    """Find the gaps in a table of costly trials, and what to try next."""
    set_home(home)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    warnings.showwarning = lambda message, *_, **__: say(str(message))
    try:
        app(prog_name="gapminer")
    except GapMinerError as error:
        say(str(error))
        sys.exit(1)
