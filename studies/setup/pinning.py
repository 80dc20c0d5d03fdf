"""Settings that give the same space once the rows are gone."""

import numpy as np
import pandas as pd

from gapminer.compute.space.axis import Axis
from gapminer.studies.setup.checks import check
from gapminer.studies.state.cells import frame_of
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.settings import Column, Settings

ON_LEVELS = "The excluded rows hold no results; they say which values each level fixes."


def without_rows(measured: Measured) -> Settings:
    """Bounds and levels that followed the rows are stated. Those of a list still follow that."""
    listed = () if measured.candidates is None else measured.candidates.columns
    axes = {axis.name: axis for axis in measured.space.axes if axis.name not in listed}
    columns = tuple(
        pinned(column, axes[column.name]) if column.name in axes else column
        for column in measured.settings.columns
    )
    settings = measured.settings.model_copy(update={"columns": columns})
    settings = Settings.model_validate(settings.model_dump())
    check(Measured.unsaved(settings, level_rows(measured), measured.listed))
    return settings


def level_rows(measured: Measured) -> pd.DataFrame:
    """Only rows hold what a level fixes, so this has one for each such level, and no result."""
    axes, rows = measured.space.axes, []
    for link in measured.space.links:
        places = [link.leader, *link.followers]
        for codes in np.column_stack([link.levels, link.values]):
            pairs = zip(places, codes, strict=True)
            rows.append({axes[place].name: axes[place].value_of(code) for place, code in pairs})
    return frame_of(rows, measured.settings.columns, range(1, len(rows) + 1))


def pinned(column: Column, axis: Axis) -> Column:
    if not axis.is_range:
        return column.model_copy(update={"values": column.values or tuple(axis.levels)})
    found = {name: getattr(axis, name, None) for name in ("low", "high")}
    found["step"] = getattr(axis, "step", None) or None
    return column.model_copy(update={n: v for n, v in found.items() if getattr(column, n) is None})
