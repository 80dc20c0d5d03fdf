"""Read an imported file again with other options, in place of its first reading."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from gapminer.compute.errors import GapMinerError, counted, listing
from gapminer.compute.input_limits import ROWS, UPLOAD_MB
from gapminer.studies.rows import importing
from gapminer.studies.rows.headers import with_headers
from gapminer.studies.setup.checks import check
from gapminer.studies.setup.configure import configured
from gapminer.studies.setup.guessing.columns import first_columns
from gapminer.studies.setup.trackers.recognising import recognised
from gapminer.studies.setup.trackers.runs import Runs
from gapminer.studies.state.cells import conform, type_of
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.lists import parameters_of
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.nones import noting_levels, with_nones
from gapminer.studies.state.settings import Column, Settings
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage import files
from gapminer.studies.storage.records import Import
from gapminer.studies.tables.options import Options
from gapminer.studies.tables.reader import read

_CHOOSE_ROWS = ("sheet", "skip", "header")
# These are kept as far as they still apply.
_ATTACHED = {"reference", "weights", "found_constraints", "found_follows"}
_NEW = {"role": "label", "why": "new to the study", "doubtful": False, "kind": None}


def import_numbered(snapshot: Snapshot, number: object) -> Import:
    count = len(snapshot.imports)
    if isinstance(number, bool) or not isinstance(number, int) or not 1 <= number <= count:
        raise GapMinerError(f"The study has no import {number!r}; choose from 1 to {count}.")
    return snapshot.imports[number - 1]


def reread(handle: Handle, number: int, given: Mapping[str, Any]) -> str:
    """Trials, and settings of the columns that remain, are kept. Says what became of the rest."""
    snapshot, options = handle.snapshot(), Options.of(given)
    part, folder = import_numbered(snapshot, number), handle.home.tables / handle.uid
    if not part.details.get("original"):
        raise GapMinerError(
            f"The study has no copy of {part.source}, as it keeps only files of up to "
            f"{UPLOAD_MB.value:,} MB; make a new study with these options."
        )
    original, alone = folder / part.details["original"], len(snapshot.imports) == 1
    if alone and not snapshot.trials and not snapshot.settings.candidates:
        runs = recognised(read(original, name=part.source, **options.stored()))
        runs = _under_present_names(runs, snapshot.settings)
        settings = _renewed(snapshot.settings, runs, keep=False)
    else:
        runs = importing.read_for(snapshot, original, part.source, options, as_known=not alone)
        runs = _under_present_names(runs, snapshot.settings)
        importing.require_parameters(runs.reading.table, snapshot.settings)
        settings = _renewed(snapshot.settings, runs, keep=True)
    runs = replace(runs, reading=noting_levels(runs.reading, settings.columns))
    table = with_nones(runs.reading.table, runs.reading.nones)
    ROWS.check(len(table) + len(snapshot.measured.table) - part.rows, "The study")

    others = replace(snapshot, imports=[each for each in snapshot.imports if each != part])
    rest = others.measured_under(settings)
    parts = [rest.table[~rest.excluded], conform(table[~runs.unfinished], settings.columns)]
    rows = pd.concat([each for each in parts if len(each)] or parts[1:], ignore_index=True)
    settings, lapsed = _checked(settings, rows, rest.candidates)

    before = Options.of(part.details.get("options"))
    same_rows = len(table) == part.rows and all(
        getattr(before, name) == getattr(options, name) for name in _CHOOSE_ROWS
    )
    details = {**part.details, "options": options.stored(), "sheets": [*runs.reading.sheets]}
    with files.stored(folder, table) as file:
        new = importing.described(
            with_headers(runs, settings.first_names), file, part.source, details
        )
        with handle.writing() as transaction:
            if transaction.header.revision != snapshot.header.revision + 1:
                raise GapMinerError("The study changed while the file was read; try again.")
            transaction.set_settings(settings.model_dump(mode="json"))
            ids = transaction.replace_import(part, new, keep_ids=same_rows)
            transaction.journal.note(handle.user, f"read {part.source} again")
            if not same_rows:
                transaction.set_excluded(runs.unfinished_among(ids), True)
    files.discard(folder, part.file, kept={file, *others.files})
    said = [f"Read {part.source} again: {counted(len(table), 'row')}."]
    if not same_rows and any(0 <= id - part.first_id < part.rows for id in snapshot.excluded):
        said.append("They have new ids, so earlier exclusions no longer apply.")
    if not same_rows and any(0 <= id - part.first_id < part.rows for id in snapshot.corrected):
        said.append("Corrections of the old rows no longer apply; the history lists them.")
    if lapsed:
        said.append(f"Dropped what no longer fits the columns: {listing(lapsed)}.")
    return " ".join(said)


def _under_present_names(runs: Runs, settings: Settings) -> Runs:
    runs = with_headers(runs, settings.present_names)
    if (names := runs.reading.table.columns).has_duplicates:
        raise GapMinerError(
            f"Read like this, the file has {names[names.duplicated()][0]!r} beside the one "
            "that was renamed to that; make a new study with these options."
        )
    return runs


def _renewed(before: Settings, runs: Runs, *, keep: bool) -> Settings:
    """With `keep`, other rows need the columns that this file no longer has."""
    table, old = runs.reading.table, {column.name: column for column in before.columns}
    columns: dict[str, Column] = dict(old) if keep else {}
    for column in first_columns(runs, {"goals": before.objectives, "derived": before.derived}):
        known = old.get(column.name)
        if known is None:
            columns[column.name] = column.model_copy(update=_NEW if keep else {})
        elif _fits(known, column, table[column.name]):
            unit = column.unit or (known.unit if keep else "")
            columns[column.name] = known.model_copy(update={"unit": unit})
        else:
            chosen = keep or not (known.why or known.role == "parameter")
            kept = known.model_dump(include={"role", "why", "doubtful"}) if chosen else {}
            columns[column.name] = column.model_copy(update=kept)
    return before.model_copy(update={"columns": tuple(columns.values())})


def _fits(known: Column, guessed: Column, values: pd.Series) -> bool:
    """A column that was read with None as missing gains that level, unless it has bounds."""
    if known.has_none:
        return type_of(values) == "number"
    unbounded = (known.low, known.high, known.values) == (None, None, None)
    gains = guessed.has_none and known.role == "parameter" and unbounded
    return (known.type == type_of(values) and not gains) or bool(values.isna().all())


def _checked(
    settings: Settings, rows: pd.DataFrame, listed: pd.DataFrame | None
) -> tuple[Settings, list[str]]:
    """The settings without the formulas that these columns cannot bear, and those formulas."""
    formulas = ("derived", "objectives", "constraints", "when", "follows", "trial_cost")
    bare = {name: Settings.model_fields[name].get_default() for name in formulas}
    # The list is checked last, since it need not have a column that a formula makes optional.
    more = [] if listed is None else [conform(listed, parameters_of(settings))]
    extent = conform(pd.concat([rows, *more], ignore_index=True), settings.columns)
    result = configured(Measured.unsaved(settings.model_copy(update=bare), extent), {})
    steps: list[tuple[str, str, Any]] = [
        *((name, "derived", {name: text}) for name, text in settings.derived.items()),
        *((name, "objectives", {name: goal}) for name, goal in settings.objectives.items()),
        *((rule, "when", {name: rule}) for name, rule in settings.when.items()),
        *(
            (f"{name} follows {leader}", "follows", {name: leader})
            for name, leader in settings.follows.items()
            if {name, leader} <= {*settings.names()}
        ),
        *((rule, "constraints", (rule,)) for rule in settings.constraints),
        *((cost, "trial_cost", cost) for cost in filter(None, [settings.trial_cost])),
    ]
    lapsed = []
    for title, key, addition in steps:
        held = getattr(result, key)
        value = held | addition if isinstance(held, dict) else held + addition if held else addition
        tried = result.model_copy(update={key: value, **settings.model_dump(include=_ATTACHED)})
        try:
            tried = configured(Measured.unsaved(tried, extent), {})
        except GapMinerError:
            tried = result
        if getattr(tried, key) == held:
            lapsed.append(title)
        result = tried
    if listed is not None:
        check(Measured.unsaved(result, rows, listed))
    return result, lapsed
