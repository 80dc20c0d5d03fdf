"""What the user has said about a study. It is stored as JSON, so fields are only ever added."""

from collections.abc import Mapping
from functools import partial
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, ValidationError, field_validator

from gapminer.compute.errors import GapMinerError, unknown
from gapminer.compute.goals import Goal, StoredGoal, goal_of
from gapminer.compute.names import Names
from gapminer.compute.space.axis import Kind, Level
from gapminer.compute.space.kinds import KINDS
from gapminer.studies.state.numerals import shown
from gapminer.studies.storage.former_names import present_names
from gapminer.studies.storage.records import Value
from gapminer.studies.tables.units import FRACTION, unit_in_name

Role = Literal["parameter", "outcome", "label", "ignored"]
CellType = Literal["number", "text", "boolean", "time"]
BlankRows = Literal["failed", "planned", "ignored"]

TRIAL = "trial"
TRIAL_FACTS = (
    "status",
    "strategy",
    "proposed_by",
    "proposed_at",
    "verified_by",
    "finished_at",
    "reason",
)
ESTIMATES = ("_predicted", "_std")


class _Stored(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def __setstate__(self, state: dict[Any, Any]) -> None:
        """A pickle from an earlier version lacks the fields that were added since."""
        fields = type(self).model_fields.items()
        defaults = {name: field.get_default() for name, field in fields}
        super().__setstate__(state | {"__dict__": defaults | state["__dict__"]})


class Column(_Stored):
    name: str
    type: CellType
    role: Role
    why: str = ""  # the reason for a guessed role; empty once the user has stated it
    doubtful: bool = False  # The guess rests on little, so its owner should look at it.
    unit: str = ""
    # For a parameter. A bound or a list of values that is None follows the measured rows.
    kind: Kind | None = None
    low: float | None = None
    high: float | None = None
    step: float | None = None
    values: tuple[Level, ...] | None = None
    failure_values: tuple[float, ...] = ()  # for an outcome, those that mean a failed trial

    @field_validator("kind")
    @classmethod
    def _is_known(cls, kind: Kind | None) -> Kind | None:
        if kind is not None and kind not in KINDS:
            raise ValueError(f"must be one of {', '.join(KINDS)}")
        return kind

    @property
    def has_none(self) -> bool:
        """Whether None is a level beside its numbers. Its cells are then text; see nones.py."""
        return self.kind is not None and KINDS[self.kind].has_none

    @property
    def is_percent(self) -> bool:
        """Whether it keeps 0.115 for what people read as 11.5%."""
        return self.unit == FRACTION


class CandidateList(_Stored):
    file: str  # in the study's folder
    rows: int
    source: str  # what the user called it


class Attached(_Stored):
    file: str  # in the study's folder
    rows: int
    digest: str


class Described(Attached):
    """A table with a category's levels in its first column, and numbers in the others."""

    source: str  # what the user called it
    type: CellType  # of the levels
    levels: tuple[Level, ...]
    columns: int  # those that tell the levels apart
    notes: tuple[str, ...] = ()


class EarlierStudy(Attached):
    """A copy of another study's results, under its names as they were then."""

    name: str
    uid: str
    parameters: dict[str, CellType]
    outcomes: dict[str, int]  # each with its goal's sign, or 0
    objectives: tuple[str, ...]
    units: dict[str, str]


_INDEXES: dict[int, tuple[tuple[Column, ...], dict[str, Column]]] = {}
_MOST_INDEXES = 32


class Settings(_Stored):
    """A new field also needs its line in setup/renaming.py."""

    columns: tuple[Column, ...]
    derived: dict[str, str] = {}
    objectives: dict[str, StoredGoal] = {}
    weights: dict[str, float] = {}  # by objective, where it is not 1
    constraints: tuple[str, ...] = ()
    when: dict[str, str] = {}  # by parameter, the condition under which it applies
    follows: dict[str, str] = {}  # by parameter, the other one whose level fixes its value
    found_constraints: tuple[str, ...] = ()  # those of `constraints` that the rows suggested
    found_follows: tuple[str, ...] = ()  # the same for the keys of `follows`
    same: tuple[str, ...] = ()  # parameters that have one value for a whole batch
    reference: dict[str, float] = {}
    seed: int = 0
    explore: float = 0.0  # the share of each batch that goes to pure gaps
    t1: float = 0.2
    t2: float = 0.1
    budget: float | None = None
    trial_cost: str | None = None  # an expression; without one, the budget counts verifications
    evaluator: str | None = None  # the registered one that the page and `gapminer run` start with
    description: str = ""
    blank_rows: BlankRows | None = None  # what imported rows without one mean; None until answered
    dismissed: tuple[str, ...] = ()  # keys of findings, which have the columns' first names
    candidates: CandidateList | None = None  # the only rows that may be proposed
    former_names: dict[str, tuple[str, ...]] = {}  # by column, from its first name on
    descriptors: dict[str, Described] = {}  # by category
    learn_from: tuple[EarlierStudy, ...] = ()
    noise: dict[str, float] = {}  # by outcome, the standard deviation of one measurement

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> "Settings":
        try:
            return cls.model_validate(stored)
        except ValidationError as error:
            raise GapMinerError(
                f"This study has a setting ({error.errors()[0]['loc'][-1]}) from a newer GapMiner; "
                "upgrade GapMiner to open it."
            ) from None

    def names(self, *roles: Role) -> list[str]:
        return [column.name for column in self.columns if not roles or column.role in roles]

    @property
    def known(self) -> list[str]:
        """The names of all columns, derived ones included."""
        return [*self.names(), *self.derived]

    @property
    def attached(self) -> list[Attached]:
        return [*self.descriptors.values(), *self.learn_from]

    @property
    def described(self) -> dict[str, Described]:
        """The descriptors in force. The others wait for their column to be a category again."""
        return {
            name: entry
            for name, entry in self.descriptors.items()
            if (column := self._by_name.get(name))
            and (column.role, column.type) == ("parameter", entry.type)
            and column.kind is not None
            and not KINDS[column.kind].needs_numbers
        }

    def described_levels(self, name: str) -> tuple[Level, ...]:
        """Those that may be proposed on the strength of descriptors alone."""
        entry = self.described.get(name)
        is_linked = name in (*self.follows, *self.follows.values())
        return entry.levels if entry and self.column(name).values is None and not is_linked else ()

    @property
    def present_names(self) -> dict[str, str]:
        """By former name."""
        return present_names(self.former_names)

    @property
    def first_names(self) -> dict[str, str]:
        """Of the renamed columns. Digests use them, so that a rename changes none."""
        return {name: former[0] for name, former in self.former_names.items()}

    @property
    def aliases(self) -> dict[str, str]:
        """The column for each former name, and for each name with its unit, as pages show it."""
        return {f"{name} ({unit})": name for name, unit in self.units.items()} | self.present_names

    @property
    def goals(self) -> dict[str, Goal]:
        """By objective, in their order."""
        return {name: goal_of(stored) for name, stored in self.objectives.items()}

    @property
    def goal_weights(self) -> tuple[float, ...]:
        return tuple(self.weights.get(name, 1.0) for name in self.objectives)

    def goal_text(self, name: str) -> str:
        """Such as "minimize", "target 80%" or "6 to 8"."""
        return goal_of(self.objectives[name]).text(lambda value: self.shown(name, value, 12))

    @property
    def aims(self) -> list[str]:
        """Such as "bring gloss to 80 (weight 2)", for each objective."""
        return [
            goal.phrase(name, partial(self.shown, name, digits=12))
            + (f" (weight {shown(self.weights[name])})" if name in self.weights else "")
            for name, goal in self.goals.items()
        ]

    @property
    def units(self) -> dict[str, str]:
        return {column.name: column.unit for column in self.columns if column.unit}

    def label(self, name: str) -> str:
        """The name with its unit, unless it ends in that already or its values are shown with %."""
        unit = self._by_name[name].unit if name in self._by_name else ""
        return name if unit in ("", FRACTION, unit_in_name(name)) else f"{name} ({unit})"

    def is_percent(self, name: str) -> bool:
        return name in self._by_name and self._by_name[name].is_percent

    def shown(self, name: str, value: Value, digits: int = 4) -> str:
        """A value of this column, as people read it."""
        return shown(value, digits, percent=self.is_percent(name))

    @property
    def _by_name(self) -> dict[str, Column]:
        # Beside the model, not in it: a copy with other columns would take it along.
        columns, by_name = _INDEXES.get(id(self.columns), ((), {}))
        if columns is not self.columns:
            if len(_INDEXES) >= _MOST_INDEXES:
                _INDEXES.clear()
            by_name = {column.name: column for column in self.columns}
            _INDEXES[id(self.columns)] = (self.columns, by_name)
        return by_name

    def column(self, name: str) -> Column:
        if not isinstance(name, str) or (column := self._by_name.get(name)) is None:
            raise unknown("column", name, self.names())
        return column


def as_typed(settings: Settings) -> Names:
    """For names that a user has typed. The methods of `Settings` take exact ones."""
    return Names(settings.known, settings.aliases)
