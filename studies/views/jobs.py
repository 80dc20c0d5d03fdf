"""Queueing a page's own job, which changes nothing but the cache.

These can take minutes, so they have a lane of their own and never hold up a search.
"""

from collections.abc import Mapping
from typing import Any

from gapminer.studies.jobs.queue import Job, Queue
from gapminer.studies.state.handle import Handle


def submit(handle: Handle, kind: str, arguments: Mapping[str, Any], key: str | None) -> Job:
    """A second press, by anyone, joins the job that is under way."""
    queue = Queue(handle.home.database)
    for job in queue.active(handle.uid):
        if (job.kind, job.arguments, job.cancelling) == (kind, arguments, False):
            return job
    return queue.submit(handle, kind, arguments, key=key)
