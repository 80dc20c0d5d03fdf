"""How the Discover page is set. It lives in the page's address."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from gapminer.studies.storage.records import Value

MOST_INTERVALS = 8
MOST_NEIGHBOURS = 200
MOST_AXES = 100
BLANK = 0  # No row or trial has this id.


class DiscoverView(BaseModel):
    """None stands for whatever suits the study."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    target: str | None = None
    per: str | None = None  # divides the target
    intervals: Annotated[int, Field(ge=1, le=MOST_INTERVALS)] = 4
    hide_measured: tuple[int, ...] = ()  # intervals, from the lowest
    hide_proposed: tuple[int, ...] = ()
    pca: Literal["all", "subset"] = "all"
    x: str | None = None
    y: str | None = None
    axes: Annotated[tuple[str, ...], Field(max_length=MOST_AXES)] | None = None
    neighbours: Annotated[int, Field(ge=1, le=MOST_NEIGHBOURS)] = 12
    selected: Annotated[int, Field(ge=0, lt=2**62)] | None = None
    edits: tuple[tuple[str, Value], ...] = ()  # to the selected configuration
    strategy: str = "auto"
    batch: Annotated[int, Field(ge=1)] = 5
    chart: Literal["error", "accuracy"] = "error"
