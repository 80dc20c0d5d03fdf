"""Turn what a user asks for into settings."""

import math
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, TypedDict

import pandas as pd

from gapminer.compute.errors import GapMinerError, listing, unknown, whole_number
from gapminer.compute.goals import DIRECTIONS, StoredGoal
from gapminer.compute.input_limits import OBJECTIVES
from gapminer.studies.setup.bounds import Allowed, with_space
from gapminer.studies.setup.checks import check
from gapminer.studies.setup.checkup.answers import with_answers
from gapminer.studies.setup.conditions import with_conditions
from gapminer.studies.setup.goals import check_windows, stated_goals, with_weights
from gapminer.studies.setup.guessing.names import name_evidence
from gapminer.studies.setup.keywords import is_formula, with_exact_names
from gapminer.studies.setup.noise import with_noise
from gapminer.studies.setup.relations.following import with_relations
from gapminer.studies.setup.renaming import renamed
from gapminer.studies.setup.sharing import with_sharing
from gapminer.studies.state.cells import conform
from gapminer.studies.state.formulas import Formulas, columns_in
from gapminer.studies.state.ids import Ids, id_list
from gapminer.studies.state.lists import with_list
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.settings import TRIAL, BlankRows, Role, Settings
from gapminer.studies.storage.home import Location
from gapminer.studies.storage.records import storable

Names = str | Iterable[str]


class Changes(TypedDict, total=False):
    """The keywords of `create_study` and `Study.configure`; docs/python.md explains each."""

    maximize: Names
    minimize: Names
    goals: Mapping[str, StoredGoal | None]
    weights: Mapping[str, float | None]
    parameters: Names
    outcomes: Names
    labels: Names
    ignore: Names
    space: Mapping[str, Allowed]
    kinds: Mapping[str, str]
    units: Mapping[str, str | None]
    constraints: Names
    candidates: pd.DataFrame | Location | None
    descriptors: Mapping[str, pd.DataFrame | Location | None]
    learn_from: Names | None
    noise: Mapping[str, float | None]
    when: Mapping[str, str | None]
    follows: Mapping[str, str | None]
    same: Names
    derived: Mapping[str, str | None]
    reference: Mapping[str, float]
    seed: int
    explore: float
    t1: float
    t2: float
    budget: float | None
    trial_cost: str | None
    evaluator: str | None
    description: str
    blank_rows: BlankRows | None
    failure_values: Mapping[str, float | Iterable[float] | None]
    exclude: Ids
    dismiss: Names
    rename: Mapping[str, str]


ROLE_KEYWORDS: dict[str, Role] = {
    "parameters": "parameter",
    "outcomes": "outcome",
    "labels": "label",
    "ignore": "ignored",
}
_MAPPINGS = (
    "rename",
    "goals",
    "weights",
    "space",
    "kinds",
    "units",
    "when",
    "follows",
    "derived",
    "reference",
    "failure_values",
    "noise",
    "descriptors",
)
_NULLABLE = ("budget", "trial_cost", "evaluator", "blank_rows", "candidates", "learn_from")
_SEEDS = 2**32


def names_in(given: Any) -> list[str]:
    one = isinstance(given, str) or not isinstance(given, Iterable)
    return [] if given is None else [_text(name) for name in ([given] if one else given)]


def _text(given: object) -> str:
    return storable(str(given)).strip()


def _listed(given: Any) -> Any:
    """A range, a set or an iterator as a list. A tuple has a meaning of its own."""
    many = isinstance(given, Iterable) and not isinstance(given, str | tuple | Mapping)
    return list(given) if many else given


