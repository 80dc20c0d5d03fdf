"""Exports of experiment trackers: which column is what, and which runs did not finish."""

import ast
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.errors import counted, listing
from gapminer.studies.state.cells import type_of
from gapminer.studies.tables.documents import flattened
from gapminer.studies.tables.frames import read_frame
from gapminer.studies.tables.names import rows_phrase
from gapminer.studies.tables.numerals import is_missing, is_number
from gapminer.studies.tables.options import Options, Wishes
from gapminer.studies.tables.reading import Reading

_LONGEST_LITERAL = 100_000


@dataclass(frozen=True)
class Tracker:
    """Each pattern matches a whole name. What none matches is guessed as in any table."""

    title: str
    signs: tuple[str, ...]  # Each must match some column.
    parameters: str
    outcomes: str
    bookkeeping: str
    finished: tuple[str, ...]  # in the column of states


_WANDB_OWN = r"((summary|config)\.)?_.*"
_RAY_OWN = (
    "trial_id|timestamp|date|done|status|training_iteration|time_(this_iter|total)_s|pid|hostname"
    "|node_ip|logdir|experiment_(id|tag)|.*_since_restore|(timesteps|episodes)_total|warmup_time"
    "|checkpoint_dir_name|should_checkpoint"
)
TRACKERS = (
    Tracker(
        "Optuna",
        ("params[_ ].+", "state", "values?([_ ].+)?"),
        "params[_ ].+",
        "values?([_ ].+)?",
        ".*",
        ("complete", "trialstate.complete"),
    ),
    Tracker(  # optuna-dashboard's download
        "Optuna",
        ("Param .+", "Number", "State"),
        "Param .+",
        "(Value|Objective).*",
        ".*",
        ("complete",),
    ),
    Tracker(
        "MLflow",
        (r"(data\.)?(params|metrics)\..+", r"(info\.)?run_(id|uuid)"),
        r"(data\.)?params\..+",
        r"(data\.)?metrics\..+",
        ".*",
        ("finished",),
    ),
    Tracker(
        "MLflow",
        ("Run ID", "Status", "Source (Type|Name)|Start Time"),
        "",
        "",
        r"Run ID|Start Time|Duration|Name|Source (Type|Name)|User|Status|mlflow\..*",
        ("finished",),
    ),
    Tracker(
        "Ray Tune", ("config[/.].+", "trial_id"), "config[/.].+", ".*", _RAY_OWN, ("terminated",)
    ),
    Tracker(
        "Weights & Biases",
        (r"config\..+", r"summary\..+"),
        r"config\..+",
        r"summary\..+",
        rf"{_WANDB_OWN}|(?!config\.|summary\.).*",
        ("finished",),
    ),
    Tracker(
        "Weights & Biases",
        ("Name", "State|_wandb", "Created|Runtime|Sweep|_wandb"),
        "",
        "",
        f"{_WANDB_OWN}|Name|State|Notes|User|Tags|Created|Updated|End Time|Runtime|Sweep|ID|Group"
        "|Job Type|Hostname|Description|Commit|GitHub|GPU Count|GPU Type|Agent",
        ("finished",),
    ),
)


@dataclass(frozen=True)
class Runs:
    """A reading, with what the tool that wrote it implies."""

    reading: Reading
    unfinished: Array  # a boolean for each row
    tool: str | None = None
    roles: Mapping[str, str] = field(default_factory=dict)  # parameter, outcome or bookkeeping
    remark: str = ""  # on the unfinished rows

    @property
    def typical(self) -> pd.DataFrame:
        """The rows to guess from: the finished ones, or all if none is."""
        table = self.reading.table
        return table[~self.unfinished] if 0 < self.unfinished.sum() < len(table) else table

    def unfinished_among(self, ids: range) -> list[int]:
        return (ids.start + np.flatnonzero(self.unfinished)).tolist()

    def notes(self, fate: str) -> tuple[str, ...]:
        return (*self.reading.notes, *([f"{self.remark}, {fate}."] if self.remark else []))


