"""The `gapminer` command. Commands import what they need when they run, so help is instant."""

import atexit
import errno
import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Annotated, Any, NoReturn

import typer

import gapminer
from gapminer.cli import (
    backups,
    checkup,
    files,
    loop,
    members,
    mending,
    optuna,
    serving,
    settings_file,
    studies,
    team,
)
from gapminer.cli.shared import HomeOption, say, set_home
from gapminer.compute.errors import GapMinerError, GapMinerWarning

# typer does not export this class, and has kept it in different places.
_UsageError: Any = typer.BadParameter.__base__
_INTERRUPTED = 130

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    serving.serve,
    studies.create,
    studies.example,
    studies.configure,
    settings_file.settings,
    checkup.check,
    files.append,
    files.reread,
    studies.exclude,
    studies.image,
    loop.propose,
    loop.record,
    loop.reject,
    loop.fail,
    mending.reopen,
    mending.correct,
    mending.history,
    loop.run,
    loop.log,
    studies.status,
    studies.trust,
    files.export,
    files.inspect,
    studies.report,
    studies.rename,
    studies.archive,
    mending.copy,
    mending.delete,
    members.private,
    backups.backup,
    backups.restore,
    serving.worker,
):
    app.command()(command)
app.command("list")(studies.list_all)
app.add_typer(optuna.app, name="optuna")
app.add_typer(team.users, name="user")
app.add_typer(members.app, name="member")
app.add_typer(team.tokens, name="token")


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


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    if arguments is None:  # The process is ours.
        # Imports make many objects that never die. Going through them again and again, and once
        # more on the way out, slows a short command.
        gc.set_threshold(50_000)
        atexit.register(gc.freeze)
    given = list(sys.argv[1:] if arguments is None else arguments)
    with warnings.catch_warnings():
        warnings.simplefilter("always", GapMinerWarning)
        warnings.showwarning = lambda message, *_, **__: say(str(message))
        sys.exit(_exit_status(given or ["--help"]))


def _exit_status(arguments: list[str]) -> int:
    try:
        status = app(arguments, prog_name="gapminer", standalone_mode=False) or 0
        sys.stdout.flush()
    except GapMinerError as error:
        say(str(error))
        return 1
    except _UsageError as error:
        command = error.ctx.command_path if error.ctx else "gapminer"
        say(f"{error.format_message().rstrip('.')} (see '{command} --help').")
        return 2
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.ENOSPC):
            raise
        # Python flushes once more as it exits, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno == errno.ENOSPC:
            say("Cannot write the output, because the disk is full; make room and try again.")
        return 1
    if status == _INTERRUPTED:
        say("Stopped. Finished results are saved.")
    return status
