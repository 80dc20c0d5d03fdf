"""The one judgement of roles, for every way in which a table becomes a study."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from gapminer.compute.goals import DIRECTIONS
from gapminer.studies.setup.guessing.designs import ranged_factors
from gapminer.studies.setup.guessing.evidence import Evidence, Known
from gapminer.studies.setup.guessing.labels import (
    is_ranking,
    is_unnamed_index,
    label_verdict,
    numbers_the_rows,
)
from gapminer.studies.setup.guessing.names import SURE, name_evidence
from gapminer.studies.setup.guessing.results import judged
from gapminer.studies.setup.guessing.verdict import Verdict
from gapminer.studies.setup.none_levels import guessed_nones, varying_by_none
from gapminer.studies.setup.trackers.runs import Runs
from gapminer.studies.state.cells import type_of
from gapminer.studies.state.settings import Column

_MOST_ROWS = 5_000  # that are compared with each other
_QUOTED = re.compile(r"'[^']*'|\"[^\"]*\"")


def first_columns(runs: Runs, changes: Mapping[str, Any] | None = None) -> list[Column]:
    """The role that each column starts with, and why.

    `changes` are the tidied keywords of `create_study`. They are not applied here, but a column
    that they place helps to place its neighbours.
    """
    table, changes = varying_by_none(runs.typical, runs.reading.nones), changes or {}
    known = _known(runs, changes)
    verdicts = _by_tool_or_label(runs, table)
    unused = {*changes.get("labels", ()), *changes.get("ignore", ())}
    rest = [
        name
        for name in table
        if name not in unused and (name not in verdicts or verdicts[name].role != "label")
    ]
    rows = table[rest]
    if len(rows) > _MOST_ROWS:
        rows = rows.iloc[np.random.default_rng(0).choice(len(rows), _MOST_ROWS, replace=False)]
    evidence = Evidence(rows, known)
    guessed, design = judged(evidence), evidence.design
    verdicts = guessed | _names_and_rankings(rows, guessed, known) | verdicts

    factors = [name for name in rest if verdicts[name].role == "parameter"]
    results = [name for name in rest if verdicts[name].role == "outcome" or name in known.results]
    # Rows that wait for a result are a plan, and say which levels their owner wants.
    planned = not results or rows[results].isna().all(axis=1).any()
    ranged = []
    if runs.designed or not (planned or runs.tool):
        ranged = ranged_factors(rows[factors], design, runs.reading.units, by_tool=runs.designed)
    columns = []
    for name, cells in table.items():
        verdict = verdicts.get(name, Verdict("label", ""))
        if is_range := name in ranged and name not in known.results:
            verdict = replace(verdict, why="a design's factor, whose levels sample a range")
        column = Column(name=name, type=type_of(cells), **vars(verdict))
        more = {
            "unit": runs.reading.units.get(name, ""),
            "kind": "continuous" if is_range else None,
        }
        columns.append(column.model_copy(update=more))
    return guessed_nones(columns, runs.typical, runs.reading.nones, changes.get("when", {}))


def _by_tool_or_label(runs: Runs, table: pd.DataFrame) -> dict[str, Verdict]:
    verdicts = {}
    for name, cells in table.items():
        role, numeric = runs.roles.get(name), type_of(cells) == "number"
        if role == "bookkeeping" or (role == "outcome" and not numeric):
            verdicts[name] = Verdict("label", f"a record of {runs.tool}")
        elif role == "outcome":
            verdicts[name] = Verdict("outcome", f"a result in {runs.tool}")
        elif label := label_verdict(name, cells, declared=role == "parameter"):
            awaited = label.why == "empty" and numeric and not role and name_evidence(name) == SURE
            verdicts[name] = Verdict("outcome", "named like a result") if awaited else label
        elif role == "parameter":
            verdicts[name] = Verdict("parameter", f"a setting in {runs.tool}")
        elif is_unnamed_index(name, table):
            verdicts[name] = Verdict("label", "an unnamed index")
    return verdicts


def _names_and_rankings(
    rows: pd.DataFrame, guessed: Mapping[str, Verdict], known: Known
) -> dict[str, Verdict]:
    """Labels that would be settings if they were the only thing that told the rows apart."""
    settings = [name for name in rows if guessed[name].role == "parameter"]
    found = {
        name: Verdict("label", "ranks the rows")
        for name in settings
        if is_ranking(name, rows[name])
    }
    if settings and numbers_the_rows(settings[0], rows[settings[0]]):
        found[settings[0]] = Verdict("label", "different in every row", doubtful=True)
    others = [name for name in settings if name not in found]
    told_apart = found and others and rows.duplicated(others).mean() < 0.3
    return {n: v for n, v in found.items() if n not in known.settings} if told_apart else {}


def _known(runs: Runs, changes: Mapping[str, Any]) -> Known:
    names = list(runs.reading.table)
    goals = [name for key in (*DIRECTIONS, "goals") for name in changes.get(key, ())]
    formulas = [changes.get("derived", {}).get(goal) or goal for goal in goals if goal not in names]
    rules, when = changes.get("constraints", ()), changes.get("when", {})
    conditions = [rule for rule in when.values() if rule]
    settings = {name for key in ("parameters", "space", "kinds") for name in changes.get(key, ())}
    settings |= {name for name in when if when[name]} | _mentioned(names, conditions)
    settings |= {name for name, role in runs.roles.items() if role == "parameter"}
    results = {*goals, *changes.get("outcomes", ())}
    results |= {name for name, role in runs.roles.items() if role == "outcome"}
    # Only settings can be made to add up exactly.
    sums = _mentioned(names, [rule for rule in rules if "==" in rule and "+" in rule])
    return Known(
        settings=settings | (sums - results),
        results=(results - settings) & {*names},
        in_goals=_mentioned(names, formulas),
        in_limits=_mentioned(names, rules),
        hints=runs.hints,
        designed=runs.designed,
        company=names,
    )


def _mentioned(names: list[str], formulas: Iterable[object]) -> set[str]:
    text = _QUOTED.sub("", " ".join(map(str, formulas)))
    found = set()
    for name in sorted((name for name in names if name in text), key=len, reverse=True):
        text, times = re.subn(rf"(?<!\w){re.escape(name)}(?!\w)", " ", text)
        if times:
            found.add(name)
    return found
