"""The little that an open page asks for, to learn whether anything has happened."""

from typing import Any

from gapminer.studies.jobs.queue import ASSIST, Job, Queue
from gapminer.studies.state.handle import Handle

_RECENT_JOBS = 4


def _told(job: Job) -> dict[str, Any]:
    message = job.message or ("Waiting for a worker" if job.status == "queued" else "Starting")
    return {
        "id": job.id,
        "kind": job.kind,
        "status": job.status,
        "done": job.done,
        "total": job.total,
        "message": "Stopping" if job.active and job.cancelling else message,
        "notable": job.notable,
    }


def activity_of(handle: Handle) -> dict[str, Any]:
    queue = Queue(handle.home.database)
    active = [job for job in queue.active(handle.uid) if job.kind != ASSIST]
    latest = queue.latest(handle.uid, _RECENT_JOBS)
    # Read last: a job that has ended must not come with a revision from before its end.
    with handle.reading() as transaction:
        revision = transaction.header.revision
    running = {job.id for job in active}
    return {
        "study": handle.uid,
        "revision": revision,
        "active": [_told(job) for job in active],
        "ended": [_told(job) for job in latest if not job.active and job.id not in running],
    }
