"""The target's histogram, and its intervals."""

from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.density import along
from gapminer.studies.state.numerals import distinct_labels
from gapminer.studies.views.discover.scene import Scene

_BARS = 40


@dataclass(frozen=True)
class Interval:
    label: str
    bars: list[int]
    measured: int  # in focus
    proposed: int


def intervals_of(scene: Scene) -> list[Interval]:
    """From the lowest; none if the target has no value."""
    if scene.target_range is None:
        return []
    count = scene.view.intervals
    edges = _short_labels(np.linspace(*scene.target_range, count + 1))
    shares = scene.shares(scene.target_values[scene.in_focus])
    bars = along(shares, _BARS // count * count).reshape(count, -1)
    measured = _counts(scene.intervals[scene.in_focus], count)
    proposed = _counts(scene.proposed_intervals[scene.proposals_in_focus], count)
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
