"""How the Projection page is set. It lives in the page's address."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from gapminer.studies.explore.projection import GAP, Plan

MOST_VALUE = 200


class Training(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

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
