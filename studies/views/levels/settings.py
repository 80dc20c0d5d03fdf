"""How the Levels page is set. It lives in the page's address."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, field_serializer

from gapminer.compute.levels.advice import Aim
from gapminer.studies.state.focus import Focus

MOST_STEPS = 40


class LevelsView(BaseModel):
    """None stands for whatever suits the study."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    target: str | None = None
    aim: Aim | None = None
    order: Literal["effect", "table"] = "effect"
    log: bool = False
    window: tuple[float, float] = (0.0, 1.0)  # the part of the axis that is in view
    off: tuple[str, ...] = ()
    locked: tuple[str, ...] = ()
    trail: Annotated[tuple[Focus, ...], Field(max_length=MOST_STEPS)] = ()

    @field_serializer("trail")
    def _briefly(self, trail: tuple[Focus, ...]) -> list[dict[str, object]]:
        return [step.model_dump(mode="json", exclude_defaults=True) for step in trail]
