"""The tables that the command line, the pages and `Study.export` hand out."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd

from gapminer.compute.errors import GapMinerError, unknown
from gapminer.studies.focus import Focus
from gapminer.studies.reports import worksheet

if TYPE_CHECKING:
    from gapminer.studies.study import Study

EXPORTS: dict[str, Callable[["Study"], pd.DataFrame]] = {
    "rows": lambda study: study.to_frame(),
    "front": lambda study: study.front(),
    "trials": lambda study: study.trials(),
    "pending": lambda study: worksheet(study.settings, study.pending()),
}
MEASURED = ("rows", "front")


def exported(study: "Study", part: str, focus: Focus | Mapping[str, Any] | None) -> pd.DataFrame:
    """A focus keeps its rows and, of the parameters, its columns."""
    if part not in EXPORTS:
        raise unknown("export", part, EXPORTS)
    table, focus = EXPORTS[part](study), Focus.of(focus)
    if focus == Focus():
        return table
    if part not in MEASURED:
        raise GapMinerError(
            f"A focus picks measured rows, not {part}; export the rows or the front."
        )
    others = [n for n in study.settings.names("parameter") if n not in (focus.columns or [n])]
    return table[focus.mask(table)].drop(columns=others)
