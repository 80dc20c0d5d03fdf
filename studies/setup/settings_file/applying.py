"""Give a study what a settings file states. It passes every check that keywords do."""

from dataclasses import replace
from typing import Any

import pandas as pd

from gapminer.compute.errors import GapMinerError, nearest, unknown
from gapminer.compute.space.expression import NONE
from gapminer.compute.space.kinds import kind_named
from gapminer.studies.setup.configure import ROLE_KEYWORDS, configured
from gapminer.studies.setup.renaming import renamed
from gapminer.studies.setup.settings_file.schema import Stated, StatedColumn
from gapminer.studies.setup.settings_file.writing import extent
from gapminer.studies.state.cells import conform, frame_of
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.settings import CellType, Column, Role, Settings

_AS_THEY_ARE = {"description", "constraints", "same", "seed", "explore", "t1", "t2"}
_BY_NAME = {"goals": "objectives", "weights": "weights", "reference": "reference", "noise": "noise"}
_NULLABLE = ("budget", "trial_cost", "evaluator", "blank_rows")
_EXTENT = {"low": None, "high": None, "step": None, "values": None}


def applied(before: Measured, stated: Stated, *, adding: bool = False) -> Measured:
    """A key or a column that the file leaves out stays as it is. Any other is replaced whole.

    With `adding`, its columns are known to be new, and its goals join the others.
    """
    before = _under_stated_names(before, stated)
    _check_new_columns(before, stated, adding)
    old = {column.name: column for column in before.settings.columns}
    new = {n: _column(n, stated, old.get(n), before) for n in stated.columns}
    emptied: dict[str, Any] = {
        field: {}
        for key, field in (*_BY_NAME.items(), ("derived", "derived"))
        if getattr(stated, key) is not None and not adding
    }
    for key in ("when", "follows"):
        emptied[key] = {n: v for n, v in getattr(before.settings, key).items() if n not in new}
    if stated.dismissed is not None:
        emptied["dismissed"] = ()
    columns = tuple((old | new).values())
    bare = before.settings.model_copy(update={"columns": columns, **emptied})
    before = replace(before, settings=bare, table=conform(before.table, columns))
    settings = _with_marks(configured(before, _keywords(stated, new)), stated, old)
    after = replace(before, settings=settings, table=conform(before.table, settings.columns))
    return replace(after, settings=following_rows(after, stated))


def first_rows(stated: Stated) -> pd.DataFrame:
    """The table of a study that has none. Only rows can hold what a level fixes."""
    rows: dict[tuple[str, Any], dict[str, Any]] = {}
    for name, column in stated.columns.items():
        for level, value in column.by_level if column.follows else ():
            leader = str(column.follows)
            rows.setdefault((leader, level), {leader: level})[name] = value
    types = {name: _type(column, None) for name, column in stated.columns.items()}
    for name, column in stated.columns.items():
        if rows and NONE in (column.values or ()):
            types[name] = "text"
    columns = [Column(name=name, type=type, role="label") for name, type in types.items()]
    return frame_of([*rows.values()], columns, range(len(rows)))


def _under_stated_names(before: Measured, stated: Stated) -> Measured:
    """A table from before a rename has the old headers."""
    settings, names = before.settings, set(before.settings.names())
    renames = {
        old: name
        for name, former in (stated.former_names or {}).items()
        for old in former
        if old in names and name not in names and old not in stated.columns
    }
    return replace(
        before, settings=renamed(settings, renames), table=before.table.rename(columns=renames)
    )


def _check_new_columns(before: Measured, stated: Stated, adding: bool) -> None:
    names = before.settings.names()
    unclaimed = [name for name in names if name not in stated.columns]
    for name, column in stated.columns.items():
        if name in names:
            continue
        if name in before.settings.present_names or name in before.settings.derived:
            raise GapMinerError(
                f"The study has used the name {name!r} for another column; "
                "write that column's present name, or choose a new one."
            )
        if len(before.table) and not adding and (column.from_rows or nearest(name, unclaimed)):
            raise unknown("column", name, unclaimed or names)


def _type(given: StatedColumn, known: CellType | None) -> CellType:
    if given.kind and kind_named(given.kind).has_none:
        return "text"
    levels = [value for value in given.values or () if value != NONE]
    if given.type or known:
        return given.type or known or "number"
    if any(isinstance(value, str) for value in levels):
        return "text"
    return "boolean" if levels and all(isinstance(value, bool) for value in levels) else "number"


