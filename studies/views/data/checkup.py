"""The checkup as the Data page shows it, and what a click on an answer does."""

from dataclasses import dataclass
from typing import Any

from gapminer.compute.errors import GapMinerError
from gapminer.studies.setup import changing
from gapminer.studies.setup.checkup.finding import Finding
from gapminer.studies.setup.checkup.findings import findings_of
from gapminer.studies.setup.checkup.question import question_of
from gapminer.studies.state.failures import stated_failures
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.settings import Settings
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.cache import Recent, digest_of


@dataclass(frozen=True)
class Checkup:
    question: str
    findings: list[Finding]
    answered: bool  # whether `ask_again` has anything to take back


_RECENT: Recent[Checkup] = Recent(8)


def checkup_of(snapshot: Snapshot) -> Checkup:
    def check() -> Checkup:
        measured, settings = snapshot.measured, snapshot.settings
        answered = bool(settings.blank_rows or settings.dismissed or stated_failures(settings))
        return Checkup(question_of(measured), findings_of(measured), answered)

    return _RECENT.get(snapshot.version, check)


def identity(finding: Finding) -> str:
    """It changes with all that the page showed, so a late click cannot answer something else."""
    return digest_of(finding.message, [answer.label for answer in finding.answers])[:16]


def answer(handle: Handle, finding: str, number: int) -> None:
    def changes(_: Settings) -> dict[str, Any]:
        for each in checkup_of(handle.snapshot()).findings:
            if identity(each) == finding and number < len(each.answers):
                return each.answers[number].changes
        raise GapMinerError(
            "That finding has been answered, or has changed; look at the list again."
        )

    changing.configure(handle, changes)


def ask_again(handle: Handle) -> None:
    def changes(now: Settings) -> dict[str, Any]:
        unset = dict.fromkeys(stated_failures(now))
        return {"blank_rows": None, "dismiss": [], "failure_values": unset}

    changing.configure(handle, changes)
