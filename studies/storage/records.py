"""What the database holds about a study, as plain values."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from gapminer.studies.evaluators.base import Value

Status = Literal["proposed", "running", "measured", "failed", "rejected"]
PENDING = ("proposed", "running")


def storable(text: str) -> str:
    """Without what a database or Arrow refuses, such as the undecodable bytes of a file name."""
    return text.encode(errors="replace").decode().replace("\0", "")


@dataclass(frozen=True)
class Header:
    uid: str
    name: str
    settings: Mapping[str, Any]
    revision: int  # grows with every change
    data_version: str  # differs whenever the measured rows do
    next_id: int
    created_at: float
    changed_at: float


@dataclass(frozen=True)
class NewImport:
    file: str
    rows: int
    source: str
    format: str
    notes: list[str]
    digest: str
    # Of a file: "original", the name of its copy; the "options" it was read with; its "sheets".
    details: Mapping[str, Any]


@dataclass(frozen=True)
class Import(NewImport):
    revision: int
    first_id: int
    created_at: float


@dataclass(frozen=True)
class Draft:
    """A trial before it has an id."""

    cells: Mapping[str, Value]  # by column; outcomes join the parameters once they are measured
    predicted: Mapping[str, list[float]] = field(default_factory=dict)  # mean, standard deviation
    details: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Trial:
    id: int
    status: Status
    cells: Mapping[str, Value]
    predicted: Mapping[str, list[float]]
    details: Mapping[str, Any]
    strategy: str
    proposed_by: str
    proposed_at: float
    verified_by: str | None
    started_at: float | None
    finished_at: float | None
    revision: int | None  # the study's, when the trial finished
    job: str | None
    reason: str | None


@dataclass(frozen=True)
class Fit:
    key: str
    rows: int
    errors: Mapping[str, float]  # by outcome, on rows that the model had not seen
    created_at: float
