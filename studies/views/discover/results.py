"""What has been gained so far, in the form that suits the number of objectives."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array, sample_positions
from gapminer.compute.fronts import on_front
from gapminer.compute.goals import Goal, Minimize
from gapminer.studies.setup.guessing.kinds import spans_magnitudes
from gapminer.studies.state.cells import finite_numbers
from gapminer.studies.views.bands import Band, band_of
from gapminer.studies.views.discover.state import DRAWN_FRONT, DiscoverState
from gapminer.studies.views.targets import targets

_RANKED_GAPS = 30


@dataclass(frozen=True)
class Points:
    ids: list[int]
    x: Array
    y: Array
    x_spread: Array | None = None
    y_spread: Array | None = None


@dataclass(frozen=True)
class Plane:
    """Two objectives against each other; or, where `x` is None, one against order of arrival."""

    x: str | None
    y: str
    signs: tuple[int, int] | None  # None where there is no front to draw
    measured: Points
    front: Points
    line: Points  # the front in these two alone, or the best so far
    proposed: Points
    log: tuple[bool, bool]
    titles: tuple[str, str]  # with units
    percent: tuple[bool, bool] = (False, False)
    bands: tuple[Band | None, Band | None] = (None, None)

    @property
    def is_empty(self) -> bool:
        parts = (self.measured, self.front, self.proposed)
        return not any(np.isfinite(some.x + some.y).any() for some in parts)


@dataclass(frozen=True)
class Gap:
    trial: int
    size: float
    rim: bool


def plane_axes(state: DiscoverState) -> tuple[str | None, str]:
    goals, options, view = list(state.settings.objectives), targets(state.settings), state.view
    y = str(view.y) if view.y in options else goals[0]
    if len(goals) == 1 and view.x not in options:
        return None, y
    others = [name for name in options if name != y] or [y]
    return (view.x if view.x in options else others[0]), y


def plane_of(state: DiscoverState) -> Plane:
    (x, y), measured = plane_axes(state), state.measured
    rows, proposals = measured.pooled, state.proposals.table
    goals = state.settings.goals
    up = finite_numbers(rows[y])
    pair: tuple[Goal, Goal] | None
    if x is None:
        order = np.argsort(measured.arrival[~measured.excluded], kind="stable")
        across = np.empty(len(rows))
        across[order] = np.arange(1, len(rows) + 1)
        # Being early counts as an objective, which makes the front the best so far.
        pair = (Minimize(), goals[y]) if y in goals else None
        later = len(rows) + 1.0 + np.arange(len(proposals))
    else:
        across, later = finite_numbers(rows[x]), finite_numbers(proposals[x])
        pair = (goals[x], goals[y]) if x in goals and y in goals else None
        # Around a target the front lies on both sides, and a line would join what is unrelated.
        pair = pair if pair and pair[0].sign and pair[1].sign else None

    def points(positions: Array) -> Points:
        return Points(rows.index[positions].tolist(), across[positions], up[positions])

    line = np.empty(0, int)
    if pair:
        whole = len(goals) == 2 and x not in (None, y) and state.shown.all()
        line = measured.front if whole else np.flatnonzero(state.shown & measured.contends)
        if x is not None and measured.scale.windows:
            line = line[measured.on_spec[line]]
        utilities = [pair[0].utility(across[line]), pair[1].utility(up[line])]
        line = line[on_front(np.column_stack(utilities))]
        line = line[sample_positions(len(line), DRAWN_FRONT)]
        line = line[np.argsort(across[line], kind="stable")]
    kept = state.shown_proposals
    proposed = Points(
        proposals.index[kept].tolist(),
        later[kept],
        finite_numbers(proposals[y])[kept],
        state.proposals.spreads(x)[kept] if x else None,
        state.proposals.spreads(y)[kept],
    )
    log = (x is not None and _wants_log(rows[x], proposed.x), _wants_log(rows[y], proposed.y))
    bands = (band_of(state.settings, x), band_of(state.settings, y))
    positive = [not band or min(band.edges) > 0 for band in bands]
    log = (log[0] and positive[0], log[1] and positive[1])
    drawn = (points(state.drawn), points(state.drawn_front), points(line))
    titles = (state.settings.label(x or ""), state.settings.label(y))
    signs = (pair[0].sign, pair[1].sign) if pair else None
    percent = (state.settings.is_percent(x or ""), state.settings.is_percent(y))
    return Plane(x, y, signs, *drawn, proposed, log, titles, percent, bands)


def _wants_log(values: pd.Series, predicted: Array) -> bool:
    numbers = finite_numbers(values)
    if (numbers <= 0).any() or (predicted <= 0).any():
        return False
    some = numbers[sample_positions(len(numbers), 5000)]
    return spans_magnitudes(some[~np.isnan(some)])


def ranked_gaps(state: DiscoverState) -> list[Gap]:
    trials = (state.proposals.trials[index] for index in state.shown_proposals)
    gaps = [Gap(t.id, t.details["gap"], t.details["rim"]) for t in trials if "gap" in t.details]
    return sorted(gaps, key=lambda gap: -gap.size)[:_RANKED_GAPS]
