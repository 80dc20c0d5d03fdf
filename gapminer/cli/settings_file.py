"""The command that writes a study's settings, and the flag that reads them back."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

import gapminer
from gapminer.cli.shared import HomeOption, Name, say

SettingsFile = Annotated[
    Path | None,
    typer.Option(
        "--settings", metavar="FILE", help="As 'gapminer settings' writes. Other flags overrule it."
    ),
]


def settings(
    name: Name,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A .toml file to write to.")
    ] = None,
    home: HomeOption = None,
) -> None:
    """Write a study's settings as TOML, to edit and to read back with --settings."""
    from gapminer.studies.rows.settings_files import text_of

    study = gapminer.open_study(name, home)
    tables = {"candidates": study.settings.candidates, "descriptors": study.settings.described}
    beside = " and ".join(word for word, held in tables.items() if held)
    if output is not None and str(output) != "-":
        study.save_settings(output)
        say(f"Saved {output}{f', and its {beside} beside it' * bool(beside)}.")
        return
    sys.stdout.write(text_of(study.handle.snapshot().measured))
    if study.settings.candidates:
        say("The list of candidates is saved only with --output.")
    if study.settings.described:
        say("The descriptors are saved only with --output.")


def with_typed_levels(changes: dict[str, Any]) -> dict[str, Any]:
    """Without a table, only their spelling says whether 1,2,4 are numbers."""
    from gapminer.studies.setup.form import typed_levels

    def typed(given: list[str | None]) -> list[Any]:
        levels = typed_levels(given)
        return [None if text is None else level for text, level in zip(given, levels, strict=True)]

    def meant(allowed: Any) -> Any:
        # Whole ends mean whole numbers, but whoever wants just 0 and 1 lists them.
        if allowed == (0, 1):
            return (0.0, 1.0)
        return typed(allowed) if isinstance(allowed, list) else allowed

    return changes | {"space": {n: meant(v) for n, v in changes.get("space", {}).items()}}
