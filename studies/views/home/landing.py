"""The page that a study opens on when its file has been given."""

import re

from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.views.data.checkup import checkup_of

_MOST_ROWS = 100_000  # A larger table is there to be explored, and takes a while to check.
# The reader's notes that leave nothing to decide.
_PLAIN_NOTE = re.compile(
    r"Column .* (was read as numbers( in \S+)?|holds percentages, .*)\.|Percentages are kept .*"
    r"|Left out [\d,]+ (empty rows?|columns? with no name and no values)\."
)


def first_page(snapshot: Snapshot) -> str:
    """Trials, unless the file leaves a doubt: Data has the questions, and how it was read."""
    if snapshot.trials:
        return "trials"
    settings, notes = snapshot.settings, [n for part in snapshot.imports for n in part.notes]
    ready = settings.names("parameter") and settings.names("outcome")
    if not ready or snapshot.row_count > _MOST_ROWS or not all(map(_PLAIN_NOTE.fullmatch, notes)):
        return "data"
    doubts = (finding.kind != "constant" for finding in checkup_of(snapshot).findings)
    return "data" if any(doubts) else "trials"
