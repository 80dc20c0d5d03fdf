"""Indexing a table, as a job."""

from collections.abc import Callable

from gapminer.studies.jobs.kinds import Work
from gapminer.studies.jobs.queue import Job
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.handle import Handle
from gapminer.studies.views.jobs import submit
from gapminer.studies.views.navigate.indexing import store_index
from gapminer.studies.views.points.jobs import columns_of, table_of


def submit_indexing(handle: Handle, focus: Focus, key: str | None) -> Job:
    return submit(handle, "index", columns_of(focus), key)


JOBS: dict[str, Callable[[Work], str]] = {
    "index": lambda work: store_index(table_of(work), work.progress)
}
