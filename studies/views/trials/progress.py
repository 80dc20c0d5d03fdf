"""For each goal, the results in the order that they came, and the best so far after each."""

from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.goals import Ends, Goal, Window
from gapminer.studies.views.trials.columns import Columns

MOST_CHARTS = 6
MOST_POINTS = 300


@dataclass(frozen=True)
class Point:
    step: int  # from 1; all that was known before the first trial is step 0
    id: int
    value: float
    counts: bool  # It meets the rules, and the other goals' windows.


@dataclass(frozen=True)
class Progress:
    name: str
    goal: str
    percent: bool
    ends: Ends | None  # of a window, or twice a target
    points: list[Point]
    best: list[tuple[int, float]]  # the steps at which it changed
    met: bool  # The last of those hits the target, or is inside the window.
    steps: int
    sampled: bool


def _records(goal: Goal, values: Array, steps: Array) -> list[tuple[int, float]]:
    """`values` are NaN where they do not count, and `steps` ascend."""
    utility = np.nan_to_num(goal.utility(values), nan=-np.inf, neginf=-np.inf)
    before = np.concatenate([[-np.inf], np.maximum.accumulate(utility)[:-1]])
    better = np.flatnonzero(utility > before)
    return list(dict(zip(steps[better].tolist(), values[better].tolist(), strict=True)).items())


def progress_of(columns: Columns) -> list[Progress]:
    """Nothing before the first trial's result. The best goes by the means of repeats."""
    measured, settings = columns.snapshot.measured, columns.snapshot.settings
    tried = measured.rows.index.isin(measured.recorded)
    if not tried.any():
        return []
    arrival = measured.arrival[~measured.excluded]
    order = np.argsort(arrival, kind="stable")
    steps = np.cumsum(arrival[order] >= arrival[tried].min())
    ids, charts = measured.rows.index.to_numpy()[order], []
    for index, (name, goal) in enumerate([*settings.goals.items()][:MOST_CHARTS]):
        counts = (measured.feasible if isinstance(goal, Window) else measured.on_spec)[order]
        values = measured.believed.single_values[order, index]
        means = measured.believed.values[order, index]
        best = _records(goal, np.where(counts, means, np.nan), steps)
        drawn = np.flatnonzero((steps > 0) & ~np.isnan(values))
        if sampled := len(drawn) > MOST_POINTS:
            kept = np.isin(steps[drawn], [step for step, _ in best][-MOST_POINTS:])
            kept[np.linspace(0, len(drawn) - 1, MOST_POINTS).astype(int)] = True
            drawn = drawn[kept]
        points = [
            Point(int(steps[at]), int(ids[at]), float(values[at]), bool(counts[at])) for at in drawn
        ]
        met = bool(goal.ends and best and goal.utility(np.array(best[-1][1])) == 0)
        label = columns.short(name) + (f" ({unit})" if (unit := columns.short.aside(name)) else "")
        described = (label, settings.goal_text(name), settings.is_percent(name), goal.ends)
        charts.append(Progress(*described, points, best, met, int(steps[-1]), sampled))
    return charts
