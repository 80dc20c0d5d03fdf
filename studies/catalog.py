"""Create, find and list studies."""

import re
import secrets
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

import pandas as pd

from gapminer.compute.errors import GapMinerError, counted
from gapminer.compute.goals import DIRECTIONS
from gapminer.compute.input_limits import COLUMNS
from gapminer.studies.jobs.recovery import catch_up
from gapminer.studies.knowledge.attaching import Attaching, warn_of_descriptors
from gapminer.studies.knowledge.earlier import Reader
from gapminer.studies.naming import check_name, free_name, stem_of, uid_of, unguessable_name
from gapminer.studies.rows import candidates, settings_files
from gapminer.studies.rows.importing import Original, Source, source_name, storing, table_digest
from gapminer.studies.setup.adopting import without_refuted
from gapminer.studies.setup.checkup.answers import with_excluded
from gapminer.studies.setup.conditions import inferred_conditions
from gapminer.studies.setup.configure import Changes, configured, tidied
from gapminer.studies.setup.guessing.aims import guessed_goals
from gapminer.studies.setup.guessing.columns import first_columns
from gapminer.studies.setup.keywords import with_exact_names
from gapminer.studies.setup.pinning import ON_LEVELS
from gapminer.studies.setup.relations.finding import with_found
from gapminer.studies.setup.settings_file.applying import applied, first_rows
from gapminer.studies.setup.settings_file.schema import Stated, read_settings
from gapminer.studies.setup.trackers.recognising import recognised
from gapminer.studies.setup.trackers.runs import Runs
from gapminer.studies.state.cells import conform, plain
from gapminer.studies.state.handle import Handle, local_user
from gapminer.studies.state.lists import with_list
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.nones import noting_levels, with_nones
from gapminer.studies.state.settings import Settings
from gapminer.studies.storage.home import Home, Location
from gapminer.studies.storage.transaction import Transaction, headers
from gapminer.studies.study import Study
from gapminer.studies.tables import reader
from gapminer.studies.tables.options import Options, ReadOptions
from gapminer.studies.tables.reading import NO_TABLE, Reading
from gapminer.studies.team.members import restrict

_CLASS = re.compile(r"`?([^=!`]+?)`?\s*[=!]?=\s*(['\"]).*\2")


def create_study(
    name: str,
    table: Source | None = None,
    *,
    home: Home | Location | None = None,
    read: ReadOptions | None = None,
    members: Mapping[str, str] | None = None,
    settings: Location | None = None,
    **changes: Unpack[Changes],
) -> Study:
    """Make a study from a DataFrame or a file. If anything is wrong, nothing is made.

    Args:
        table: the measured rows. Without one, `space` and the objectives name the columns.
        home: the data folder; by default GAPMINER_HOME, or else the user's data directory.
        read: the options of `read_table`, to overrule how the table is read.
        members: makes it private from the start, to these users, each a "viewer" or an "editor".
        settings: a file from `Study.save_settings`. The other keywords overrule it.
        changes: `maximize`, `minimize`, `ignore`, `space`, `constraints`, `seed` and the others
            of docs/python.md. A column that is an objective is an outcome, unless `space` or
            `parameters` names it too.
    """
    place = Home.of(home, lazy=True)
    if place.exists():
        check_name(place, name)
    options = Options.of(read)
    given: Mapping[str, Any] = changes
    stated = None
    if settings is not None:
        stated = read_settings(settings)
        given = settings_files.with_list(changes, stated, settings)
    runs = no_table() if table is None else recognised(reader.read(table, **options.stored()))
    source, original = source_name(table, None), Original(table, options)
    study = create_from(
        place, name, runs, source, given, original, members=members, stated=stated, beside=settings
    )
    warn_of_descriptors(study.handle, changes)
    return study


def no_table() -> Runs:
    return recognised(Reading(pd.DataFrame(), NO_TABLE, ()))


