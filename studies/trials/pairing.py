"""Find the trial that each row of a table stands for, in time that is about linear in both."""

from bisect import bisect_left, bisect_right
from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from typing import Any

from gapminer.compute.lazy import cached_property
from gapminer.studies.storage.records import Trial, Value
from gapminer.studies.trials.rounding import Cells, Rounding, is_number, same

_FEW = 4  # trials, which are quicker to compare than to index


class _Column:
    """Trials by their value in one column."""

    def __init__(self, trials: Sequence[Trial], name: str) -> None:
        self.name = name
        self.holders: dict[Any, list[Trial]] = defaultdict(list)
        for trial in trials:
            self.holders[trial.cells.get(name)].append(trial)
        self.numbers = sorted([value for value in self.holders if type(value) in (int, float)])

    def fitting(self, given: Value, rounding: Rounding) -> list[Trial]:
        if not is_number(given):
            return self.holders.get(given, [])
        reach = rounding.reach(self.name, given)
        ends = bisect_left(self.numbers, given - reach), bisect_right(self.numbers, given + reach)
        values = (v for v in self.numbers[slice(*ends)] if rounding.could_be(self.name, v, given))
        return [trial for value in values for trial in self.holders[value]]


class _Group:
    """The trials that fit some columns of a row. Rows that agree in those share it."""

    def __init__(self, trials: Sequence[Trial]) -> None:
        self.trials = trials
        self.candidates: tuple[deque[Trial], deque[Trial]] | None = None
        self._columns: dict[str, _Column] = {}
        self._narrowed: dict[tuple[str, Value], _Group] = {}

    def narrowed(self, name: str, given: Value, rounding: Rounding) -> "_Group":
        if (name, given) not in self._narrowed:
            if name not in self._columns:
                self._columns[name] = _Column(self.trials, name)
            self._narrowed[name, given] = _Group(self._columns[name].fitting(given, rounding))
        return self._narrowed[name, given]


class Pairing:
    """Each trial is taken once. A row must fit all `parameters`, and the `outcomes` that it has."""

    def __init__(
        self,
        trials: Iterable[Trial],
        rounding: Rounding,
        parameters: Sequence[str],
        outcomes: Sequence[str] = (),
    ) -> None:
        self._left = {trial.id: trial for trial in trials}
        self._rounding, self._parameters, self._outcomes = rounding, parameters, outcomes

    @cached_property
    def _root(self) -> _Group:
        return _Group(list(self._left.values()))

    def take(self, trial: Trial) -> None:
        self._left.pop(trial.id, None)

    def _candidates(self, row: Cells) -> tuple[deque[Trial], deque[Trial]]:
        """The trials, taken or not, that equal the row and that round to it. Oldest first."""
        names = [*self._parameters, *(name for name in self._outcomes if row.get(name) is not None)]
        group = self._root
        for name in names:
            if len(group.trials) > _FEW:
                group = group.narrowed(name, row.get(name), self._rounding)
        if group.candidates:
            return group.candidates
        near = [trial for trial in group.trials if self._rounding.fits(trial.cells, row, names)]
        near.sort(key=lambda trial: trial.id)
        equal = (t for t in near if all(same(t.cells.get(name), row.get(name)) for name in names))
        found = deque(equal), deque(near)
        if len(group.trials) > _FEW:  # Then every column has narrowed it, and it is this row's own.
            group.candidates = found
        return found

    def _first(self, trials: deque[Trial] | None) -> Trial | None:
        while trials:
            if trial := self._left.pop(trials.popleft().id, None):
                return trial
        return None

    def take_equal(self, row: Cells) -> Trial | None:
        return self._first(self._candidates(row)[0]) if self._left else None

    def take_near(self, row: Cells) -> Trial | None:
        return self._first(self._candidates(row)[1]) if self._left else None

    def near(self, row: Cells) -> list[Trial]:
        return [trial for trial in self._candidates(row)[1] if trial.id in self._left]

    def _take_identical(self, rows: Sequence[Cells]) -> list[Trial | None]:
        """A short cut for the usual case, a log that comes again as it was."""
        names = [*self._parameters, *self._outcomes]
        identical: dict[tuple[Value, ...], deque[Trial]] = defaultdict(deque)
        for trial in self._left.values():
            identical[tuple(map(trial.cells.get, names))].append(trial)
        return [self._first(identical.get(tuple(map(row.get, names)))) for row in rows]

    def take_all(self, rows: Sequence[Cells]) -> list[Trial | None]:
        """For each row, its trial. One that only rounds to a trial gets what the others leave."""
        found: list[Trial | None] = [None] * len(rows)
        if len(rows) > _FEW:
            found = self._take_identical(rows)
        for take in (self.take_equal, self.take_near):
            found = [trial or take(row) for trial, row in zip(found, rows, strict=True)]
        return found
