"""Results that lie so far outside all that was measured or predicted that they may be typos."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.studies.state.settings import Column
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.records import Value
from gapminer.studies.trials.rounding import is_number

_LEAST_KNOWN = 4
_FAR = 3.0  # widths of the known range, beyond its nearer end
_FAR_FOR_A_SLIP = 0.5  # the same, for a value that a moved decimal point would put inside it
_PREDICTED = 4.0  # standard deviations


@dataclass(frozen=True)
class NewResult:
    trial: int
    cells: Mapping[str, Value]  # those that are new
    predicted: Mapping[str, list[float]]


@dataclass(frozen=True)
class Unusual:
    trial: int
    column: str
    value: float
    low: float
    high: float
    meant: float | None  # with its decimal point moved


def unusual_among(snapshot: Snapshot, results: Sequence[NewResult]) -> Iterator[Unusual]:
    for column in snapshot.settings.columns:
        if column.role == "outcome" and column.type == "number":
            yield from _in_column(snapshot, column, results)


def _in_column(
    snapshot: Snapshot, column: Column, results: Sequence[NewResult]
) -> Iterator[Unusual]:
    name = column.name
    given = [(r, float(value)) for r in results if is_number(value := r.cells.get(name))]
    if not given:
        return
    values, known = np.array([value for _, value in given]), snapshot.numbers(column)
    lows, highs = _ranges_of_the_others(values, known[~np.isin(known, column.failure_values)])
    beyond = np.maximum(lows - values, values - highs)
    for place in np.flatnonzero((beyond > _FAR_FOR_A_SLIP * (highs - lows)) & (highs > lows)):
        (result, value), low, high = given[place], float(lows[place]), float(highs[place])
        mean, spread = result.predicted.get(name, (np.nan, 0.0))
        if value in column.failure_values or abs(value - mean) <= _PREDICTED * spread:
            continue
        meant = _with_the_point_moved(value, low, high)
        if meant is not None or beyond[place] > _FAR * (high - low):
            yield Unusual(result.trial, name, value, low, high, meant)


def _ranges_of_the_others(values: Array, known: Array) -> tuple[Array, Array]:
    """For each of `values`. New results vouch for each other, as the first batch has to."""
    if len(known) + len(values) <= _LEAST_KNOWN:
        return np.full(len(values), np.nan), np.full(len(values), np.nan)
    ends = [known.min(), known.max()] if len(known) else []
    # Many typos must not vouch for each other: two columns may have been swapped.
    if len(known) >= max(_LEAST_KNOWN, len(values)):
        return np.full(len(values), ends[0]), np.full(len(values), ends[1])
    both = np.sort(np.concatenate([ends, values]))
    lows = np.where(values == both[0], both[1], both[0])
    return lows, np.where(values == both[-1], both[-2], both[-1])


def _with_the_point_moved(value: float, low: float, high: float) -> float | None:
    """Only where the range is narrow enough for that to be no coincidence."""
    least, most = sorted((abs(low), abs(high)))
    if low * high <= 0 or most > 5 * least or least / 3 < abs(value) < 3 * most:
        return None
    margin = (high - low) / 4
    moved = (float(f"{value * 10.0**shift:.12g}") for shift in (-1, 1, -2, 2, -3, 3))
    return next((each for each in moved if low - margin <= each <= high + margin), None)
