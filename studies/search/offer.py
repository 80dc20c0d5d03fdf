"""The rows that a study may choose from: those of its list, or else those of its plan."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.errors import SpaceExhaustedError, counted
from gapminer.compute.lazy import cached_property
from gapminer.compute.propose.listed import identities, open_positions
from gapminer.compute.space.space import Space
from gapminer.studies.state.axes import codes_of
from gapminer.studies.state.cells import cell, conform
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.lists import LIST_ROW, PLAN_ROW, as_stated, carried, codes_in
from gapminer.studies.state.settings import Column
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.records import Draft, Value

Taken = tuple[dict[str, Value], dict[str, Any]]  # a row's labels, and details that point to it


@dataclass(frozen=True)
class Offer:
    snapshot: Snapshot
    rows: pd.DataFrame  # that no trial has taken; by position in the list, or by id in the plan
    file: str | None  # None for a plan

    @cached_property
    def codes(self) -> Array:
        return codes_in(self.snapshot.measured.space, self.snapshot.settings, self.rows)

    @cached_property
    def labels(self) -> list[Column]:
        return carried(self.snapshot.settings, self.rows.columns)

    def narrowed(self, focus: Focus) -> tuple["Offer", Focus]:
        """A filter on a label picks among these rows. The rest of the focus is for the space."""
        columns = [column for column in self.labels if column.name in focus.filtered]
        if not (names := [column.name for column in columns]):
            return self, focus
        kept = focus.only(names).mask(conform(self.rows, columns))
        return replace(self, rows=self.rows[kept]), focus.without(names)

    def taken(self, codes: Array) -> list[Taken | None]:
        """For each configuration, the first row that equals it. Repeats get one each."""
        keys, wanted = pd.Series(identities(self.codes)), identities(codes).tolist()
        places: dict[int, list[int]] = {}
        found = keys[keys.isin(np.array(wanted, np.uint64))][::-1]
        for place, key in zip(found.index.tolist(), found.tolist(), strict=True):
            places.setdefault(key, []).append(place)
        return [self._taken(places[key].pop()) if places.get(key) else None for key in wanted]

    def _taken(self, place: int) -> Taken:
        cells = {c.name: cell(self.rows[c.name].iloc[place], c) for c in self.labels}
        row = int(self.rows.index[place])
        details = {LIST_ROW: [self.file, row]} if self.file else {PLAN_ROW: row}
        return {name: value for name, value in cells.items() if value is not None}, details

    def labelled(self, codes: Array, drafts: Sequence[Draft]) -> list[Draft]:
        return [
            replace(draft, cells={**draft.cells, **row[0]}, details={**draft.details, **row[1]})
            if row
            else draft
            for draft, row in zip(drafts, self.taken(codes), strict=True)
        ]

    def _untried(self, space: Space) -> int:
        measured, others = self.snapshot.measured, self.snapshot.trials
        tried = [
            measured.codes[~measured.planned],
            codes_of(measured.space, measured.table[measured.excluded]),
            measured.codes_for([trial.cells for trial in others if trial.status != "measured"]),
        ]
        return len(open_positions(space, self.codes, np.concatenate(tried)))

    @cached_property
    def left(self) -> int:
        """How many could still be proposed."""
        space = self.snapshot.measured.space
        return self._untried(as_stated(space, self.snapshot.settings)) if space.axes else 0

    def __str__(self) -> str:
        listed = self.snapshot.settings.candidates
        if listed is None:
            if not self.left:
                return "The planned rows are used up."
            return f"Proposals come from the planned rows: {self.left:,} left."
        rest = f"{self.left:,} left" if self.left else "used up"
        return f"Proposals come from {listed.source} ({counted(listed.rows, 'row')}): {rest}."

    @property
    def shortfall(self) -> str:
        """Why a batch came out short."""
        what = "list" if self.file else "plan"
        return f"the {what} has no more in focus" if self.left else f"the {what} is now used up"

    def used_up(self) -> SpaceExhaustedError:
        """For an offer that no focus has narrowed."""
        what, onward = (
            "list",
            "replace or remove it (on the Data page, candidates=None or --candidates '')",
        )
        if self.file is None:
            what = "plan"
            onward = "set it aside (on the Data page, blank_rows='ignored' or --blank-rows ignored)"
        if self.left:
            return SpaceExhaustedError(
                f"The {what} has {counted(self.left, 'row')} left, but none in focus; "
                "remove a filter, then search again."
            )
        return SpaceExhaustedError(
            f"The {what} is used up: each of its rows has been measured, proposed or rejected, or "
            f"lies outside the bounds and rules; to go on beyond it, {onward}."
        )


def offer_of(snapshot: Snapshot) -> Offer | None:
    """None where anything in the space may be proposed.

    A row stays taken even if its trial was run with other settings.
    """
    measured, listed = snapshot.measured, snapshot.settings.candidates
    if listed and (rows := measured.candidates) is not None:
        marks = (trial.details.get(LIST_ROW) for trial in snapshot.trials)
        taken = [mark[1] for mark in marks if mark and mark[0] == listed.file]
        return Offer(snapshot, rows[~rows.index.isin(taken)], listed.file)
    taken = [trial.details[PLAN_ROW] for trial in snapshot.trials if PLAN_ROW in trial.details]
    if measured.planned.any() or (taken and snapshot.settings.blank_rows in (None, "planned")):
        rows = measured.rows[measured.planned]
        return Offer(snapshot, rows[~rows.index.isin(taken)], None)
    return None
