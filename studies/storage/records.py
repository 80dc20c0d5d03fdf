"""What the database holds about a study, as plain values."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from gapminer.compute.errors import GapMinerError

Value = bool | int | float | str | None

Status = Literal["proposed", "running", "measured", "failed", "rejected"]
PENDING = ("proposed", "running")
RECORDED = "recorded"  # the strategy of a result that nothing proposed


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
    archived_at: float | None = None
    private: bool = False  # whether only its members see it

    def no_trial(self, number: int) -> GapMinerError:
        return GapMinerError(
            f"The study {self.name!r} has no trial {number}; "
            "use the numbers that came with its proposals."
        )

    def require_open(self) -> None:
        if self.archived_at is not None:
            raise GapMinerError(
                f"The study {self.name!r} is archived, so it cannot change; restore it first."
            )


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
class Finished:
    """A result that nothing proposed, before it has an id."""

    status: Status
    cells: Mapping[str, Value]
    details: Mapping[str, Any]
    proposed_by: str
    verified_by: str
    reason: str | None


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
    stamp: int  # differs after every change


@dataclass(frozen=True)
class Fit:
    key: str
    rows: int
    errors: Mapping[str, float]  # by outcome, on rows that the model had not seen
    created_at: float


@dataclass(frozen=True)
class Event:
    """A line of the log of who did what."""

    id: int
    revision: int
    subject: str  # what was changed, where two people could both change it
    text: str
    author: str
    created_at: float


@dataclass(frozen=True)
class Pick:
    """A measured row's standing in the review."""

    id: int
    listed: bool
    baseline: bool
    decision: str | None
    decided_by: str | None
    created_at: float


@dataclass(frozen=True)
class Pin:
    id: str
    page: str
    query: str
    note: str
    removed: bool
    author: str
    created_at: float


@dataclass(frozen=True)
class Comment:
    id: str
    subject: str
    text: str
    author: str
    created_at: float


@dataclass(frozen=True)
class Claim:
    id: str
    trial: int
    rig: str  # the id of its token
    expires_at: float | None  # None once it no longer holds the trial
    report: str | None  # a digest of what was reported
    recorded: int | None  # the trial that holds the result


@dataclass(frozen=True)
class Receipt:
    id: str  # of a result that was kept on disk
    trial: int