def create_from(
    home: Home,
    name: str,
    runs: Runs,
    source: str,
    changes: Mapping[str, Any],
    original: Original | None = None,
    *,
    user: str | None = None,
    members: Mapping[str, str] | None = None,
    stated: Stated | None = None,
    beside: Location | None = None,
    guess_goals: bool = False,
) -> Study:
    """`user` is one of the pages, and `beside` the path of the file that has `stated`."""
    changes, model = tidied(changes), None
    attaching = Attaching(Reader(home, user), dict(changes), stated, beside)
    if stated and not len(runs.reading.table.columns):
        runs = replace(runs, reading=replace(runs.reading, table=first_rows(stated)))
        if count := len(runs.reading.table):
            runs = replace(runs, reading=replace(runs.reading, notes=(ON_LEVELS,)))
            changes["exclude"] = [*range(1, count + 1)]
    given = changes.pop("candidates", None)
    if given is not None and not len(runs.reading.table):  # The list then shows the columns.
        model = candidates.read_list(given, Settings(columns=()))
        runs = candidates.with_columns_of(model, runs)
    named = [*runs.reading.table.columns, *changes.get("rename", {}).values()]
    if undeclared := {} if len(runs.reading.table) else attaching.space_for(named):
        changes["space"] = {**changes.get("space", {}), **undeclared}
    changes = with_exact_names(changes, runs.reading.table.columns)
    renames = changes.pop("rename", {})
    hints = stated.beside(changes) if stated else changes
    table = _with_declared_columns(runs.reading.table, hints)
    runs = replace(runs, reading=replace(runs.reading, table=table))
    if not len(table.columns):
        raise GapMinerError("A study needs columns; give a table, or name parameters in space.")
    COLUMNS.check(len(table.columns), "The study")
    shown = candidates.with_columns_of(runs, model) if model else runs
    inferred = Settings(columns=tuple(first_columns(shown, hints)))
    rows = conform(with_nones(runs.typical, runs.reading.nones), inferred.columns)
    before, listed = Measured.unsaved(inferred, rows), None
    if given is not None:
        offered = model or candidates.read_list(given, inferred)
        listed = candidates.NewList.of(offered, source_name(given, None), inferred, rows)
        before = listed.joined(
            before, [n for k in (*DIRECTIONS, "goals") for n in hints.get(k, ())]
        )
    before = applied(before, stated) if stated else before
    is_whole = stated and (stated.columns or stated.constraints is not None)
    settings = configured(before, changes) if is_whole else _first_settings(before, changes)
    if guess_goals and (goals := guessed_goals(so_far := Measured.unsaved(settings, before.table))):
        settings = configured(so_far, {"goals": goals})
    runs = replace(runs, reading=noting_levels(runs.reading, settings.columns))
    if renames:
        settings = configured(
            Measured.unsaved(settings, conform(before.table, settings.columns), before.listed),
            {"rename": renames},
        )
    settings = attaching(before, settings)
    if undeclared:  # Their levels follow the descriptors, as others follow the rows.
        columns = (
            c.model_copy(update={"values": None})
            if settings.first_names.get(c.name, c.name) in undeclared
            else c
            for c in settings.columns
        )
        settings = settings.model_copy(update={"columns": tuple(columns)})
    if left_out := changes.get("exclude", []):
        numbered = table.set_axis(pd.RangeIndex(1, len(table) + 1))
        with_excluded(Measured.unsaved(settings, numbered), left_out)  # It refuses unknown ids.
    if not home.exists():  # Looking a name up makes the folder, so that comes last.
        check_name(home, name)
    uid = secrets.token_hex(16)
    handle = Handle(home, uid, user or local_user())
    with (
        storing(home.tables / uid, runs, source, original) as add_to,
        attaching.new.written(home.tables / uid),
        candidates.naming(home.tables / uid, listed, settings) as stored,
        Transaction.creating(home.database, uid, name, stored) as transaction,
    ):
        add_to(transaction)
        if left_out:
            transaction.set_excluded(left_out, True)
        transaction.journal.note(
            handle.user, f"created the study with {counted(len(table), 'row')}"
        )
        if members is not None:
            restrict(transaction, handle.user, members)
    return Study(handle)