def tidied(changes: Mapping[str, Any]) -> dict[str, Any]:
    """Known keywords only, names as lists, and None as "not given" where it has no meaning."""
    result = {}
    for keyword, value in changes.items():
        if keyword not in Changes.__annotations__:
            raise unknown("setting", keyword, Changes.__annotations__)
        if value is None and keyword not in _NULLABLE:
            continue
        if keyword in _MAPPINGS:
            if not isinstance(value, Mapping):
                given = "a table" if isinstance(value, pd.DataFrame) else repr(value)
                raise GapMinerError(f"{keyword} must be a dict by column name, not {given}.")
            tidy = (lambda table: table) if keyword == "descriptors" else _listed
            value = {_text(name): tidy(item) for name, item in value.items()}
        elif keyword in (
            *DIRECTIONS,
            "constraints",
            "same",
            "dismiss",
            "learn_from",
            *ROLE_KEYWORDS,
        ):
            value = names_in(value)
        elif keyword == "exclude":
            value = id_list(value)
        result[keyword] = value
    return result


def configured(before: Measured, changes: Mapping[str, Any]) -> Settings:
    """`before.settings` with `changes`, checked against the rows.

    The keywords that bring a table are left to rows/candidates.py and knowledge/attaching.py.
    """
    changes = with_exact_names(tidied(changes), before.settings.names(), before.settings)
    settings = _with_numbers(before.settings, changes)
    settings = _with_formulas(settings, changes | {"goals": stated_goals(before, changes)})
    settings = with_weights(settings, changes.get("weights", {}))
    settings = _with_roles(before.settings, settings, changes)
    rows = with_list(settings, before.rows, before.candidates)
    settings = with_space(settings, rows, changes.get("space", {}), changes.get("kinds", {}))
    settings = _with_units(settings, changes.get("units", {}))
    settings = with_conditions(settings, changes.get("when", {}))
    settings = with_relations(settings, changes)
    settings = with_sharing(settings, changes.get("same"))
    settings = with_noise(settings, changes.get("noise", {}))
    settings = with_answers(settings, changes)
    settings = Settings.model_validate(renamed(settings, changes.get("rename", {})).model_dump())
    table = before.table.rename(columns=settings.present_names)
    check(after := replace(before, settings=settings, table=conform(table, settings.columns)))
    check_windows(before.settings, after)
    return settings


