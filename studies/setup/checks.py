"""Refuse settings that cannot work with a study's rows."""

from functools import cache

import pandas as pd

from gapminer.compute.errors import GapMinerError, listing, unknown
from gapminer.compute.input_limits import COLUMNS
from gapminer.compute.space.contradictions import refuse_contradictions
from gapminer.compute.space.sampling import is_possible
from gapminer.compute.surrogate.classes import compared
from gapminer.studies.state.formulas import columns_in
from gapminer.studies.state.lists import codes_in, require_columns
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.settings import ESTIMATES, TRIAL, Column, Role

_LISTED_ROWS = 20_000


def check(measured: Measured) -> None:
    settings, formulas = measured.settings, measured.formulas
    COLUMNS.check(len(settings.columns), "The study")
    reserved = {TRIAL} | {name + end for name in settings.objectives for end in ESTIMATES}
    for column in settings.columns:
        if column.role in ("parameter", "outcome"):
            _check_column(column, reserved)
    for name in columns_in(formulas.objectives):
        column = settings.column(name)
        if name in settings.objectives and column.type not in ("number", "boolean"):
            raise GapMinerError(
                f"{name!r} cannot be an objective, because it holds text such as "
                f"{_example(measured.table[name])!r}; correct that, or aim for one class, as in "
                f'"{name} == {_example(measured.table[name])!r}".'
            )
        if column.role not in ("parameter", "outcome"):
            raise GapMinerError(
                f"An objective needs {name!r}, so it cannot be {_article(column.role)}; "
                "make it an outcome or a parameter, or drop the objective first."
            )
    usable = set(settings.names("parameter", "outcome"))
    for rule in formulas.constraints:
        for name in rule.columns:
            if name not in usable:
                role = settings.column(name).role
                raise GapMinerError(
                    f"The constraint {rule.text!r} names {name!r}, which is {_article(role)}; "
                    "make it a parameter or an outcome, or remove the constraint."
                )
    if (listed := measured.candidates) is not None:
        require_columns(settings, listed)
    _check_levels(measured)
    for leader in measured.space.stranded:
        raise GapMinerError(
            f"No level of {leader!r} is left, given the values that follow it; "
            "widen their bounds, loosen a constraint, or stop them following it."
        )
    refuse_contradictions(measured.space)
    if listed is not None and measured.space.axes:
        _check_list(measured, listed)
    elif measured.space.constraints and not is_possible(measured.space, measured.codes[:10_000]):
        rules = [rule.text for rule in measured.space.constraints]
        raise GapMinerError(
            f"No configuration within the bounds meets {listing(rules)}; "
            "loosen a constraint or widen the bounds."
        )


def _check_list(measured: Measured, listed: pd.DataFrame) -> None:
    parts = (listed.iloc[at : at + _LISTED_ROWS] for at in range(0, len(listed), _LISTED_ROWS))
    space, settings = measured.space, measured.settings
    if not any(space.allows(codes_in(space, settings, part)).any() for part in parts):
        raise GapMinerError(
            "None of the candidates is complete, within the bounds and allowed by the "
            "constraints; fill in their cells, widen the bounds or loosen a constraint."
        )


def _check_levels(measured: Measured) -> None:
    """A misspelt level would make a rule hold always or never."""
    levels = {axis.name: axis.levels for axis in measured.space.axes}
    known = cache(lambda name: {*levels[name], *measured.table[name].unique()})
    for rule in (*measured.formulas.constraints, *measured.formulas.conditions.values()):
        for _, name, level in compared(rule):
            if name in levels and level not in known(name):
                raise unknown(f"level of {name!r} called", level, map(str, levels[name]))


def _check_column(column: Column, reserved: set[str]) -> None:
    if column.name in reserved:
        raise GapMinerError(
            f"Proposals use the name {column.name!r} themselves; "
            "rename that column, or make it a label."
        )
    if column.type == "time":
        raise GapMinerError(f"{column.name!r} holds dates, so it can only be a label or ignored.")


def _article(role: Role) -> str:
    return {"outcome": "an outcome", "ignored": "ignored"}.get(role, f"a {role}")


def _example(values: pd.Series) -> str:
    known = values.dropna().astype(str)
    odd = known[pd.to_numeric(known, errors="coerce").isna()]
    return next(iter(odd), next(iter(known), ""))[:40]
