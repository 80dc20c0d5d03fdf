"""`gapminer optuna`: import a study, send it proposals, and fetch their results."""

from typing import Annotated, Any

import typer

import gapminer
from gapminer.cli.shared import HomeOption, Name, printable, say
from gapminer.cli.studies import print_columns
from gapminer.compute.errors import counted

Storage = Annotated[
    str, typer.Argument(metavar="STORAGE", help="Optuna's database: a URL or an SQLite file.")
]
Theirs = Annotated[
    str | None, typer.Option("--study", help="The Optuna study. [default: the only one]")
]

app = typer.Typer(help="Work with an Optuna study.", rich_markup_mode=None)


def _loaded(storage: str, theirs: str | None) -> Any:
    from gapminer.studies.optuna_link import load

    return load(storage, theirs)


@app.command("import")
def bring(name: Name, storage: Storage, theirs: Theirs = None, home: HomeOption = None) -> None:
    """Make a study with the trials, ranges and directions of an Optuna study."""
    study = gapminer.from_optuna(_loaded(storage, theirs), name, home=home)
    for note in study.handle.snapshot().imports[0].notes:
        say(note)
    print_columns(study)


@app.command()
def send(name: Name, storage: Storage, theirs: Theirs = None, home: HomeOption = None) -> None:
    """Queue the proposals that wait, so that Optuna runs them next."""
    sent = gapminer.send_to_optuna(gapminer.open_study(name, home), _loaded(storage, theirs))
    print(f"Queued {counted(len(sent), 'trial')}.")


@app.command()
def fetch(name: Name, storage: Storage, theirs: Theirs = None, home: HomeOption = None) -> None:
    """Record the results of the proposals that were sent."""
    study = gapminer.open_study(name, home)
    print(printable(gapminer.fetch_from_optuna(study, _loaded(storage, theirs))))
