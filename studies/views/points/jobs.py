"""The columns that a job on points works in, as its arguments and back."""

from typing import Any

from gapminer.studies.jobs.kinds import Work
from gapminer.studies.state.focus import Focus
from gapminer.studies.views.points.table import PointTable


def columns_of(focus: Focus) -> dict[str, Any]:
    return {"focus": focus.model_dump(mode="json", include={"columns"})}


def table_of(work: Work) -> PointTable:
    return PointTable(work.handle.snapshot(), Focus.of(work.arguments["focus"]))
