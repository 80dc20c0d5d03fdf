"""The target's histogram, and its intervals."""

from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.density import along
from gapminer.studies.state.numerals import distinct_labels
from gapminer.studies.views.discover.state import DiscoverState

_BARS = 40


@dataclass(frozen=True)
class Interval:
    label: str
    bars: list[int]
    measured: int  # in focus
    proposed: int


def intervals_of(state: DiscoverState) -> list[Interval]:
    """From the lowest; none if the target has no value."""
    if state.target_range is None:
        return []
    count = state.view.intervals
    ends, percent = np.linspace(*state.target_range, count + 1), state.target_is_percent
    edges = distinct_labels(ends.tolist(), percent=True) if percent else _short_labels(ends)
    shares = state.shares(state.target_values[state.in_focus])
    bars = along(shares, _BARS // count * count).reshape(count, -1)
    measured = _counts(state.intervals[state.in_focus], count)
    proposed = _counts(state.proposed_intervals[state.proposals_in_focus], count)
    return [
        Interval(f"{edges[i]} to {edges[i + 1]}", bars[i].tolist(), measured[i], proposed[i])
        for i in range(count)
    ]


def _short_labels(edges: Array) -> list[str]:
    largest = np.abs(edges).max()
    for unit, letter, least in ((1e9, "G", 1e9), (1e6, "M", 1e6), (1e3, "k", 1e5)):
        if least <= largest < 1000 * unit:
            return [label + letter for label in distinct_labels((edges / unit).tolist())]
    return distinct_labels(edges.tolist())


def _counts(intervals: Array, count: int) -> list[int]:
    return list(np.bincount(intervals + 1, minlength=count + 1)[1:].tolist())
