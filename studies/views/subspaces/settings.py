"""How the Subspaces page is set. It lives in the page's address."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from gapminer.compute.subspaces.atlas import Effort
from gapminer.studies.explore.subspaces.mapping import LEAST_CITIES, MOST_CITIES, Travel

MOST_SECONDS = 3600
Names = tuple[str, ...]


class Mining(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    columns: Names | None = None  # None is the study's parameters
    cities: Annotated[int, Field(ge=LEAST_CITIES, le=MOST_CITIES)] = Effort.cities
    seconds: Annotated[float, Field(gt=0, le=MOST_SECONDS)] = Effort.seconds
    variety: Annotated[float, Field(ge=0, le=1)] = Effort.variety


class SubspacesView(Mining):
    """A city goes by its columns, so that a link still finds it on a newer map."""

    level: Literal["national", "provincial", "urban"] = "national"
    city: Names | None = None  # selected, or progress for its region
    shade: str | None = None  # the objective that colours the map
    dots: str | None = None  # the column that colours the rows
    detail: Literal["picture", "matrix"] = "picture"
    need: Names = ()
    shun: Names = ()
    start: Names | None = None
    end: Names | None = None
    by: Travel = "ground"
