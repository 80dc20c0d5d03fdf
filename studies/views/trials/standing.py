"""Where a study stands, and so what its owner does next."""

from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Literal

import numpy as np

from gapminer.compute.errors import counted
from gapminer.studies.search.offer import offer_of
from gapminer.studies.setup.checkup.finding import joined
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.numerals import shown
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.trials.budget import Spending
from gapminer.studies.trials.lapsed import no_longer_allowed
from gapminer.studies.views.trials.best import Best
from gapminer.studies.views.trials.columns import Columns

Step = Literal["settings", "goal", "propose", "waiting", "used-up", "spent"]
_MOST_LISTED = 10_000  # configurations of a space, up to which its end is looked for
_NONE_ALLOWED = "The next trials look for one that does; or loosen the rules on the Data page."
_USED_UP = (
    "Every allowed combination of the settings has been tried, proposed or skipped; "
    "to go on, widen a range, add a value or loosen a rule on the Data page."
)


@dataclass(frozen=True)
class Standing:
    step: Step
    sentence: str
    advice: str
    experiment: str  # what GapMiner takes it to be
    guessed: bool  # whether some of that is a guess that no trial has built on yet
    waiting: int  # that may be run, or are running
    begun: bool  # Some of their batch has ended already.
    budget: str
    covered: bool  # The budget covers another trial.
    room: int | None  # for more proposals, where the budget counts trials


def _experiment(columns: Columns) -> str:
    settings = columns.snapshot.settings
    varied = [columns.short(n) for n in settings.names("parameter") if n not in settings.follows]
    aims = [
        goal.phrase(columns.short(name), partial(settings.shown, name, digits=12))
        for name, goal in settings.goals.items()
    ]
    if not varied:
        return ""
    rules = f", under {counted(len(settings.constraints), 'rule')}" * bool(settings.constraints)
    return f"Varying {joined(varied, 8)}{f' to {joined(aims)}' * bool(aims)}{rules}."


def _used_up(snapshot: Snapshot) -> str:
    """Where that is plain without a search. Otherwise the search itself says so."""
    measured, space = snapshot.measured, snapshot.measured.space
    if offer := offer_of(snapshot):
        return "" if offer.left else str(offer.used_up())
    if not 0 < space.count <= _MOST_LISTED or not space.free:
        return ""
    choices = product(*(axis.options() for axis in space.free.values()))
    every = space.applied(space.completed(list(np.array([*choices], float).T)))
    allowed = space.keys(every[space.allows(every)])
    tried = [measured.codes, measured.codes_for([trial.cells for trial in snapshot.trials])]
    return _USED_UP * bool(np.isin(allowed, space.keys(np.concatenate(tried))).all())


def _without_a_best(measured: Measured) -> str:
    if not len(measured.rows) or (measured.blank | measured.failed).all():
        return "Nothing has been measured yet."
    if not measured.feasible.any():
        return "No result meets the rules yet."
    if measured.settings.objectives:
        return "No row has a result for every goal yet."
    if measured.has_windows:
        return (
            f"Of {counted(len(measured.rows), 'row')}, the rules allow {measured.on_spec.sum():,}."
        )
    return f"The study has {counted(len(measured.rows), 'row')}, and no goal."


def _step(snapshot: Snapshot, waiting: int, covered: bool) -> tuple[Step, str, str]:
    """With the start of the page's sentence, and advice."""
    settings, measured = snapshot.settings, snapshot.measured
    if not settings.names("parameter"):
        return (
            "settings",
            "Nothing is varied yet.",
            "Say which columns are the settings you choose.",
        )
    if waiting:
        verb = "waits for its result" if waiting == 1 else "wait for their results"
        return "waiting", f"{counted(waiting, 'trial')} {verb}.", ""
    if not covered:
        return "spent", "The budget is spent.", "Review what was found, or raise the budget."
    aimless = not settings.objectives and not measured.has_windows
    if aimless and settings.names("outcome"):
        return "goal", "", "Say what should get better. Without a goal, trials only fill gaps."
    if advice := _used_up(snapshot):
        return "used-up", "Nothing is left to try.", advice
    if aimless:
        return "goal", "", "Trials only fill gaps until the Data page has a result with a goal."
    done = len(snapshot.with_status("measured", "failed"))
    start = f"{counted(done, 'trial')} done." if done else "Ready for the first batch."
    if not len(measured.rows):
        return "propose", start, "The first batch spreads evenly over the settings."
    return "propose", start, "" if measured.feasible.any() else _NONE_ALLOWED


def standing_of(columns: Columns, best: Best | None) -> Standing:
    snapshot, settings = columns.snapshot, columns.snapshot.settings
    lapsed, spending = no_longer_allowed(snapshot), Spending.of(settings, snapshot.trials)
    waiting = [trial for trial in snapshot.pending if trial.id not in lapsed]
    covered = spending.covers(np.nan)
    step, start, advice = _step(snapshot, len(waiting), covered)
    budget, room = "", None
    if spending.limit is not None:
        unit = "" if settings.trial_cost else " trials"
        budget = f"{shown(spending.spent)} of the budget of {shown(spending.limit)}{unit} spent."
        if not settings.trial_cost:
            unpaid = sum(trial.status == "proposed" for trial in waiting)
            room = max(0, int(spending.limit - spending.spent) - unpaid)
    ended = {trial.proposed_at for trial in snapshot.with_status("measured", "failed")}
    used = (column for column in settings.columns if column.role in ("parameter", "outcome"))
    return Standing(
        step,
        f"{start} {best.sentence if best else _without_a_best(snapshot.measured)}".strip(),
        advice,
        _experiment(columns),
        not ended and any(column.why for column in used),
        len(waiting),
        bool(waiting) and all(trial.proposed_at in ended for trial in waiting),
        budget,
        covered,
        room,
    )