def _number(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise GapMinerError(f"{name} must be a finite number, not {value!r}.")
    return float(value)


def _with_numbers(settings: Settings, changes: Mapping[str, Any]) -> Settings:
    update: dict[str, Any] = {
        k: _number(k, changes[k]) for k in ("t1", "t2", "explore") if k in changes
    }
    if "seed" in changes:
        update["seed"] = whole_number("seed", changes["seed"], 0)
        if update["seed"] >= _SEEDS:
            raise GapMinerError(f"seed must be below {_SEEDS:,}, not {changes['seed']}.")
    if "budget" in changes:
        budget = changes["budget"]
        update["budget"] = None if budget is None else _number("budget", budget)
        if budget is not None and budget < 0:
            raise GapMinerError(f"budget must be zero or more, not {budget!r}.")
    for keyword in ("trial_cost", "evaluator"):
        if keyword in changes:
            update[keyword] = _text(changes[keyword] or "") or None
    if "description" in changes:
        update["description"] = _text(changes["description"])
    settings = settings.model_copy(update=update)
    if not 0 <= settings.explore <= 1:
        raise GapMinerError(f"explore must be a share from 0 to 1, not {settings.explore:g}.")
    if not 0 < settings.t2 <= settings.t1 <= 1:
        raise GapMinerError(
            f"The thresholds must satisfy 0 < t2 <= t1 <= 1 (0.2 means 20%), "
            f"not t1 = {settings.t1:g} and t2 = {settings.t2:g}."
        )
    return settings


def _with_units(settings: Settings, units: Mapping[str, str | None]) -> Settings:
    """This names the unit that a column's numbers are in; it converts nothing."""
    for name in units:
        if settings.column(name).type != "number" and not settings.column(name).has_none:
            raise GapMinerError(f"{name!r} does not hold numbers, so it has no unit; give none.")
    columns = tuple(
        c.model_copy(update={"unit": _text(units[c.name] or "")}) if c.name in units else c
        for c in settings.columns
    )
    return settings.model_copy(update={"columns": columns})


def _with_formulas(settings: Settings, changes: Mapping[str, Any]) -> Settings:
    derived = {**settings.derived, **changes.get("derived", {})}
    derived = {name: text for name, text in derived.items() if text is not None}
    columns = set(settings.names())
    for name in derived:
        if not name or name in columns or name == TRIAL:
            raise GapMinerError(f"A derived column cannot be called {name!r}; choose a new name.")
    if both := set(changes.get("maximize", ())) & set(changes.get("minimize", ())):
        raise GapMinerError(f"{listing(both)} cannot be both maximized and minimized; choose one.")
    goals: dict[str, Any] = {
        name: goal
        for name, goal in settings.objectives.items()
        if name in changes.get(str(goal), [name]) and name in [*settings.names(), *derived]
    }
    for goal in DIRECTIONS:
        goals |= dict.fromkeys(changes.get(goal, ()), goal)
    goals = {name: goal for name, goal in (goals | changes["goals"]).items() if goal is not None}
    if len(goals) > len(settings.objectives):  # A study that is past the limit can still change.
        OBJECTIVES.check(len(goals), f"A study with {len(goals):,} objectives")
    for name in goals:
        if name not in [*settings.names(), *derived]:
            if not is_formula(name):
                raise unknown("column", name, [*settings.names(), *derived])
            derived[name] = name
    reference = {n: value for n, value in settings.reference.items() if n in goals}
    if "reference" in changes:
        reference = {n: _number(f"reference[{n!r}]", v) for n, v in changes["reference"].items()}
    for name in reference.keys() - goals:
        raise unknown("objective", name, goals)
    constraints = tuple(
        dict.fromkeys(filter(None, changes.get("constraints", settings.constraints)))
    )
    return settings.model_copy(
        update={
            "derived": derived,
            "objectives": goals,
            "reference": reference,
            "constraints": constraints,
        }
    )


def _with_roles(before: Settings, settings: Settings, changes: Mapping[str, Any]) -> Settings:
    """A role that is asked for wins; otherwise it follows from how the column is used."""
    asked: dict[str, Role] = {}
    keywords: dict[str, Role] = {**ROLE_KEYWORDS, "space": "parameter", "kinds": "parameter"}
    for keyword, role in keywords.items():
        for name in changes.get(keyword, ()):
            if asked.setdefault(settings.column(name).name, role) != role:
                raise GapMinerError(
                    f"{name!r} cannot be both {asked[name]} and {role}; name it in one place."
                )
    formulas = Formulas(settings)
    roles = {column.name: column.role for column in settings.columns}
    for name in columns_in(formulas.constraints):
        if roles[name] == "label" and (why := settings.column(name).why):
            measured = why == "empty" or name_evidence(name, computing=True) > 0
            roles[name] = "outcome" if measured else "parameter"
    conditional = {
        involved
        for name, rule in changes.get("when", {}).items()
        if rule
        for involved in (name, *formulas.condition(str(rule)).columns)
        if involved in roles and settings.column(involved).why
    }
    roles |= dict.fromkeys(conditional, "parameter")
    for name, leader in changes.get("follows", {}).items():
        roles |= {n: "parameter" for n in (name, leader) if leader and settings.column(n).why}
    for objective in sorted(settings.objectives, key=lambda name: name in settings.derived):
        if objective not in before.objectives:
            names = formulas.column(objective).columns
            # In 'throughput / size', size stays a parameter once throughput is an outcome.
            settled = any(asked.get(name, roles[name]) == "outcome" for name in names)
            for name in names:
                if roles[name] != "parameter" or not (settled or _is_bounded(before, name)):
                    roles[name] = "outcome"
    roles |= asked
    stated = {*asked, *conditional, *(settings.objectives.keys() - before.objectives.keys())}
    columns = tuple(
        c.model_copy(update={"role": roles[c.name], "why": "", "doubtful": False})
        if roles[c.name] != c.role or c.name in stated
        else c
        for c in settings.columns
    )
    return settings.model_copy(update={"columns": columns})


def _is_bounded(settings: Settings, name: str) -> bool:
    column = settings.column(name)
    return (column.low, column.high, column.step, column.values) != (None,) * 4
