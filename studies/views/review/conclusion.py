"""What a study found, in a sentence."""

from dataclasses import dataclass

import numpy as np

from gapminer.compute.errors import counted
from gapminer.studies.setup.checkup.finding import joined
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.views.review.findings import Findings
from gapminer.studies.views.review.wording import change, digits_to_tell, distance, standing
from gapminer.studies.views.trials.names import ShortNames

_MOST_SAID = 4  # objectives


@dataclass(frozen=True)
class Conclusion:
    sentence: str
    position: int | None = None  # of the row that it puts forward
    is_gain: bool = False  # That row is ahead of all that was known at the start.


class _Words:
    def __init__(self, snapshot: Snapshot, findings: Findings) -> None:
        self.findings, self.now, self.settings = findings, findings.now, snapshot.settings
        self.short = ShortNames(self.settings)
        self.measured, self.failed = (len(snapshot.with_status(s)) for s in ("measured", "failed"))
        self.start = "among the first results" if findings.began_empty else "before the trials"

    def row(self, position: int) -> str:
        findings = self.findings
        later = not (findings.known_before[position] or findings.tried[position])
        return findings.called(findings.id_at(position)) + " (from a later file)" * later

    def value(self, name: str, value: float, digits: int = 4) -> str:
        unit = "" if self.settings.is_percent(name) else self.settings.units.get(name, "")
        return f"{self.settings.shown(name, value, digits)}{' ' * (unit not in ('', '%'))}{unit}"

    def results(self, position: int) -> str:
        said = []
        for index, (name, goal) in enumerate(self.settings.goals.items()):
            value = float(self.now.values[position, index])
            text = f"{self.short(name)} {self.value(name, value)}"
            if goal.ends and goal.utility(np.array(value)):
                text += f" ({standing(value, goal, percent=self.settings.is_percent(name))})"
            said.append(text)
        return joined(said, _MOST_SAID)

    @property
    def no_result(self) -> str:
        """To open a sentence, while no trial has one."""
        if self.measured:
            return ""
        if self.failed:
            every = "The only trial" if self.failed == 1 else f"All {self.failed:,} trials"
            return f"{every} failed; "
        return "No trial has been run yet; "

    @property
    def windows(self) -> str:
        return "every window" if len(self.now.scale.windows) > 1 else "the window"


def _without_a_best(words: _Words) -> Conclusion:
    now = words.now
    if not len(now.rows) or (now.blank | now.failed).all():
        return Conclusion(f"{words.no_result}nothing has been measured.")
    if not (words.settings.objectives or now.has_windows):
        return Conclusion("The study has no goal, so no row is the best.")
    if not now.feasible.any():
        return Conclusion(f"None of the {counted(len(now.rows), 'row')} meets the rules yet.")
    if words.settings.objectives:
        return Conclusion("No row that meets the rules has a result for every goal yet.")
    good = np.flatnonzero(now.feasible)
    new = int(words.findings.tried[good].sum())
    return Conclusion(
        f"{len(good):,} of {counted(len(now.rows), 'row')} {'meets' if len(good) == 1 else 'meet'} "
        f"the rules, {new or 'none'} of them from the trials; the latest is {words.row(good[-1])}.",
        int(good[-1]),
    )


def _of_windows(words: _Words, best: int) -> str:
    findings, row = words.findings, f"{words.row(best)}, with {words.results(best)}"
    if findings.misses_windows:
        return f"{words.no_result}nothing is inside {words.windows} yet; the nearest is {row}."
    inside = words.now.on_spec & words.now.contends
    new, count = int((inside & findings.tried).sum()), int(inside.sum())
    if count == 1:
        return f"{words.no_result}only {row}, is inside {words.windows}."
    found = f", {new or 'none'} of them from the trials" * bool(words.measured)
    return (
        f"{words.no_result}{count:,} rows are inside {words.windows}{found}; the deepest is {row}."
    )


def _of_a_gain(words: _Words, best: int) -> str:
    findings, now, row = words.findings, words.now, words.row(best)
    if not now.on_spec[findings.first_front].any():
        needs = f"was inside {words.windows}" if now.scale.windows else "met the rules"
        if not now.scale.windows and now.feasible[findings.earlier].any():
            needs = "had a result for every goal"
        return f"{row} is the best, with {words.results(best)}; nothing {words.start} {needs}."
    if len(findings.trade_offs) > 1:
        goals = "both goals" if len(findings.gains) == 2 else "every goal"
        return (
            f"{row} gives the best balance, with {words.results(best)}; "
            f"nothing {words.start} matched it on {goals}."
        )
    (gain,) = findings.trade_offs
    assert gain.first is not None
    name, digits = gain.objective, digits_to_tell(gain.first, gain.now)
    then, value = (words.value(name, each, digits) for each in (gain.first, gain.now))
    inside = f" inside {words.windows}" * bool(now.scale.windows)
    if gain.goal.ends:
        missing = change(now, name, gain.first, gain.now).text
        did, rival = f"brought {words.short(name)} to {value}, {missing}", "nearest"
    else:
        verb = "raised" if gain.now > gain.first else "lowered"
        by = distance(now, name, gain.first, gain.now)
        did, rival = f"{verb} {words.short(name)} by {by}, to {value}", "best"
    return f"{row} {did}; the {rival}{inside} {words.start} was {then}."


def _of_no_gain(words: _Words, best: int) -> str:
    findings, row = words.findings, f"{words.row(best)}, with {words.results(best)}"
    several = len(findings.trade_offs) > 1 and len(words.now.front) > 1
    what = "the best balance" if several else "the best"
    if not words.measured:
        return f"{words.no_result}{what} in the table is {row}."
    trials = counted(words.measured + words.failed, "trial")
    if findings.began_empty:
        return f"After {trials}, {what} is {row}."
    if new := int(findings.tried[findings.newcomers].sum()):
        added = counted(new, "other trade-off")
        return f"{what} was known before the trials: {row}. They added {added}."
    return f"{trials} found nothing better: {what} is still {row}."


def conclusion_of(snapshot: Snapshot, findings: Findings) -> Conclusion:
    words, best = _Words(snapshot, findings), findings.best
    if best is None:
        found = _without_a_best(words)
    elif not findings.trade_offs:
        found = Conclusion(_of_windows(words, best), best)
    elif findings.was_matched(best) is None:
        found = Conclusion(_of_a_gain(words, best), best, True)
    else:
        found = Conclusion(_of_no_gain(words, best), best)
    text = found.sentence
    return Conclusion(text[0].upper() + text[1:], found.position, found.is_gain)
