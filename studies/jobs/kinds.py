"""The jobs that a page can ask for: how each is submitted, and how a worker does it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from itertools import takewhile
from typing import Any

from gapminer.compute.errors import GapMinerError, counted, unknown
from gapminer.compute.progress import Progress
from gapminer.studies.jobs.queue import ASSIST, Job, Queue
from gapminer.studies.jobs.shared_verifier import SharedVerifier
from gapminer.studies.search import proposing, training
from gapminer.studies.search.filling import Filling
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.handle import Handle
from gapminer.studies.storage.cache import code_version, digest_of
from gapminer.studies.trials import autopilot, verifying
from gapminer.studies.trials.autopilot import Plan
from gapminer.studies.trials.evaluators.base import Evaluator

Evaluators = Callable[[], Mapping[str, Evaluator]]
# With a cache that keeps nothing, an open page would ask for the same models without end.
_TRAININGS = 3
_LEARNING = ("train", "search", "verify", "autopilot", "run")  # kinds that train as they go


@dataclass(frozen=True)
class Work:
    handle: Handle
    arguments: Mapping[str, Any]
    progress: Progress
    evaluators: Evaluators


def named_evaluator(evaluators: Mapping[str, Evaluator], name: str) -> Evaluator:
    if name not in evaluators:
        raise unknown("evaluator", name, evaluators)
    return evaluators[name]


def will_train(handle: Handle) -> bool:
    """Whether a job is under way that leaves the models up to date."""
    return any(job.kind in _LEARNING for job in Queue(handle.home.database).active(handle.uid))


def submit_training(handle: Handle, *, as_viewer: bool = False) -> Job | None:
    """Queue training, unless the models are ready, or a job will see to them or failed to.

    A study's viewers together get one job for the same rows, which only an editor can change.
    """
    queue = Queue(handle.home.database)
    # In this order, or a job could finish its training between the two looks.
    if will_train(handle) or training.ready_surrogate(snapshot := handle.snapshot()):
        return None
    arguments = {"models": training.model_key(snapshot)}
    latest = queue.latest(handle.uid, _TRAININGS)
    tries = list(takewhile(lambda job: job.arguments == arguments, latest))
    if len(tries) == _TRAININGS or (tries and tries[0].status != "done"):
        return None
    key = digest_of(handle.uid, arguments, code_version())[:32] if as_viewer else None
    return None if key and queue.get(key) else queue.submit(handle, "train", arguments, key=key)


def _train(work: Work) -> str:
    snapshot = work.handle.snapshot()
    surrogate = training.train(snapshot, lambda name: work.progress.step(f"Learning {name}"))
    if not surrogate.models:
        return "There are too few results to learn from."
    return f"Learnt from {counted(snapshot.row_count, 'row')}."


def submit_search(
    handle: Handle, count: int, strategy: str | Filling, focus: Focus, key: str | None
) -> Job:
    proposing.check_request(handle.snapshot(), count, strategy)
    how = asdict(strategy) if isinstance(strategy, Filling) else strategy
    arguments = {"count": count, "strategy": how, "focus": focus.model_dump(mode="json")}
    return Queue(handle.home.database).submit(handle, "search", arguments, key=key)


def _search(work: Work) -> str:
    count, how = work.arguments["count"], work.arguments["strategy"]
    strategy = Filling(**how) if isinstance(how, dict) else how
    focus = Focus.of(work.arguments["focus"])
    found = len(proposing.propose(work.handle, count, strategy, focus, work.progress))
    short = " No more are left untried." if found < count and strategy != "blank" else ""
    work.progress.notable = bool(short)
    return f"Proposed {counted(found, 'configuration')}.{short}"


def submit_verification(
    handle: Handle,
    evaluators: Mapping[str, Evaluator],
    name: str,
    trials: Sequence[int] | None,
    key: str | None,
) -> Job:
    """`trials` None means all that wait."""
    snapshot = handle.snapshot()
    named_evaluator(evaluators, name)
    numbers = verifying.waiting(snapshot) if trials is None else list(trials)
    if not numbers:
        raise GapMinerError("No proposal waits to be run; press Propose first.")
    verifying.check_trials(snapshot, numbers)
    arguments = {"evaluator": name, "trials": numbers}
    queue = Queue(handle.home.database)
    return queue.submit(handle, "verify", arguments, total=len(numbers), key=key)


def verifier_for(work: Work) -> verifying.Verifier:
    evaluator = named_evaluator(work.evaluators(), work.arguments["evaluator"])
    evaluator = verifying.evaluator_for(work.handle.snapshot().settings, evaluator)
    if work.handle.home.deployment.database is None:
        return verifying.Verifier(work.handle, evaluator, work.progress)
    return SharedVerifier(work.handle, evaluator, work.progress, work.arguments)


def _summary(work: Work, tally: verifying.Tally) -> str:
    work.progress.notable = bool(tally.failed) or tally.over_budget
    return str(tally)


def _assist(work: Work) -> str:
    verifier = verifier_for(work)
    verifier.verify(work.arguments["trials"])
    return _summary(work, verifier.tally)


def _verify(work: Work) -> str:
    verifier = verifier_for(work)
    verifier.verify(work.arguments["trials"])
    _train(work)
    return _summary(work, verifier.tally)


def submit_autopilot(
    handle: Handle, evaluators: Mapping[str, Evaluator], name: str, plan: Plan, key: str | None
) -> Job:
    named_evaluator(evaluators, name)
    proposing.check_request(handle.snapshot(), plan.batch, plan.strategy)
    queue = Queue(handle.home.database)
    if any("plan" in job.arguments and job.id != key for job in queue.active(handle.uid)):
        raise GapMinerError("The autopilot is running already; stop it before you start another.")
    arguments = {"evaluator": name, "plan": plan.stored()}
    return queue.submit(handle, "autopilot", arguments, total=plan.budget, key=key)


def _autopilot(work: Work) -> str:
    verifier = verifier_for(work)
    early = autopilot.run(verifier, Plan.from_stored(work.arguments["plan"]))
    work.progress.notable = True  # Its user has long turned to something else.
    done = f"The autopilot ran {counted(work.progress.done, 'trial')}."
    return " ".join(filter(None, [done, verifier.tally.failures, early.reason if early else None]))


# Verifications mostly wait, so they have lanes of their own and never hold up a search.
COMPUTING: dict[str, Callable[[Work], str]] = {"train": _train, "search": _search}
WAITING: dict[str, Callable[[Work], str]] = {
    "verify": _verify,
    "autopilot": _autopilot,
    ASSIST: _assist,
}
