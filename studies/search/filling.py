"""Proposals inside one class's dense region, each with its nearest row's class as an estimate."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.errors import GapMinerError, SpaceExhaustedError, unknown
from gapminer.compute.gaps.measure import nearest
from gapminer.compute.propose.filling import gaps_among
from gapminer.compute.propose.problem import Problem
from gapminer.compute.threads import one_thread
from gapminer.studies.search.focus_space import narrowed
from gapminer.studies.state.cells import plain
from gapminer.studies.state.focus import Bin, Focus
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.numerals import shown
from gapminer.studies.storage.records import Draft, Value

FILL = "fill"  # the strategy that such a trial records
MOST_CLASSES = 20
_DENSE = (0.1, 0.9)  # quantiles of the class, on each parameter
_MOST_COLUMNS = 20


@dataclass(frozen=True)
class Filling:
    column: str
    level: Value

    def members(self, measured: Measured) -> Array:
        names = measured.settings.names("label", "outcome")
        if self.column not in names:
            raise unknown("label or outcome", self.column, names)
        found = Focus(levels={self.column: (self.level,)}).mask(measured.rows)
        if self.level is None or not found.any():
            levels = measured.rows[self.column].dropna().unique()[: 10 * MOST_CLASSES]
            raise unknown(f"level of {self.column}", self.level, (shown(plain(v)) for v in levels))
        if len(np.unique(measured.space.keys(measured.codes[found]))) < 2:
            raise GapMinerError(
                f"Only one configuration has {self.column} = {shown(self.level)}, so the class has "
                "no region; measure another first."
            )
        return found

    @one_thread()
    def pick(
        self, measured: Measured, problem: Problem, count: int, rng: np.random.Generator
    ) -> Array:
        members = self.members(measured)
        ranges: dict[str, Bin] = {}
        levels: dict[str, tuple[Value, ...]] = {}
        for axis, codes in zip(problem.space.axes, measured.codes[members].T, strict=True):
            if not len(known := codes[~np.isnan(codes)]):
                continue
            if not axis.is_ordered:
                levels[axis.name] = tuple(axis.value_of(code) for code in np.unique(known))
            else:
                low = np.quantile(known, _DENSE[0], method="nearest")
                ranges[axis.name] = (low, np.quantile(known, _DENSE[1], method="nearest"))
        dense = narrowed(problem.space, Focus(ranges=ranges, levels=levels))
        # `members` counts the failed rows too, which `problem` has left out.
        run = ~measured.planned
        inside = replace(
            problem, space=dense, measured=measured.codes[run], values=measured.values[run]
        )
        if not len(codes := gaps_among(inside, members[run], count, rng)):
            raise SpaceExhaustedError(
                f"Nothing untried is left where {self.column} is {shown(self.level)}; "
                "fill another class, or search the whole space."
            )
        return codes

    def estimated(self, measured: Measured, codes: Array, drafts: list[Draft]) -> list[Draft]:
        labels = measured.rows[self.column]
        known, space = np.flatnonzero(labels.notna()), measured.space
        rows = known[nearest(space.encode(measured.codes[known]), space.encode(codes))[1]]
        notes = [[self.column, plain(labels.iloc[at]), int(labels.index[at])] for at in rows]
        return [
            replace(draft, details={**draft.details, "estimate": note})
            for draft, note in zip(drafts, notes, strict=True)
        ]


def fillings(measured: Measured) -> Iterator[tuple[Filling, int]]:
    """The classes that a page offers, each with its number of rows: a column's thinnest first."""
    for name in measured.settings.names("label", "outcome")[:_MOST_COLUMNS]:
        cells = measured.rows[name]
        few = cells.iloc[: 50 * MOST_CLASSES].nunique() <= MOST_CLASSES
        if (
            few
            and cells.dtype.kind != "M"
            and 1 < len(counts := cells.value_counts()) <= MOST_CLASSES
        ):
            for level, count in counts[counts > 1].sort_values(kind="stable").items():
                yield Filling(name, plain(level)), int(count)
