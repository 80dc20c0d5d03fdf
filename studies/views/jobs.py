"""The jobs of the pages that explore a table. They change nothing but the cache."""

from collections.abc import Callable, Mapping
from typing import Any

from gapminer.studies.jobs.kinds import Work
from gapminer.studies.jobs.queue import Job, Queue
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.handle import Handle
from gapminer.studies.views.navigate.indexing import store_index
from gapminer.studies.views.points.table import PointTable
from gapminer.studies.views.projection.settings import ProjectionView
from gapminer.studies.views.projection.state import ProjectionState
from gapminer.studies.views.subspaces.settings import Mining
from gapminer.studies.views.subspaces.state import SubspacesState


def _submit(handle: Handle, kind: str, arguments: Mapping[str, Any], key: str | None) -> Job:
    """A second press, by anyone, joins the job that is under way."""
    queue = Queue(handle.home.database)
    for job in queue.active(handle.uid):
        if (job.kind, job.arguments, job.cancelling) == (kind, arguments, False):
            return job
    return queue.submit(handle, kind, arguments, key=key)


def submit_mining(handle: Handle, mining: Mining, focus: Focus, key: str | None) -> Job:
    SubspacesState(handle.snapshot(), mining, focus).check()
    arguments = {"mining": mining.model_dump(mode="json"), "focus": focus.model_dump(mode="json")}
    return _submit(handle, "mine", arguments, key)


def _mine(work: Work) -> str:
    mining, focus = Mining(**work.arguments["mining"]), Focus.of(work.arguments["focus"])
    return SubspacesState(work.handle.snapshot(), mining, focus).mine(work.progress)


def submit_projection(
    handle: Handle, kind: str, view: ProjectionView, focus: Focus, key: str | None
) -> Job:
    """`kind` is "project", which trains, or "check"."""
    ProjectionState(PointTable(handle.snapshot(), focus), view).check_training()
    return _submit(handle, kind, {"view": view.model_dump(mode="json"), **_columns(focus)}, key)


def submit_indexing(handle: Handle, focus: Focus, key: str | None) -> Job:
    return _submit(handle, "index", _columns(focus), key)


def _columns(focus: Focus) -> dict[str, Any]:
    return {"focus": focus.model_dump(mode="json", include={"columns"})}


def _table(work: Work) -> PointTable:
    return PointTable(work.handle.snapshot(), Focus.of(work.arguments["focus"]))


def _projection_state(work: Work) -> ProjectionState:
    return ProjectionState(_table(work), ProjectionView(**work.arguments["view"]))


# They can take minutes, so they have a lane of their own and never hold up a search.
EXPLORING: dict[str, Callable[[Work], str]] = {
    "mine": _mine,
    "project": lambda work: _projection_state(work).train(work.progress),
    "check": lambda work: _projection_state(work).check(work.progress),
    "index": lambda work: store_index(_table(work), work.progress),
}
