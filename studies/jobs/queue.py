"""Jobs as rows of the database, so that they outlive the page and the server."""

import secrets
import time
from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass
from typing import Any, Literal

import sqlalchemy as sa

from gapminer.compute.errors import GapMinerError
from gapminer.studies.jobs import broker, owners
from gapminer.studies.state.handle import Handle
from gapminer.studies.storage.database import Database
from gapminer.studies.storage.record_tables import select
from gapminer.studies.storage.records import storable
from gapminer.studies.storage.schema import claims, jobs
from gapminer.studies.storage.transaction import Transaction
from gapminer.studies.trials.evaluators.processes import end_marked

JobStatus = Literal["queued", "running", "done", "failed", "cancelled"]
ACTIVE = ("queued", "running")
RESUMABLE = ("autopilot",)
ASSIST = "assist"  # the kind of job that takes a share of another's trials
MOST_DEATHS = 3  # with no progress between them
MOST_QUEUED = 20  # for one study


@dataclass(frozen=True)
class Job:
    id: str
    study: str
    kind: str
    arguments: Mapping[str, Any]
    status: JobStatus
    cancelling: bool
    done: int
    total: int
    message: str
    owner: Mapping[str, Any] | None
    created_by: str
    created_at: float
    seen_at: float

    @property
    def active(self) -> bool:
        return self.status in ACTIVE

    @property
    def notable(self) -> bool:
        """Whether its summary should stay in view, as when trials failed or too few were found."""
        return bool(self.arguments.get("notable"))

    @property
    def family(self) -> str:
        """The job that it works for."""
        return str(self.arguments.get("leader", self.id))


def _found(connection: sa.Connection, *where: Any) -> list[Job]:
    query = select(Job, jobs).where(*where).order_by(jobs.c.created_at)
    return [Job(*row) for row in connection.execute(query)]


def _change(connection: sa.Connection, job: str, *where: Any, **values: Any) -> bool:
    update = jobs.update().where(jobs.c.id == job, *where).values(seen_at=time.time(), **values)
    return bool(connection.execute(update).rowcount)


class Queue:
    def __init__(self, database: Database) -> None:
        self.database = database

    def _read(self, *where: Any) -> list[Job]:
        with self.database.reading() as connection:
            return _found(connection, *where)

    def get(self, job: str) -> Job | None:
        return next(iter(self._read(jobs.c.id == job)), None)

    def active(self, study: str) -> list[Job]:
        return self._read(jobs.c.study == study, jobs.c.status.in_(ACTIVE))

    def latest(self, study: str, count: int) -> list[Job]:
        """The newest first, of those that someone asked for."""
        query = select(Job, jobs).where(jobs.c.study == study, jobs.c.kind != ASSIST)
        query = query.order_by(jobs.c.created_at.desc())
        with self.database.reading() as connection:
            return [Job(*row) for row in connection.execute(query.limit(count))]

    def submit(
        self,
        handle: Handle,
        kind: str,
        arguments: Mapping[str, Any],
        *,
        total: int = 0,
        key: str | None = None,
        here: bool = False,
    ) -> Job:
        """Queue a job, or with `here` begin it in this process. One `key` makes one job."""
        now, job_id = time.time(), key or secrets.token_hex(16)
        status: JobStatus = "running" if here else "queued"
        owner = owners.this_process() if here else None
        job = Job(
            job_id,
            handle.uid,
            kind,
            arguments,
            status,
            False,
            0,
            total,
            "",
            owner,
            handle.user,
            now,
            now,
        )
        with self.database.writing() as connection:
            Transaction(connection, handle.uid)  # It refuses a study that has been deleted.
            if earlier := _found(connection, jobs.c.id == job_id):
                return earlier[0]
            queued = _found(connection, jobs.c.study == handle.uid, jobs.c.status == "queued")
            if not here and len(queued) >= MOST_QUEUED:
                raise GapMinerError(
                    f"{MOST_QUEUED} jobs of this study are waiting already; "
                    "let them finish, or cancel some."
                )
            connection.execute(jobs.insert().values(asdict(job)))
        if not here and handle.home.deployment.redis:
            broker.announce(handle.home.deployment.redis)
        return job

    def waiting(self) -> list[Job]:
        return self._read(jobs.c.status == "queued")

    def claim(self, kinds: Collection[str], but: Collection[str] = ()) -> Job | None:
        """The oldest that waits, of a family other than `but`."""
        waits = jobs.c.status == "queued"
        for job in self._read(waits, jobs.c.kind.in_(kinds)):
            if job.family in but:
                continue
            with self.database.writing() as connection:
                if _change(
                    connection, job.id, waits, status="running", owner=owners.this_process()
                ):
                    return _found(connection, jobs.c.id == job.id)[0]
        return None

    def report(self, job: str, done: int, total: int, message: str) -> None:
        with self.database.writing() as connection:
            runs = jobs.c.status == "running"
            _change(connection, job, runs, done=done, total=total, message=message)

    def cancel(self, job: str, *, started_too: bool = True) -> None:
        with self.database.writing() as connection:
            waits, runs = jobs.c.status == "queued", jobs.c.status == "running"
            _change(connection, job, waits, status="cancelled", message="Cancelled.")
            if started_too:
                _change(connection, job, runs, cancelling=True)

    def finish(self, job: Job, status: JobStatus, message: str, **values: Any) -> None:
        """End a running job. Trials that it had in hand are proposed again."""
        message = storable(message)
        with self.database.writing() as connection:
            # The owner too: a job that was given up for dead may have a new one by now.
            mine = [
                each for each in _found(connection, jobs.c.id == job.id) if each.owner == job.owner
            ]
            if status == "queued" and any(each.cancelling for each in mine):
                status, message = "cancelled", "Stopped. Finished results are saved."
            runs = jobs.c.status == "running"
            if mine and _change(connection, job.id, runs, status=status, message=message, **values):
                Transaction.revising(connection, job.study).release(job.id)

    def _expire_claims(self) -> None:
        overdue = sa.select(claims.c.study, claims.c.id).where(claims.c.expires_at < time.time())
        with self.database.reading() as connection:
            if connection.execute(overdue).first() is None:
                return
        with self.database.writing() as connection:
            for study, claim in connection.execute(overdue).all():
                transaction = Transaction.revising(connection, study)
                transaction.claims.change(claim, expires_at=None)
                transaction.release(claim)

    def reap(self) -> None:
        """Fail or requeue the jobs whose process has died, and end what they left running.

        Claims that rigs have abandoned end here too.
        """
        self._expire_claims()
        for job in self._read(jobs.c.status == "running"):
            if job.owner and not owners.is_alive(job.owner, time.time() - job.seen_at):
                if owners.is_here(job.owner):
                    end_marked(job.id)
                deaths = [*job.arguments.get("deaths", ()), job.done]
                if job.kind in RESUMABLE and deaths.count(job.done) < MOST_DEATHS:
                    self.finish(job, "queued", "", arguments={**job.arguments, "deaths": deaths})
                    continue
                self.finish(
                    job,
                    "failed",
                    "The process that ran this job died. Finished results are saved; "
                    "start it again for the rest.",
                )
