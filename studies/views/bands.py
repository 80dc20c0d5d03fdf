"""A value to hit or a window, as plots mark it on the outcome's own axis."""

from dataclasses import dataclass

from gapminer.studies.state.settings import Settings


@dataclass(frozen=True)
class Band:
    low: float | None  # None is an open end. For a value to hit, both are that value.
    high: float | None
    text: str

    @property
    def edges(self) -> list[float]:
        return [end for end in dict.fromkeys((self.low, self.high)) if end is not None]


def band_of(settings: Settings, name: str | None) -> Band | None:
    if name not in settings.objectives or not (ends := settings.goals[name].ends):
        return None
    return Band(*ends, settings.goal_text(name))
