"""The trials that wait, as the list beside the plots."""

from dataclasses import dataclass

from gapminer.studies.search.reasons import reason_line
from gapminer.studies.state.lists import labels_of
from gapminer.studies.state.numerals import likely_range, shown
from gapminer.studies.trials.lapsed import no_longer_allowed
from gapminer.studies.views.discover.state import DiscoverState
from gapminer.studies.views.trials.batch import outlook_of

MOST_LISTED = 100
_MOST_GOALS = 3


@dataclass(frozen=True)
class Expected:
    name: str
    text: str  # the likely range, or the value of a goal that is set and not measured


@dataclass(frozen=True)
class TrialLine:
    id: int
    status: str  # "proposed", "running" or "not allowed"
    label: str  # its name in the list that it was chosen from
    expected: list[Expected]
    note: str


def trial_lines(state: DiscoverState) -> list[TrialLine]:
    """Oldest first. Of too many, the newest are listed."""
    settings, short, proposals = state.settings, state.short_names, state.proposals
    lapsed, labels = no_longer_allowed(state.snapshot), labels_of(settings, proposals.trials)
    lines = []
    for trial, predicted in [*zip(proposals.trials, proposals.predicted, strict=True)][
        -MOST_LISTED:
    ]:
        ranges = {
            name: likely_range(*predicted[name], percent=settings.is_percent(name))
            for name in settings.objectives
            if name in predicted
        }
        outlook = outlook_of(state.measured, trial)
        note = trial.reason or reason_line(trial.details, settings.shown, short, outlook)
        label = trial.cells.get(labels[0]) if labels else None
        lines.append(
            TrialLine(
                trial.id,
                "not allowed" if trial.id in lapsed else trial.status,
                "" if label is None else shown(label),
                [Expected(short(name), text) for name, text in ranges.items() if text][
                    :_MOST_GOALS
                ],
                f"No longer allowed: {lapsed[trial.id]}." if trial.id in lapsed else note,
            )
        )
    return lines
