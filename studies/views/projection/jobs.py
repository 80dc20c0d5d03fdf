"""Training a projection and checking it, as jobs."""

from collections.abc import Callable

from gapminer.studies.jobs.kinds import Work
from gapminer.studies.jobs.queue import Job
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.handle import Handle
from gapminer.studies.views.jobs import submit
from gapminer.studies.views.points.jobs import columns_of, table_of
from gapminer.studies.views.points.table import PointTable
from gapminer.studies.views.projection.settings import ProjectionView
from gapminer.studies.views.projection.state import ProjectionState


def submit_projection(
    handle: Handle, kind: str, view: ProjectionView, focus: Focus, key: str | None
) -> Job:
    """`kind` is "project", which trains, or "check"."""
    ProjectionState(PointTable(handle.snapshot(), focus), view).check_training()
    return submit(handle, kind, {"view": view.model_dump(mode="json"), **columns_of(focus)}, key)


def _state(work: Work) -> ProjectionState:
    return ProjectionState(table_of(work), ProjectionView(**work.arguments["view"]))


JOBS: dict[str, Callable[[Work], str]] = {
    "project": lambda work: _state(work).train(work.progress),
    "check": lambda work: _state(work).check(work.progress),
}
