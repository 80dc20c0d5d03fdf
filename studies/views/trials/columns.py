"""The columns that the page's tables share, and a trial's cells in them."""

from dataclasses import dataclass
from typing import Literal

from gapminer.compute.lazy import cached_property
from gapminer.studies.state.cells import as_text
from gapminer.studies.state.lists import labels_of
from gapminer.studies.state.numerals import likely_range
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.records import Trial, Value
from gapminer.studies.trials.rounding import is_number
from gapminer.studies.trials.sheets import likeliest
from gapminer.studies.views.trials.names import ShortNames

MOST_SETTINGS = 60
MOST_RESULTS = 30
_MOST_LABELS = 3
_DIGITS = 7


@dataclass(frozen=True)
class Heading:
    key: str  # the column's first name, which outlasts a renaming
    role: Literal["label", "setting", "expected", "result"]
    name: str
    aside: str
    spellings: list[str]  # by which a pasted header may call it; the first is its full label
    numeric: bool
    percent: bool


class Columns:
    def __init__(self, snapshot: Snapshot) -> None:
        settings, measured = snapshot.settings, snapshot.measured
        self.snapshot, self.short = snapshot, ShortNames(settings)
        self.labels = labels_of(settings, snapshot.trials)[:_MOST_LABELS]
        self.settings = settings.names("parameter")[:MOST_SETTINGS]
        outcomes = [*measured.awaited_outcomes, *settings.names("outcome")]
        self.results = list(dict.fromkeys(outcomes))[:MOST_RESULTS]  # in the bench sheet's order
        aims = [name for name in settings.objectives if name not in settings.names("parameter")]
        self.expected = list(dict.fromkeys([*aims, *measured.needed_outcomes])) or self.results[:1]

    @property
    def left_out(self) -> int:
        everything = self.snapshot.settings.names("parameter", "outcome")
        return len(everything) - len(self.settings) - len(self.results)

    @cached_property
    def _texts(self) -> set[str]:
        columns = self.snapshot.settings.columns
        return {c.name for c in columns if c.type != "number" and not c.has_none}

    def headings(self) -> list[Heading]:
        settings = self.snapshot.settings
        roles: dict[Literal["label", "setting", "expected", "result"], list[str]] = {
            "label": self.labels,
            "setting": self.settings,
            "expected": self.expected,
            "result": self.results,
        }
        return [
            Heading(
                settings.first_names.get(name, name),
                role,
                self.short(name),
                self.short.aside(name),
                [
                    settings.label(name),
                    name,
                    self.short(name),
                    *settings.former_names.get(name, ()),
                ],
                name not in self._texts,
                settings.is_percent(name),
            )
            for role, names in roles.items()
            for name in names
        ]

    def text(self, name: str, value: Value, digits: int = _DIGITS) -> str:
        """In a form that can be typed back: no thousands are set apart."""
        if not is_number(value):
            return "" if value is None else self.snapshot.settings.shown(name, value)
        if self.snapshot.settings.is_percent(name):
            return f"{100 * value:.{digits}g}%"
        return as_text(value if value % 1 == 0 else float(f"{value:.{digits}g}"))

    def texts(self, trial: Trial, names: list[str]) -> list[str]:
        return [self.text(name, trial.cells.get(name)) for name in names]

    def ranges(self, trial: Trial) -> list[str]:
        """The likely range of each expected column, or the likeliest level of a class."""
        percent = self.snapshot.settings.is_percent
        return [
            likely_range(*trial.predicted[name], percent=percent(name))
            if name in trial.predicted
            else likeliest(name, trial.predicted) or ""
            for name in self.expected
        ]
