"""The one interface behind every way to verify a configuration."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from gapminer.studies.storage.records import Value


@dataclass(frozen=True)
class Attempt:
    """One configuration to verify."""

    trial: int
    parameters: Mapping[str, Value]
    outcomes: Sequence[str]  # the names that the study would like back
    token: str = ""  # the same for all attempts of one job; it marks the processes they start
    cancelled: threading.Event = field(default_factory=threading.Event)
    former_names: Mapping[str, Sequence[str]] = field(default_factory=dict)  # of renamed columns


@dataclass(frozen=True)
class Result:
    """What came out, or in `failure` one sentence on why nothing did."""

    outcomes: Mapping[str, object] = field(default_factory=dict)
    failure: str | None = None
    log: str = ""


class Evaluator(ABC):
    """Turns parameters into outcomes. `evaluate` is called from up to `parallel` threads."""

    parallel: int = 1

    @property
    def title(self) -> str:
        """A few words for the trial's record and the page. Never a secret or a full path."""
        return type(self).__name__

    def known_columns(self) -> Sequence[str] | None:
        """Its own names for the columns, if it has fixed ones. It is then asked in those."""
        return None

    def check(self, parameters: Sequence[str], outcomes: Sequence[str]) -> None:  # noqa: B027
        """Raise a `GapMinerError` if a study with these columns cannot be served."""

    @abstractmethod
    def evaluate(self, attempt: Attempt) -> Result:
        """Verify one configuration. An exception marks the trial failed, with its message."""
