"""What is worth a word, or a refusal, in rows that join a study."""

import numpy as np
import pandas as pd

from gapminer.compute.errors import GapMinerError, listing
from gapminer.studies.state.cells import conform, finite_numbers
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.tables.names import rows_phrase
from gapminer.studies.tables.reading import Reading


def new_levels(snapshot: Snapshot, table: pd.DataFrame) -> list[str]:
    """A note for each column of text in which these rows bring a level, which may be a typo."""
    notes = []
    for column in snapshot.settings.columns:
        if (
            column.type == "text"
            and column.role in ("parameter", "outcome")
            and column.name in table
        ):
            known = {*snapshot.spellings(column), *(column.values or ())}
            given = conform(table, [column])[column.name].dropna().unique()
            if known and (new := [level[:60] for level in given if level not in known]):
                what = "is a new level" if len(new) == 1 else "are new levels"
                notes.append(f"{listing(new)} {what} of {column.name!r}; check the spelling.")
    return notes


def require_fractions(snapshot: Snapshot, reading: Reading) -> None:
    """Refuse 11.5 where 11.5% is meant, which a column of percentages keeps as 0.115."""
    for name in snapshot.settings.names("parameter", "outcome"):
        column = snapshot.settings.column(name)
        if not column.is_percent or name not in reading.table or column.type != "number":
            continue
        if reading.table[name].dtype.kind not in "if":
            continue
        given = finite_numbers(reading.table[name])
        known = [column.low, column.high, *(column.values or ())]
        sizes = np.abs([*finite_numbers(snapshot.measured.table[name]), *filter(None, known)])
        largest = np.nanmax(sizes, initial=0)
        # Far above all that is known: past 100%, or below it where all that is known is tiny.
        most = max(2 * largest, min(1, 30 * largest) or 1)
        odd = np.abs(given) > most
        if name in reading.signed:
            odd &= ~reading.signed[name].reindex(reading.table.index, fill_value=False).to_numpy()
        if odd.any():
            value, at = given[odd][0], rows_phrase(np.flatnonzero(odd).tolist())
            raise GapMinerError(
                f"{name!r} is a percentage that is kept as a fraction, so {value:g}"
                f"{f' in {at}' * (len(given) > 1)} would be {100 * value:,.6g}%; "
                f"write {value:g}% or {value / 100:g}. Nothing was stored."
            )
