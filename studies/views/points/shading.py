"""Any column as colours for points."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.studies.explore.levels.partition import partition
from gapminer.studies.setup.guessing.kinds import spans_magnitudes
from gapminer.studies.state.cells import finite_numbers, type_of
from gapminer.studies.state.numerals import distinct_labels
from gapminer.studies.state.settings import Settings

MOST_CLASSES = 10
MISSING = 255
_SAMPLE = 20_000


@dataclass(frozen=True)
class Shading:
    title: str
    codes: Array  # uint8 for each point: its class, or 0 to 254 along a ramp; or MISSING
    labels: list[str]  # of the classes, or of the ramp's two ends
    ramp: bool


def shading_options(settings: Settings) -> list[str]:
    """What is likeliest to be wanted comes first."""
    names = [*settings.objectives, *settings.names("outcome"), *settings.derived]
    labels = [c for c in settings.columns if c.role == "label" and not c.why]
    rest = [c.name for c in settings.columns if c.role != "ignored" and c.type != "time"]
    return list(dict.fromkeys([*names, *(c.name for c in labels if c.type != "time"), *rest]))


def ramp_of(title: str, values: Array, known: Array, *, percent: bool = False) -> Shading:
    """From the 1st to the 99th percentile of `known`, so that an outlier leaves the rest apart."""
    known = known[np.isfinite(known)]
    ends = np.quantile(known, [0.01, 0.99], method="nearest") if len(known) else np.zeros(2)
    if len(known) and ends[0] == ends[1]:
        ends = np.array([known.min(), known.max()])
    stretch = np.log if spans_magnitudes(known) else np.asarray
    (low, high), places = stretch(ends), stretch(np.clip(values, *ends))
    codes = np.nan_to_num(254 * (places / 2 - low / 2) / (high / 2 - low / 2 or 1.0), nan=MISSING)
    return Shading(
        title, codes.round().astype(np.uint8), distinct_labels(ends.tolist(), percent=percent), True
    )


def shading_of(settings: Settings, rows: pd.DataFrame, name: str, positions: Array) -> Shading:
    """The scale comes from all `rows`, so that it stays as the points change. -1 is no row."""
    title, spread = settings.label(name), rows[name].iloc[:: max(1, len(rows) // _SAMPLE)]
    cells = rows[name].iloc[positions].where(positions >= 0)
    is_class = name in settings.names("label") and spread.nunique() <= MOST_CLASSES
    if type_of(spread) == "number" and not is_class:
        return ramp_of(
            title, finite_numbers(cells), finite_numbers(spread), percent=settings.is_percent(name)
        )
    both = pd.concat([spread, rows[name].iloc[positions]])
    column = partition(name, both, bins=MOST_CLASSES, most=MOST_CLASSES)
    labels = [level.label for level in column.levels if level.kind != "missing"]
    codes = column.codes[len(spread) :]
    return Shading(
        title, np.where((codes < len(labels)) & (positions >= 0), codes, MISSING), labels, False
    )