def recognised(reading: Reading) -> Runs:
    reading = _with_dicts_spread(reading)
    table = reading.table
    for tracker in TRACKERS:
        if all(any(re.fullmatch(sign, name) for name in table) for sign in tracker.signs):
            break
    else:
        return Runs(reading, np.zeros(len(table), bool))
    roles = {name: role for name in table if (role := _role(tracker, name))}
    if reading.exact or reading.format.startswith(("JSON", "Parquet")):
        table = _with_numbers(table, [name for name in roles if roles[name] == "parameter"])
    states = _unfinished(tracker, table, [name for name in roles if roles[name] == "outcome"])
    unfinished, remark = states.notna().to_numpy(), ""
    if unfinished.any():
        rows, why = np.flatnonzero(unfinished).tolist(), listing(states.dropna().unique(), 4)
        remark = f"{counted(len(rows), 'run')} did not finish ({why}): {rows_phrase(rows)}"
    note = f"This is an export of {tracker.title}, which suggests the columns' roles."
    reading = replace(reading, table=table, notes=(note, *reading.notes))
    return Runs(reading, unfinished, tracker.title, roles, remark)


def _role(tracker: Tracker, name: str) -> str | None:
    patterns = {
        "bookkeeping": tracker.bookkeeping * (tracker.bookkeeping != ".*"),
        "parameter": tracker.parameters,
        "outcome": tracker.outcomes,
    }
    otherwise = "bookkeeping" if tracker.bookkeeping == ".*" else None
    return next((role for role, each in patterns.items() if re.fullmatch(each, name)), otherwise)


def _unfinished(tracker: Tracker, table: pd.DataFrame, outcomes: list[str]) -> pd.Series:
    """For each row, why it is no measurement, if it is none."""
    why = pd.Series(index=table.index, dtype="str")
    if outcomes:
        why = why.mask(table[outcomes].isna().all(axis=1), "no result")
    if tracker.title == "Ray Tune":
        if "training_iteration" in table:
            order = table.sort_values("training_iteration", kind="stable", na_position="first")
            earlier = order["trial_id"].dropna().duplicated(keep="last")
            why = why.mask(earlier.reindex(table.index, fill_value=False), "an earlier iteration")
        # A function that simply returns leaves `done` false, so it tells only if some are true.
        if "done" in table and "status" not in table:
            done = table["done"].astype("str").str.lower() == "true"
            why = why.mask(~done & done.any() & why.isna(), "not done")
    for name in table.columns.intersection(["state", "State", "status", "Status", "info.status"]):
        if _role(tracker, name) == "bookkeeping" and table[name].notna().any():
            states = table[name].astype("str").fillna("no state")
            return why.where(states.str.lower().isin(tracker.finished), states)
    return why


def _with_numbers(table: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """MLflow keeps every parameter as text."""
    texts = {
        name: table[name].dropna().unique() for name in names if type_of(table[name]) == "text"
    }
    numeric = [
        name
        for name, cells in texts.items()
        if any(map(is_number, cells)) and all(is_number(c) or is_missing(c) for c in cells)
    ]
    if not numeric:
        return table
    wishes = Wishes(Options(number_columns=tuple(numeric)))
    return table.assign(**dict(read_frame(table[numeric], wishes).table.items()))


def _with_dicts_spread(reading: Reading) -> Reading:
    """The export script in Weights & Biases' manual leaves a dict in each of two cells."""
    table, pair = reading.table, ["config", "summary"]
    if not len(table) or not all(name in table and type_of(table[name]) == "text" for name in pair):
        return reading
    rows = []
    for cells in table[pair].itertuples(index=False):
        parts = dict(zip(pair, map(_literal, cells), strict=True))
        if not all(isinstance(part, dict) for part in parts.values()):
            return reading
        rows.append(flattened(parts, []))
    spread = pd.DataFrame(rows, dtype=object).drop(columns=table.columns, errors="ignore")
    if not spread.shape[1]:
        return reading
    both = pd.concat([table.drop(columns=pair), spread], axis=1)
    return replace(reading, table=read_frame(both, Wishes()).table)


def _literal(text: object) -> Any:
    """Python's spelling of plain values. It is parsed, and nothing is run."""
    if not isinstance(text, str) or len(text) > _LONGEST_LITERAL:
        return None
    try:
        tree = ast.parse(text, mode="eval")
        return ast.literal_eval(_NotANumber().visit(tree))
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        return None


class _NotANumber(ast.NodeTransformer):
    def visit_Name(self, node: ast.Name) -> ast.AST:
        return ast.Constant(float(node.id)) if node.id in ("nan", "inf") else node
