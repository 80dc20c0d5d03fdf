"""How the Navigate page is set. It lives in the page's address."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from gapminer.studies.explore.navigator import VISIBLE

MOST_MOVES = 60

VISIBLE_CHOICES = (500, VISIBLE, 2000)

# A move, where it zoomed in, and how often its view was sampled afresh.
Step = tuple[Literal["start", "in", "out"], float, float, Annotated[int, Field(ge=0, le=10**6)]]


class NavigateView(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    path: Annotated[tuple[Step, ...], Field(min_length=1, max_length=MOST_MOVES)] = (
        ("start", 0, 0, 0),
    )
    visible: Annotated[int, Field(ge=min(VISIBLE_CHOICES), le=max(VISIBLE_CHOICES))] = VISIBLE
    colour: str | None = None
