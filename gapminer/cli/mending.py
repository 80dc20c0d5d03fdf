"""Commands that put a mistake right, and that copy or delete a study."""

import sys
from typing import Annotated

import typer

import gapminer
from gapminer.cli.shared import HomeOption, Name, print_table, printable, say
from gapminer.compute.errors import GapMinerError, counted

Reason = Annotated[str | None, typer.Option(help="Why; kept in the history.")]
_ID = "The id of a row, or a trial's number."


def _values(pairs: list[str], columns: list[str]) -> dict[str, str]:
    """A name or a value may have an equals sign of its own."""
    values: dict[str, str] = {}
    for pair in pairs:
        if "=" not in pair:
            raise GapMinerError(f"{pair!r:.60} has no value; write COLUMN=VALUE, as gloss=65.37.")
        fitting = (name for name in columns if pair.startswith(f"{name}="))
        name = max(fitting, key=len, default=pair.partition("=")[0])
        if name in values:
            raise GapMinerError(f"{name!r} is given twice; keep the right value.")
        values[name] = pair[len(name) + 1 :]
    return values


def correct(
    name: Name,
    id: Annotated[int, typer.Argument(metavar="ID", help=_ID)],
    values: Annotated[
        list[str], typer.Argument(metavar="COLUMN=VALUE...", help="COLUMN= empties the cell.")
    ],
    reason: Reason = None,
    home: HomeOption = None,
) -> None:
    """Put values of a row or a trial right. The old ones stay in the history."""
    from gapminer.studies.trials import correcting

    study = gapminer.open_study(name, home)
    given = _values(values, study.settings.known)
    print(printable(correcting.correct(study.handle, id, given, reason)))


def history(
    name: Name,
    id: Annotated[int | None, typer.Argument(metavar="[ID]", help=_ID)] = None,
    home: HomeOption = None,
) -> None:
    """List what was corrected or reopened, by whom, when and why."""
    from gapminer.studies.views.history import FIELDS, history_texts

    if lines := history_texts(gapminer.open_study(name, home).handle.snapshot(), id):
        print_table(FIELDS, lines)
    else:
        say("Nothing has been corrected or reopened.")


def reopen(
    name: Name,
    trials: Annotated[list[int], typer.Argument(metavar="TRIAL...", help="Trial numbers.")],
    reason: Reason = None,
    home: HomeOption = None,
) -> None:
    """Let rejected or failed trials wait for a result again."""
    from gapminer.studies.trials import reopening

    reopened = reopening.reopen(gapminer.open_study(name, home).handle, trials, reason)
    rest = " The others were waiting already." * (len(reopened) < len(set(trials)))
    print(f"Reopened {counted(len(reopened), 'trial')}.{rest}")


def copy(
    name: Name,
    new: Annotated[str, typer.Argument(metavar="NEW", help="The copy's name.")],
    rows: Annotated[bool, typer.Option(help="With its rows and trials.")] = True,
    home: HomeOption = None,
) -> None:
    """Make an independent study to try things on."""
    study = gapminer.open_study(name, home)
    study.copy(new, rows=rows)
    print(printable(f"Copied {'' if rows else 'the settings of '}{study.name} to {new}."))


def delete(
    name: Name,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask.")] = False,
    home: HomeOption = None,
) -> None:
    """Remove a study for good, with its files, tokens and links."""
    from gapminer.studies.lifecycle import deleting

    study, typed = gapminer.open_study(name, home), name
    if study.name != name:
        raise GapMinerError(f"{name!r} is now called {study.name!r}; use that name to delete it.")
    if not yes:
        say(f"This deletes {name} and all its rows for good. Type its name to go on:")
        if not (typed := sys.stdin.readline() if sys.stdin else "").strip():
            raise GapMinerError("Nothing was deleted; type the study's name, or give --yes.")
    deleting.delete(study.handle, typed)
    print(printable(f"Deleted {name}."))
