"""Arguments and output that several commands share."""

import json
import os
import sys
from collections.abc import Mapping
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gapminer.compute.errors import GapMinerError

if TYPE_CHECKING:
    import pandas as pd

Name = Annotated[str, typer.Argument(metavar="NAME", help="The study.")]
File = Annotated[Path, typer.Argument(metavar="FILE", help="A table.")]
HomeOption = Annotated[
    Path | None,
    typer.Option(
        "--home", help="The data folder. [default: GAPMINER_HOME, or your data directory]"
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Output = Annotated[
    Path | None, typer.Option("--output", "-o", help="A .csv, .xlsx or .parquet file to write to.")
]
EvaluatorsFile = Annotated[
    Path | None,
    typer.Option(
        "--evaluators", help="Registered evaluators. [default: evaluators.toml in the data folder]"
    ),
]


# As in "gapminer --home FOLDER check NAME"; a command that is printed for copying must repeat it.
LEADING_HOME: ContextVar[Path | None] = ContextVar("home", default=None)


def set_home(home: Path | None) -> None:
    LEADING_HOME.set(home)
    if home:
        os.environ["GAPMINER_HOME"] = str(home)


def printable(text: object) -> str:
    """Users' text must not steer the terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(text))


def say(message: str) -> None:
    print(printable(message), file=sys.stderr)


def said_to_be_absent(home: Path | None, missing: str) -> bool:
    """An empty list is no error on a new machine, but a mistyped folder should be noticed."""
    from gapminer.studies.storage.home import Home

    place = Home(home, lazy=True)
    if absent := not place.exists():
        say(place.absence(missing))
    return absent


def gain_text(before: float, now: float, estimated: bool) -> str:
    """What two hypervolumes say of the best results, with the figures for those who know them."""
    change = "have improved" if now > before else "have not improved"
    if now > before > 0:
        change = f"cover {now / before - 1:.1%} more ground"
    return f"{change} ({'estimated ' * estimated}hypervolume {now:.4g}, from {before:.4g})"


def print_json(value: Any) -> None:
    print(json.dumps(value, indent=2, ensure_ascii=False, allow_nan=False))


def print_table(headers: list[str], rows: list[list[Any]]) -> None:
    from rich import box, console, table, text

    def shown(value: Any) -> text.Text:
        number = isinstance(value, float)
        return text.Text(f"{value:.6g}" if number else printable("" if value is None else value))

    result = table.Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for header in headers:
        result.add_column(shown(header), overflow="fold")
    for row in rows:
        result.add_row(*map(shown, row))
    console.Console(width=None if sys.stdout.isatty() else 10_000).print(result)


def write_table(
    table: "pd.DataFrame", output: Path | None, units: Mapping[str, str], format: str | None = None
) -> None:
    from gapminer.studies.tables.saving import format_of, save, write
    from gapminer.studies.tables.writer import write_csv

    if output is not None and str(output) != "-":
        save(table, output, units, format)
    elif (chosen := format_of(Path(), format)) == "csv":
        write_csv(table, sys.stdout)
    elif sys.stdout.isatty():
        raise GapMinerError(f"A terminal cannot show {chosen}; name a file with --output.")
    else:
        write(table, sys.stdout.buffer, chosen, units)
