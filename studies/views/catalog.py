"""A line about each study, without opening its rows."""

from dataclasses import dataclass

from gapminer.studies.handle import Handle
from gapminer.studies.home import Home
from gapminer.studies.storage.ledger import headers


@dataclass(frozen=True)
class StudyLine:
    uid: str
    name: str
    rows: int
    parameters: int
    objectives: dict[str, str]
    verified: int
    waiting: int
    changed_at: float
    archived: bool


def study_lines(home: Home) -> list[StudyLine]:
    """The latest changed first."""
    lines = []
    for header in sorted(headers(home.database), key=lambda header: -header.changed_at):
        snapshot = Handle(home, header.uid, "").snapshot()
        lines.append(
            StudyLine(
                header.uid,
                header.name,
                snapshot.row_count,
                len(snapshot.settings.names("parameter")),
                dict(snapshot.settings.objectives),
                len(snapshot.with_status("measured")),
                len(snapshot.pending),
                header.changed_at,
                header.archived_at is not None,
            )
        )
    return lines
