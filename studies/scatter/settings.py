"""How the Projection and Navigate pages are set. It lives in their addresses."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from gapminer.studies.scatter.navigator import VISIBLE
from gapminer.studies.scatter.projecting import GAP, Plan

MOST_VALUE = 200
MOST_MOVES = 60
VISIBLE_CHOICES = (500, VISIBLE, 2000)


class _Set(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Training(_Set):
    method: Literal["pca", "umap", "tsne", "isomap"] = "pca"
    fraction: Annotated[float, Field(gt=0, le=1)] | None = None
    gap: Annotated[int, Field(ge=1, le=MOST_VALUE)] = GAP
    highest: Annotated[int, Field(ge=3, le=MOST_VALUE)] = 50

    @property
    def plan(self) -> Plan:
        return Plan(self.method, (2, self.highest), self.fraction, self.gap)


class ProjectionView(Training):
    value: Annotated[float, Field(ge=2, le=MOST_VALUE)] = 15
    weights: tuple[tuple[str, Annotated[float, Field(ge=0, le=1)]], ...] = ()  # those not 1
    colour: str | None = None  # None is whatever suits the study
    checked: bool = False  # whether the real method is shown beside the network


# A move, where it zoomed in, and how often its view was sampled afresh.
Step = tuple[Literal["start", "in", "out"], float, float, Annotated[int, Field(ge=0, le=10**6)]]


class NavigateView(_Set):
    path: Annotated[tuple[Step, ...], Field(min_length=1, max_length=MOST_MOVES)] = (
        ("start", 0, 0, 0),
    )
    visible: Annotated[int, Field(ge=min(VISIBLE_CHOICES), le=max(VISIBLE_CHOICES))] = VISIBLE
    colour: str | None = None
