"""All that a review shows, read at one moment."""

from dataclasses import dataclass

from gapminer.compute.lazy import cached_property
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.records import Comment, Event, Pick, Pin
from gapminer.studies.trials.budget import Spending
from gapminer.studies.views.review.conclusion import Conclusion, conclusion_of
from gapminer.studies.views.review.findings import Findings

MOST_EVENTS = 200


@dataclass(frozen=True)
class ReviewState:
    snapshot: Snapshot
    picks: list[Pick]
    pins: list[Pin]
    comments: list[Comment]
    events: list[Event]  # the newest first

    @classmethod
    def of(cls, handle: Handle) -> "ReviewState":
        with handle.reading() as transaction:
            return cls(
                Snapshot.of(handle.home, transaction),
                transaction.picks.all(),
                transaction.pins.all(removed=False),
                transaction.comments.all(),
                transaction.journal.latest(MOST_EVENTS),
            )

    @property
    def uid(self) -> str:
        return self.snapshot.header.uid

    @property
    def revision(self) -> int:
        return self.snapshot.header.revision

    @cached_property
    def findings(self) -> Findings:
        return Findings(self.snapshot.measured.believed)

    @cached_property
    def conclusion(self) -> Conclusion:
        return conclusion_of(self.snapshot, self.findings)

    @property
    def spending(self) -> Spending:
        return Spending.of(self.snapshot.settings, self.snapshot.trials)

    def _present(self) -> list[Pick]:
        """A file that is read again may have given its rows new ids."""
        return [pick for pick in self.picks if pick.id in self.snapshot.measured.table.index]

    @property
    def shortlist(self) -> list[Pick]:
        return [pick for pick in self._present() if pick.listed]

    @property
    def chosen_baseline(self) -> int | None:
        return next((pick.id for pick in self._present() if pick.baseline), None)

    @property
    def baseline(self) -> int | None:
        return self.chosen_baseline or self.findings.first_choice

    @property
    def baseline_origin(self) -> str:
        findings = self.findings
        if self.chosen_baseline is not None:
            return "the chosen baseline"
        best, goals = "the best", findings.trade_offs
        if len(goals) > 1 and findings.now.on_spec[findings.first_front].any():
            weights = self.snapshot.settings.weights
            best += f" at {max(goals, key=lambda g: weights.get(g.objective, 1)).objective}"
        return f"{best} {'of the first results' if findings.began_empty else 'before the trials'}"

    def said_of(self, subject: str) -> list[Comment]:
        return self._by_subject.get(subject, [])

    @cached_property
    def _by_subject(self) -> dict[str, list[Comment]]:
        found: dict[str, list[Comment]] = {}
        for comment in self.comments:
            found.setdefault(comment.subject, []).append(comment)
        return found
