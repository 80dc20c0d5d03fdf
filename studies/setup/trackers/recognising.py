"""Find the tool that wrote a table."""

from dataclasses import replace

import numpy as np
import pandas as pd

from gapminer.compute.errors import counted, listing
from gapminer.studies.setup.trackers.loggers import LOGGERS
from gapminer.studies.setup.trackers.mending import (
    with_dicts_spread,
    with_numbers,
    without_units_row,
)
from gapminer.studies.setup.trackers.planners import PLANNERS
from gapminer.studies.setup.trackers.runs import Runs
from gapminer.studies.setup.trackers.tool import Layout, Tool
from gapminer.studies.setup.trackers.tuners import TUNERS
from gapminer.studies.tables.names import rows_phrase
from gapminer.studies.tables.reading import Reading

TOOLS = (*TUNERS, *LOGGERS, *PLANNERS)
_STATES = ["state", "State", "status", "Status", "info.status", "trial_status"]


def recognised(reading: Reading) -> Runs:
    reading = with_dicts_spread(reading)
    table = reading.table
    tool = next((tool for tool in TOOLS if tool.wrote(table)), None)
    if tool is None:
        return Runs(reading, np.zeros(len(table), bool))
    if tool.designs:
        reading = without_units_row(reading)
        table = reading.table
    roles = {name: role for name in table if (role := tool.role(name))}
    rest = [name for name in table if name not in roles]
    layout = tool.layout(table, rest) if tool.layout else Layout()
    roles |= layout.roles
    if reading.exact or reading.format.startswith(("JSON", "Parquet")):
        stored_as_text = rest if tool.title == "MLflow" else []
        table = with_numbers(table, [*_having(roles, "parameter"), *stored_as_text])
        mended = (n for n in table if table[n].dtype != reading.table[n].dtype)
        nones = {name: reading.table[name].isin(["None", "none"]) for name in mended}
        reading = replace(reading, nones={**reading.nones, **nones})
    states = _unfinished(tool, table, roles)
    unfinished, remark = states.notna().to_numpy(), ""
    if unfinished.any():
        rows, why = np.flatnonzero(unfinished).tolist(), listing(states.dropna().unique(), 4)
        remark = f"{counted(len(rows), 'run')} did not finish ({why}): {rows_phrase(rows)}"
    note = f"This is an export of {tool.title}, which suggests the columns' roles."
    reading = replace(reading, table=table, notes=(note, *reading.notes))
    return Runs(reading, unfinished, tool.title, roles, remark, layout.hints, tool.designs)


def _having(roles: dict[str, str], role: str) -> list[str]:
    return [name for name in roles if roles[name] == role]


def _unfinished(tool: Tool, table: pd.DataFrame, roles: dict[str, str]) -> pd.Series:
    """For each row, why it is no measurement, if it is none."""
    why = pd.Series(index=table.index, dtype="str")
    if not (tool.finished or tool.cut_short):  # Its rows without a result are yet to be run.
        return why
    # A fit that fails in scikit-learn has a time, but no score.
    results = [name for name in _having(roles, "outcome") if not name.endswith("_time")]
    if results:
        why = why.mask(table[results].isna().all(axis=1), "no result")
    if tool.cut_short:
        why = tool.cut_short(table, _having(roles, "parameter")).fillna(why)
    for name in table.columns.intersection(_STATES):
        if roles.get(name) == "bookkeeping" and table[name].notna().any():
            states = table[name].astype("str").fillna("no state")
            return why.where(states.str.lower().isin(tool.finished), states)
    return why
