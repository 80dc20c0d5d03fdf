"""What is left of a run of the autopilot that did not end as planned."""

from dataclasses import replace

from gapminer.compute.errors import GapMinerError
from gapminer.studies.jobs.queue import Queue
from gapminer.studies.jobs.recovery import recover
from gapminer.studies.state.handle import Handle
from gapminer.studies.trials.autopilot import Plan, finished_by

_JOBS_SEARCHED = 200


def unfinished(handle: Handle) -> Plan:
    """What is left of the last run, if that was stopped or died."""
    queue = Queue(handle.home.database)
    recover(handle.home)
    runs = [job for job in queue.latest(handle.uid, _JOBS_SEARCHED) if "plan" in job.arguments]
    if runs and runs[0].status in ("cancelled", "failed"):
        plan = Plan.from_stored(runs[0].arguments["plan"])
        return replace(
            plan, budget=max(0, plan.budget - finished_by(handle.snapshot(), runs[0].id))
        )
    state = "is still going" if runs and runs[0].active else "ended as planned"
    cause = f"The last run {state}" if runs else "The study has had no run"
    raise GapMinerError(f"{cause}, so there is nothing to resume; start one with a budget.")
