"""Give a category its descriptors. It becomes one if it was only guessed to be something else."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from gapminer.compute.errors import GapMinerError, listing
from gapminer.compute.space.kinds import kind_named
from gapminer.compute.space.lists import CategoricalAxis
from gapminer.studies.knowledge.descriptor_tables import Given, cleaned, varying, wrong_first_column
from gapminer.studies.knowledge.new_files import NewFiles
from gapminer.studies.rows.importing import table_digest
from gapminer.studies.setup.checks import check
from gapminer.studies.setup.configure import configured
from gapminer.studies.state.axes import levels_of
from gapminer.studies.state.cells import as_text
from gapminer.studies.state.lists import with_list
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.settings import Column, Described, Settings, as_typed


def as_given(source: object) -> Given:
    return source if isinstance(source, Given) else Given(source)


def with_descriptors(before: Measured, wanted: Mapping[str, Any], new: NewFiles) -> Settings:
    """`wanted` has a table, or None to remove one, for some columns."""
    settings = before.settings
    for name, source in as_typed(settings).keyed(wanted).items():
        column, described = settings.column(name), dict(settings.descriptors)
        if source is None:
            described.pop(name, None)
        else:
            described[name] = _entry(before, column, as_given(source), new)
            if column.role != "parameter" or column.kind != CategoricalAxis.kind:
                bare = replace(before, settings=settings)
                settings = configured(bare, {"kinds": {name: CategoricalAxis.kind}})
        settings = settings.model_copy(update={"descriptors": described})
    if wanted:
        check(replace(before, settings=settings))
    return settings


def _known_levels(measured: Measured, column: Column) -> list[Any]:
    rows = with_list(measured.settings, measured.table, measured.candidates)
    values = rows[column.name] if column.name in rows else measured.table[column.name]
    return [*dict.fromkeys([*levels_of(values), *(column.values or ())])]


def _entry(before: Measured, column: Column, given: Given, new: NewFiles) -> Described:
    name, known = column.name, _known_levels(before, column)
    if column.role == "outcome" or column.has_none or column.type == "time":
        raise GapMinerError(
            f"{name!r} is no category that you choose, so it cannot have descriptors; "
            "name a parameter with levels, such as a solvent."
        )
    table, notes = cleaned(given, column, known)
    levels = tuple(table.iloc[:, 0].tolist())
    described = set(levels)
    missing = [level for level in known if level not in described]
    if known and len(missing) == len(known):
        raise wrong_first_column(given, column, levels)
    is_range = column.role == "parameter" and kind_named(column.kind).is_range
    if is_range and (missing or not known):
        raise GapMinerError(
            f"{name!r} is a range of numbers, not all of which the descriptors have "
            f"({listing(missing, 3) or 'none is measured'}); make its kind categorical first, "
            "if its numbers only name levels."
        )
    digest, held = table_digest(table), before.settings.descriptors.get(name)
    if held and (held.digest, held.type) == (digest, column.type):
        return held
    return Described(
        file=new.add(table),
        rows=len(table),
        digest=digest,
        source=given.title,
        type=column.type,
        levels=levels,
        columns=len(varying(table.iloc[:, 1:])),
        notes=tuple(notes),
    )


def described_parameter(measured: Measured, given: Given) -> str:
    """For a table that came alone: the column that its first header names, or its levels fit."""
    settings, first = measured.settings, given.read(levels_are_text=True).table.iloc[:, 0]
    if (named := as_typed(settings).find(str(first.name))) in settings.names():
        return str(named)
    theirs = {str(level).casefold() for level in first.dropna()}
    fits = {
        axis.name: len(theirs.intersection(as_text(level).casefold() for level in axis.levels))
        for axis in measured.space.axes
        if axis.kind == CategoricalAxis.kind
    }
    best = [name for name, count in fits.items() if count and count == max(fits.values())]
    if len(best) != 1:
        raise GapMinerError(
            f"It is not clear which parameter {given.title} describes; put the levels in its "
            f"first column, under its name ({listing(best or fits) or 'none has levels yet'})."
        )
    return best[0]
