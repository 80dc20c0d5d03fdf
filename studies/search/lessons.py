"""How far each earlier study is trusted, in figures and in words."""

from dataclasses import dataclass

from gapminer.compute.errors import counted
from gapminer.compute.knowledge.informed import Verdict
from gapminer.studies.search import training
from gapminer.studies.state.earlier import outcome_pairs, shared_parameters
from gapminer.studies.state.snapshot import Snapshot

_CLEAR, _LIKELY, _UNLIKELY = 0.85, 0.7, 0.25


@dataclass(frozen=True)
class Lesson:
    study: str
    outcome: str | None  # ours; None if the two have none in common any more
    rows: int
    trust: float | None  # the chance that it is related as expected; None until that is judged
    verdict: str

    def __str__(self) -> str:
        about = "" if self.outcome is None else f" on {self.outcome}"
        trust = "" if self.trust is None else f" (trust {min(max(self.trust, 0.01), 0.99):.0%})"
        return f"{self.study} ({counted(self.rows, 'row')}){about}: {self.verdict}{trust}."


def lessons_of(snapshot: Snapshot) -> list[Lesson]:
    """One for each earlier study and outcome. It trains nothing."""
    settings, lessons = snapshot.settings, []
    judged = training.ready_verdicts(snapshot) if settings.learn_from else {}
    for earlier in settings.learn_from:
        outcomes = outcome_pairs(settings, earlier) if shared_parameters(settings, earlier) else {}
        for outcome in outcomes:
            found = next((v for v in judged.get(outcome, ()) if v.name == earlier.name), None)
            words = _words(found) if found else _unjudged(outcome in judged)
            lessons.append(
                Lesson(earlier.name, outcome, earlier.rows, found.trust if found else None, words)
            )
        if not outcomes:
            words = "not used, as it no longer shares a parameter and an outcome with this study"
            lessons.append(Lesson(earlier.name, None, earlier.rows, None, words))
    return lessons


def _unjudged(has_model: bool) -> str:
    if has_model:
        return "not used, as its results say nothing about the parameters in common"
    return "not judged yet, which takes five results and a trained model"


def _words(verdict: Verdict) -> str:
    if verdict.reversed >= _LIKELY:
        return "runs opposite to your results, so it is used in reverse"
    if verdict.trust >= _CLEAR:
        return "agrees with your results, so it is trusted"
    if verdict.trust >= _LIKELY:
        return "seems to agree with your results, so it is partly trusted"
    if verdict.trust <= _UNLIKELY:
        return "does not match your results, so it counts for little"
    return "neither confirmed nor refuted by your results so far"