def _first_settings(before: Measured, changes: Mapping[str, Any]) -> Settings:
    """`changes`, and the conditions and the relations that the rows of a new study suggest."""
    settings, rows, listed = configured(before, changes), before.table, before.listed
    if listed is not None:
        rows = conform(with_list(settings, rows, listed), settings.columns)
    guessed = inferred_conditions(settings, rows).items()
    if when := {name: rule for name, rule in guessed if name not in changes.get("when", ())}:
        with suppress(GapMinerError):
            settings = configured(Measured.unsaved(settings, rows), {"when": when})
    settings = with_found(settings, rows, changes)
    return settings if listed is None else without_refuted(settings, before.table, listed)


def create_from_file(
    home: Home,
    path: Location,
    filename: str,
    read: Mapping[str, Any] | None = None,
    user: str | None = None,
    members: Mapping[str, str] | None = None,
) -> Study:
    """A study for a file that came with no instructions: its name and its goals are guessed too."""
    options = Options.of(read)
    runs = recognised(reader.read(path, name=filename, **options.stored()))
    if not len(runs.reading.table):
        raise GapMinerError(f"{filename} has a header but no rows; add what you have measured.")
    name = (free_name if members is None else unguessable_name)(home, stem_of(filename))
    original = Original(path, options)
    return create_from(
        home, name, runs, filename, {}, original, user=user, members=members, guess_goals=True
    )


def study_of_file(home: Home, file: Path) -> str:
    """The name of the study that began with this table, made now if there is none."""
    digest = table_digest(recognised(reader.read(file)).reading.table)
    for header in headers(home.database):
        with Transaction.reading(home.database, header.uid) as transaction:
            if header.archived_at is None and transaction.imports()[0].digest == digest:
                return header.name
    return create_from_file(home, file, file.name).name


def _with_declared_columns(table: pd.DataFrame, changes: Mapping[str, Any]) -> pd.DataFrame:
    """Columns without a value take their type from the settings; with no rows, they are added."""
    wanted = [name for key in ("outcomes", *DIRECTIONS, "goals") for name in changes.get(key, ())]
    examples: dict[str, Any] = {
        name: 0.0
        for name in wanted
        if name in [*table, *changes.get("outcomes", ())]
        or (name not in changes.get("derived", ()) and not {*"*/^="} & {*name})
    }
    for name, allowed in changes.get("space", {}).items():
        values = [plain(value) for value in allowed] if isinstance(allowed, list) else [0.0]
        examples[name] = next((v for v in values if isinstance(v, str)), next(iter(values), 0.0))
    for text in [*wanted, *changes.get("constraints", ())]:
        if (found := _CLASS.fullmatch(text)) and found[1] not in changes.get("space", ()):
            wanted.append(found[1])
            examples[found[1]] = ""
    table = table.copy(deep=False)
    for name in [*changes.get("space", ()), *wanted]:
        empty = table[name].isna().all() if name in table else not len(table)
        if empty and name in examples:
            kind = {str: "str", bool: "boolean"}.get(type(examples[name]), "float64")
            table[name] = pd.Series(index=table.index, dtype=kind)
    return table


def open_study(name: str, home: Home | Location | None = None) -> Study:
    """A study is also found by a name that it had before, until another takes that."""
    place = Home.existing(home, f"study {name!r:.100}")
    catch_up(place)
    return Study(Handle(place, uid_of(place, name), local_user()))


def list_studies(home: Home | Location | None = None, *, archived: bool = False) -> list[str]:
    """The names of the studies, in order; with `archived`, of the archived ones instead."""
    place = Home.of(home, lazy=True)
    found = headers(place.database) if place.exists() else []
    return [header.name for header in found if (header.archived_at is not None) == archived]
