"""What all views of Discover share: the target, the rows that are shown, and the proposals."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array, sample_positions
from gapminer.compute.lazy import cached_property
from gapminer.compute.pca import Components, principal_components
from gapminer.compute.surrogate.surrogate import Surrogate
from gapminer.studies.search import training
from gapminer.studies.search.proposing import predictions
from gapminer.studies.state.cells import finite_numbers, frame_of
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.settings import Settings
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.records import Trial
from gapminer.studies.trials.sheets import likeliest
from gapminer.studies.views.discover.settings import DiscoverView
from gapminer.studies.views.targets import targets
from gapminer.studies.views.trials.names import ShortNames

DRAWN_ROWS = 1000
DRAWN_FRONT = 300
_SUMMARISED_VALUES = 200_000


def divisors(settings: Settings) -> list[str]:
    numbers = [c.name for c in settings.columns if c.role == "parameter" and c.type == "number"]
    return list(dict.fromkeys(targets(settings) + numbers))


def sample_of(mask: Array, most: int) -> Array:
    positions = np.flatnonzero(mask)
    return positions[sample_positions(len(positions), most)]


@dataclass(frozen=True)
class Proposals:
    """The trials that await a result. In `table`, outcomes are predictions."""

    trials: list[Trial]
    codes: Array
    table: pd.DataFrame
    predicted: list[dict[str, list[float]]]

    def spreads(self, name: str) -> Array:
        return np.array([each.get(name, [0, np.nan])[1] for each in self.predicted], float)


@dataclass(frozen=True)
class DiscoverState:
    snapshot: Snapshot
    view: DiscoverView
    given_focus: Focus

    @property
    def settings(self) -> Settings:
        return self.snapshot.settings

    @property
    def measured(self) -> Measured:
        return self.snapshot.measured

    @cached_property
    def short_names(self) -> ShortNames:
        return ShortNames(self.settings)

    @cached_property
    def focus(self) -> Focus:
        return self.snapshot.focus(self.given_focus).within(self.measured.rows)

    @cached_property
    def surrogate(self) -> Surrogate | None:
        return training.ready_surrogate(self.snapshot)

    @cached_property
    def proposals(self) -> Proposals:
        """Predicted by the present model, or while that is in training as they were proposed."""
        trials, measured = self.snapshot.pending, self.measured
        codes = measured.codes_for([trial.cells for trial in trials])
        predicted = [dict(trial.predicted) for trial in trials]
        if self.surrogate and measured.space.axes:
            predicted = predictions(measured, self.surrogate, codes)
        classes = [c.name for c in self.settings.columns if (c.role, c.type) == ("outcome", "text")]
        cells = [
            {name: mean for name, (mean, _) in each.items()}
            | {name: likeliest(name, each) for name in classes}
            | dict(trial.cells)
            for trial, each in zip(trials, predicted, strict=True)
        ]
        # A yes-or-no outcome is predicted as a share.
        columns = [
            c.model_copy(update={"type": "number"})
            if (c.role, c.type) == ("outcome", "boolean")
            else c
            for c in self.settings.columns
        ]
        table = frame_of(cells, columns, [trial.id for trial in trials])
        for name, own in measured.formulas.derive(table).items():
            table[name] = [each.get(name, [x])[0] for each, x in zip(predicted, own, strict=True)]
        return Proposals(trials, codes, table, predicted)

    @cached_property
    def target(self) -> tuple[str, ...]:
        """No column, one, or a numerator and its divisor."""
        options = targets(self.settings)
        first = [self.view.target] if self.view.target in options else options[:1]
        per = [self.view.per] if first and self.view.per in divisors(self.settings) else []
        return tuple(str(name) for name in first + per)

    @property
    def target_name(self) -> str:
        return " / ".join(map(self.settings.label, self.target))

    @property
    def target_is_percent(self) -> bool:
        return len(self.target) == 1 and self.settings.is_percent(self.target[0])

    def target_of(self, table: pd.DataFrame) -> Array:
        if not self.target:
            return np.full(len(table), np.nan)
        values = finite_numbers(table[self.target[0]])
        if len(self.target) == 1:
            return values
        with np.errstate(all="ignore"):
            ratio = values / finite_numbers(table[self.target[1]])
        return np.where(np.isfinite(ratio), ratio, np.nan)

    @cached_property
    def target_values(self) -> Array:
        return self.target_of(self.measured.rows)

    @cached_property
    def target_range(self) -> tuple[float, float] | None:
        values = self.target_values
        if np.isnan(values).all():
            return None
        return float(np.nanmin(values)), float(np.nanmax(values))

    def shares(self, values: Array) -> Array:
        """Target values from 0 at the lowest measured to 1 at the highest."""
        low, high = self.target_range or (np.nan, np.nan)
        return np.clip((values / 2 - low / 2) / (high / 2 - low / 2 or 1.0), 0, 1)

    def intervals_of(self, values: Array) -> Array:
        """-1 where there is no value. A prediction past either end joins that end's interval."""
        count = self.view.intervals
        return np.nan_to_num(np.minimum(self.shares(values) * count, count - 1), nan=-1).astype(int)

    @cached_property
    def intervals(self) -> Array:
        return self.intervals_of(self.target_values)

    @cached_property
    def in_focus(self) -> Array:
        return self.focus.mask(self.measured.rows)

    @cached_property
    def in_intervals(self) -> Array:
        return ~np.isin(self.intervals, self.view.hide_measured)

    @cached_property
    def shown(self) -> Array:
        return self.in_focus & self.in_intervals

    @cached_property
    def proposed_intervals(self) -> Array:
        return self.intervals_of(self.target_of(self.proposals.table))

    @cached_property
    def proposals_in_focus(self) -> Array:
        """Only filters on parameters apply: a proposal's outcomes are not known yet."""
        parameters = self.proposals.table[self.measured.space.names]
        return self.focus.within(parameters).model_copy(update={"rows": None}).mask(parameters)

    @cached_property
    def shown_proposals(self) -> Array:
        hidden = np.isin(self.proposed_intervals, self.view.hide_proposed)
        return np.flatnonzero(self.proposals_in_focus & ~hidden)

    @cached_property
    def drawn_front(self) -> Array:
        front = self.measured.front[self.shown[self.measured.front]]
        return front[sample_positions(len(front), DRAWN_FRONT)]

    @cached_property
    def drawn(self) -> Array:
        """Positions of the shown rows off the front: a sample, and the newest results."""
        others = self.shown.copy()
        others[self.measured.front] = False
        verified = [trial.id for trial in self.snapshot.with_status("measured")[-100:]]
        newest = self.measured.rows.index.get_indexer(verified)
        newest = newest[newest >= 0]
        return np.union1d(sample_of(others, DRAWN_ROWS), newest[others[newest]])

    @property
    def summary_size(self) -> int:
        """How many rows densities and principal components are worked out from."""
        return max(1000, _SUMMARISED_VALUES // max(10, int(self.measured.space.offsets[-1])))

    def unit(self, positions: Array) -> Array:
        return self.measured.space.encode(self.measured.codes[positions])

    @cached_property
    def components(self) -> Components:
        subset = self.view.pca == "subset" and self.shown.sum() > 2
        rows = self.shown if subset else np.ones(len(self.shown), bool)
        unit = self.unit(sample_of(rows, self.summary_size))
        if len(unit) < 3:
            unit = np.concatenate([unit, self.measured.space.encode(self.proposals.codes)])
        return principal_components(unit)
