"""Proposals that were valid when they were made, and that a changed rule has since ruled out."""

from gapminer.studies.search.proposing import objection
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.trials.verifying import waiting


def no_longer_allowed(snapshot: Snapshot) -> dict[int, str]:
    """By trial number, a clause such as "it breaks 'a <= b'". A running trial is not among them."""
    allowed = set(waiting(snapshot))
    return {
        trial.id: objection(snapshot.measured, trial.cells) or "the study has no setting to vary"
        for trial in snapshot.with_status("proposed")
        if trial.id not in allowed
    }
