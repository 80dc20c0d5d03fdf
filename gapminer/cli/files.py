"""Commands that look at files, bring them into a study, and write them."""

import json
from typing import Annotated, Any

import typer

import gapminer
from gapminer.cli.reading import reads_a_file
from gapminer.cli.shared import (
    File,
    HomeOption,
    Json,
    Name,
    Output,
    print_json,
    print_table,
    printable,
    say,
    write_table,
)
from gapminer.cli.studies import print_columns
from gapminer.compute.errors import GapMinerError, counted


@reads_a_file
def inspect(file: File, as_json: Json = False, home: HomeOption = None, read: Any = None) -> None:
    """Show how a file would be read, without making a study.

    The options overrule what is found, and 'create', 'append' and 'record' take them too.
    """
    from gapminer.studies.views.data.columns import inspected

    found = inspected(file, read)
    if as_json:
        print_json(found)
        return
    print(printable(f"{found['format']}: {counted(found['rows'], 'row')}"))
    for note in found["notes"]:
        print(printable(note))
    keys = ["name", "type", "unit", "role", "kind", "missing", "measured"]
    rows = [
        [*(column[key] for key in keys), column["why"] + " (doubtful)" * column["doubtful"]]
        for column in found["columns"]
    ]
    print_table([*keys, "why"], rows)


@reads_a_file
def append(name: Name, file: File, home: HomeOption = None, read: Any = None) -> None:
    """Import more measured rows."""
    study = gapminer.open_study(name, home)
    ids = study.append(file, read=read)
    for note in study.handle.snapshot().imports[-1].notes:
        say(note)
    print(f"Added {counted(len(ids), 'row')}, with ids from {ids.start}.")


@reads_a_file
def reread(
    name: Name,
    number: Annotated[int, typer.Argument(help="Which of the study's imports, from 1.")] = 1,
    home: HomeOption = None,
    read: Any = None,
) -> None:
    """Read an imported file again with other options, in place of its first reading."""
    study = gapminer.open_study(name, home)
    say(study.reread(number, **read))
    for note in study.handle.snapshot().imports[number - 1].notes:
        say(note)
    print_columns(study)


def export(
    name: Name,
    output: Output = None,
    front: Annotated[
        bool, typer.Option("--front", help="Only the best rows (the Pareto front).")
    ] = False,
    trials: Annotated[bool, typer.Option("--trials", help="Every trial and its fate.")] = False,
    pending: Annotated[bool, typer.Option("--pending", help="Proposals to fill in.")] = False,
    sheet: Annotated[bool, typer.Option("--sheet", help="A sheet for the bench.")] = False,
    ids: Annotated[bool, typer.Option("--ids", help="Begin each row with its id.")] = False,
    focus: Annotated[
        str | None, typer.Option(metavar="JSON", help="""Such as '{"ranges": {"l1": [8, 16]}}'.""")
    ] = None,
    format: Annotated[
        str | None, typer.Option(help="csv, xlsx or parquet. [default: by the output's name]")
    ] = None,
    home: HomeOption = None,
) -> None:
    """Write the measured rows, by default as CSV on standard output."""
    from gapminer.studies.views.exports import MEASURED, exported, remark_on

    asked = {"front": front, "trials": trials, "pending": pending, "sheet": sheet}
    parts = [part for part, wanted in asked.items() if wanted] or ["rows"]
    if len(parts) > 1:
        raise GapMinerError(f"--{parts[0]} and --{parts[1]} exclude each other; choose one.")
    try:
        chosen = json.loads(focus or "{}")
    except (ValueError, RecursionError):
        raise GapMinerError("--focus is not valid JSON; see 'gapminer export --help'.") from None
    study = gapminer.open_study(name, home)
    table = exported(study.handle, parts[0], chosen)
    if ids and parts[0] in MEASURED:
        heading = "id"
        while heading in table:
            heading = f"row_{heading}"
        table.insert(0, heading, table.index)
    write_table(table, output, study.settings.units, format)
    if remark := remark_on(table):
        say(remark)
