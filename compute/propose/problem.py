"""All that a strategy is told."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from gapminer.compute.arrays import Array, sample_positions
from gapminer.compute.fronts import Scale, on_front
from gapminer.compute.lazy import cached_property
from gapminer.compute.space.expression import Expression
from gapminer.compute.space.space import Space
from gapminer.compute.surrogate.surrogate import Surrogate

Stage = Literal["initial", "developed", "mature"]

SUCCESS = "\nsuccess"  # the outcome that says whether a trial came out; no column has this name
_TRIED_VALUES = 2_000_000


def stage_of(error: float | None, t1: float, t2: float) -> Stage:
    """The paper's stage (section VI-B) for a model with this error on held-out rows."""
    if error is None or error >= t1:
        return "initial"
    return "developed" if error >= t2 else "mature"


@dataclass(frozen=True)
class Problem:
    space: Space
    measured: Array  # (n, parameters) codes
    values: Array  # (n, objectives), NaN where missing
    pending: Array  # codes of trials that await a result
    spent: Array  # codes of all else that must not come again: failed, rejected, excluded
    objectives: tuple[Expression, ...]
    scale: Scale
    surrogate: Surrogate
    stage: Stage
    outcome_constraints: tuple[Expression, ...] = ()  # conditions that a result should meet
    copied: tuple[int, ...] = ()  # parameters that are held at one value, and make no gap
    weights: tuple[float, ...] = ()  # one for each objective; none if they count the same
    constraint_weights: Mapping[str, float] = field(default_factory=dict)  # by their text
    listed: Array | None = None  # codes of the only rows that may be proposed, if there are such

    @property
    def seeks_feasibility(self) -> bool:
        """Whether all that is asked is to meet outcome constraints, and there is a model of one."""
        return not self.objectives and any(c.text != SUCCESS for c in self.modelled_constraints)

    @property
    def modelled_weights(self) -> Array:
        """How much a miss of each modelled constraint counts, where not all can be met."""
        return np.array([self.constraint_weights.get(c.text, 1) for c in self.modelled_constraints])

    @property
    def can_predict(self) -> bool:
        if self.seeks_feasibility:
            return True
        return bool(self.objectives) and all(map(self.surrogate.covers, self.objectives))

    @cached_property
    def modelled_constraints(self) -> tuple[Expression, ...]:
        return tuple(filter(self.surrogate.covers, self.outcome_constraints))

    @cached_property
    def front(self) -> Array:
        """Positions in `measured`."""
        return np.flatnonzero(on_front(self.scale.normalize(self.values)))

    @cached_property
    def tried_points(self) -> Array:
        """Where something has been tried, in the unit cube; a sample of a large table."""
        most = max(1000, _TRIED_VALUES // int(self.space.offsets[-1]))
        parts = (self.measured, self.pending, self.spent)
        codes = np.concatenate([part[sample_positions(len(part), most)] for part in parts])
        for index in self.copied:
            codes[:, index] = self.space.axes[index].bounds[0]
        return self.space.encode(codes)

    @cached_property
    def _tried(self) -> Array:
        return np.sort(self.space.keys(np.concatenate([self.measured, self.pending, self.spent])))

    def with_pending(self, codes: Array) -> "Problem":
        return replace(self, pending=np.concatenate([self.pending, codes]))

    def untried(self, codes: Array) -> Array:
        """The distinct rows of `codes` that are new after rounding, in their order."""
        codes = self.space.applied(codes)
        keys, first = np.unique(self.space.keys(codes), return_index=True)
        if len(self._tried):
            place = np.minimum(np.searchsorted(self._tried, keys), len(self._tried) - 1)
            first = first[self._tried[place] != keys]
        return codes[np.sort(first)]
