"""The tables that the command line, the pages and `Study.export` hand out."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from gapminer.compute.errors import GapMinerError, unknown
from gapminer.studies.jobs.recovery import recover
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.settings import as_typed
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.tables.printed_form import FORM
from gapminer.studies.trials.bench_sheet import bench_sheet
from gapminer.studies.trials.sheets import batch, trials_table, worksheet

EXPORTS: dict[str, Callable[[Snapshot], pd.DataFrame]] = {
    "rows": lambda now: now.measured.rows.copy(),
    "front": lambda now: now.measured.front_rows(),
    "trials": lambda now: trials_table(now, now.trials),
    "pending": lambda now: worksheet(now.settings, batch(now.settings, now.pending)),
    "sheet": bench_sheet,
}
MEASURED = ("rows", "front")


def exported(handle: Handle, part: str, focus: Focus | Mapping[str, Any] | None) -> pd.DataFrame:
    """A focus keeps its rows and, of the parameters, its columns."""
    if part not in EXPORTS:
        raise unknown("export", part, EXPORTS)
    recover(handle.home)
    snapshot = handle.snapshot()
    table, focus = EXPORTS[part](snapshot), Focus.of(focus)
    focus = focus.spelled(as_typed(snapshot.settings).spelled)
    if focus == Focus():
        return table
    if part not in MEASURED:
        raise GapMinerError(
            f"A focus picks measured rows, not {part}; export the rows or the front."
        )
    others = [n for n in snapshot.settings.names("parameter") if n not in (focus.columns or [n])]
    return table[focus.mask(table)].drop(columns=others)


def remark_on(table: pd.DataFrame) -> str:
    """What whoever takes an export should know, if anything."""
    return str(table.attrs[FORM].remark) if FORM in table.attrs else ""