def _column(name: str, stated: Stated, old: Column | None, before: Measured) -> Column:
    """A parameter's extent, and what else `configured` has to check, come later."""
    given = stated.columns[name]
    role: Role = old.role if old and old.why != "empty" else "outcome"
    if given.allowed is not None or given.kind:
        role = "parameter"
    elif name in (stated.goals or ()):
        role = "outcome"
    role = given.role or role
    has_cells = old is not None and before.table[name].notna().any()
    type = _type(given, old.type if old and (has_cells or given.allowed is None) else None)
    kind = given.kind or (old.kind if old and old.type == type else None)
    if not given.kind and (role != "parameter" or given.allowed is not None):
        kind = kind if old and old.has_none else None
    unit = given.unit if given.unit is not None else old.unit if old else ""
    column = Column(name=name, type=type, role=role, kind=kind, unit=unit)
    if role == "parameter":
        return column
    try:  # It keeps its bounds for the day when it is a parameter again.
        return Column(**{**dict(column), **{key: getattr(given, key) for key in _EXTENT}})
    except ValueError:
        raise GapMinerError(
            f"The bounds of {name!r} must be finite numbers; correct them."
        ) from None


def _keywords(stated: Stated, columns: dict[str, Column]) -> dict[str, Any]:
    changes = stated.model_dump(include={*_AS_THEY_ARE, *_BY_NAME, "derived"}, exclude_none=True)
    for key in _NULLABLE:
        if (value := getattr(stated, key)) is not None:
            changes[key] = None if value == "" else value
    for keyword, role in ROLE_KEYWORDS.items():
        changes[keyword] = [name for name, column in columns.items() if column.role == role]
    varied = {name: stated.columns[name] for name in changes["parameters"]}
    return changes | {
        "space": {n: c.allowed for n, c in varied.items() if c.allowed is not None},
        "kinds": {n: c.kind for n, c in varied.items() if c.kind and _keeps_kind(c)},
        "when": {n: c.when for n, c in stated.columns.items() if c.when},
        "follows": {n: c.follows for n, c in stated.columns.items() if c.follows},
        "failure_values": {
            n: c.failure_values for n, c in stated.columns.items() if c.failure_values
        },
        "dismiss": stated.dismissed,
    }


def _keeps_kind(column: StatedColumn) -> bool:
    """Whoever replaces a range with values, or the other way, need not change its kind too."""
    is_range = isinstance(column.allowed, tuple)
    return column.allowed is None or is_range == kind_named(column.kind).is_range


def _with_marks(settings: Settings, stated: Stated, old: dict[str, Column]) -> Settings:
    """What was guessed or found, and the old names, all of which stating a setting clears."""

    def marked(column: Column) -> Column:
        given, was = stated.columns.get(column.name), old.get(column.name)
        if given is None or (was and was.why == given.guessed and was.role != column.role):
            return column
        return column.model_copy(update={"why": given.guessed, "doubtful": given.doubtful})

    update: dict[str, Any] = {"columns": tuple(map(marked, settings.columns))}
    for key, among in (
        ("found_constraints", settings.constraints),
        ("found_follows", settings.follows),
    ):
        if (found := getattr(stated, key)) is not None:
            update[key] = tuple(each for each in found if each in among)
    taken, former = {*settings.known, *settings.present_names}, dict(settings.former_names)
    for name, names in (stated.former_names or {}).items():
        own = former.get(name, ())
        if name in settings.known and {*own} <= {*names} and not ({*names} - {name, *own}) & taken:
            former[name] = (*own[:1], *(each for each in names if each not in own[:1]))
            taken.update(names)
    update["former_names"] = {name: names for name, names in former.items() if names}
    return settings.model_copy(update=update)


def following_rows(after: Measured, stated: Stated) -> Settings:
    """A bound that followed the rows does so again, if these rows give the same one."""
    settings, listed = after.settings, after.candidates
    seen = [after.table, *([] if listed is None else [listed])]
    loose = {
        name: settings.column(name).model_copy(update=dict.fromkeys(stated.columns[name].from_rows))
        for name in settings.names("parameter")
        if name in stated.columns and stated.columns[name].from_rows
        if name in settings.described or any(name in t and t[name].notna().any() for t in seen)
    }

    def having(columns: dict[str, Column]) -> Settings:
        every = tuple(columns.get(column.name, column) for column in settings.columns)
        return settings.model_copy(update={"columns": every})

    try:
        space = replace(after, settings=having(loose)).space
    except GapMinerError:  # An edited bound has passed the rows' other end.
        return settings
    for name in loose:
        column, given = settings.column(name), extent(space.axes[space.positions[name]])
        same = [k for k in stated.columns[name].from_rows if given.get(k) == getattr(column, k)]
        loose[name] = column.model_copy(update=dict.fromkeys(same))
    return having(loose)
