"""Mining a map, as a job."""

from collections.abc import Callable

from gapminer.studies.jobs.kinds import Work
from gapminer.studies.jobs.queue import Job
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.handle import Handle
from gapminer.studies.views.jobs import submit
from gapminer.studies.views.subspaces.settings import Mining
from gapminer.studies.views.subspaces.state import SubspacesState


def submit_mining(handle: Handle, mining: Mining, focus: Focus, key: str | None) -> Job:
    SubspacesState(handle.snapshot(), mining, focus).check()
    arguments = {"mining": mining.model_dump(mode="json"), "focus": focus.model_dump(mode="json")}
    return submit(handle, "mine", arguments, key)


def _mine(work: Work) -> str:
    mining, focus = Mining(**work.arguments["mining"]), Focus.of(work.arguments["focus"])
    return SubspacesState(work.handle.snapshot(), mining, focus).mine(work.progress)


JOBS: dict[str, Callable[[Work], str]] = {"mine": _mine}
