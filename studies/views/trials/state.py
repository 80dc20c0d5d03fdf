"""All that the page draws, at one moment."""

from dataclasses import dataclass

from gapminer.compute.goals import DIRECTIONS, GOALS
from gapminer.studies.jobs.queue import Queue
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.views.data.checkup import checkup_of, identity
from gapminer.studies.views.trials.batch import Waiting, waiting_lines
from gapminer.studies.views.trials.best import Best, best_of
from gapminer.studies.views.trials.columns import Columns, Heading
from gapminer.studies.views.trials.past import FIRST_SHOWN, Past, past_of
from gapminer.studies.views.trials.progress import Progress, progress_of
from gapminer.studies.views.trials.standing import Standing, standing_of

# The jobs that make or run trials, as the page calls them.
_DOING = {"search": "proposing", "verify": "running", "autopilot": "running", "run": "running"}
_RECENT_JOBS = 6
_MOST_QUESTIONS = 3
_MOST_GOAL_CHOICES = 100


@dataclass(frozen=True)
class Question:
    """A finding of the checkup that may waste trials for as long as it is open."""

    id: str
    message: str
    answers: list[str]


@dataclass(frozen=True)
class GoalChoice:
    column: str
    name: str
    goal: str | None  # the direction that it has now
    offers: list[tuple[str, str]]  # the other directions, by name and title


@dataclass(frozen=True)
class Jobs:
    doing: str | None  # "proposing" or "running"
    failure: str  # of the last one, if nothing has changed since


@dataclass(frozen=True)
class TrialsState:
    study: str
    revision: int
    standing: Standing
    best: Best | None
    questions: list[Question]
    other_findings: int
    goal_choices: list[GoalChoice]
    jobs: Jobs
    headings: list[Heading]
    columns_left_out: int
    batch: list[Waiting]
    batch_total: int
    past: Past
    progress: list[Progress]


def jobs_of(handle: Handle) -> Jobs:
    queue = Queue(handle.home.database)
    if active := [job for job in queue.active(handle.uid) if job.kind in _DOING]:
        return Jobs(_DOING[active[0].kind], "")
    last = next((job for job in queue.latest(handle.uid, _RECENT_JOBS) if job.kind in _DOING), None)
    if last is None or last.status != "failed":
        return Jobs(None, "")
    with handle.reading() as transaction:
        since = any(event.created_at > last.seen_at for event in transaction.journal.latest(1))
    return Jobs(None, "" if since else last.message)


def _goal_choices(snapshot: Snapshot, columns: Columns) -> list[GoalChoice]:
    """The goals that have a direction, or without any goal the results that could have one."""

    def choice(name: str, now: str | None) -> GoalChoice:
        offers = [(each, GOALS[each].title) for each in DIRECTIONS if each != now]
        return GoalChoice(name, columns.short(name), now, offers)

    if goals := snapshot.settings.goals:
        return [choice(name, goal.name) for name, goal in goals.items() if goal.sign]
    outcomes = (c for c in snapshot.settings.columns if c.role == "outcome" and c.type == "number")
    return [choice(c.name, None) for c in outcomes][:_MOST_GOAL_CHOICES]


def trials_state(handle: Handle, past: int = FIRST_SHOWN) -> TrialsState:
    jobs = jobs_of(handle)  # First, so that a job that has ended never comes without its trials.
    snapshot = handle.recent_snapshot()
    columns, findings = Columns(snapshot), checkup_of(snapshot).findings
    best = best_of(columns)
    questions = [
        Question(identity(each), each.message, [answer.label for answer in each.answers])
        for each in findings
        if each.serious
    ][:_MOST_QUESTIONS]
    return TrialsState(
        handle.uid,
        snapshot.header.revision,
        standing_of(columns, best),
        best,
        questions,
        len(findings) - len(questions),
        _goal_choices(snapshot, columns),
        jobs,
        columns.headings(),
        columns.left_out,
        waiting_lines(columns),
        len(snapshot.pending),
        past_of(columns, past),
        progress_of(columns),
    )
