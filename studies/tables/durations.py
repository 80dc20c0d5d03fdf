"""Cells such as 0:01:30, which are durations unless they tell the time of day."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from gapminer.studies.tables.numerals import PROBE

_CLOCK = r"^(?:([0-9]{1,4}):)?([0-9]{1,4}):([0-5][0-9](?:[.,][0-9]+)?)$"
_ONE_CLOCK = re.compile(_CLOCK)
_IN_MINUTES = re.compile(r"(?i)\bm+(in)?:s+(ec)?\b")
_IN_HOURS = re.compile(r"(?i)\bh+:m+(in)?\b(?!:)")
_MOMENT = re.compile(r"(?i)start|begin|\bend|finish|clock|stamp|of day|\bat\b|when|date|uhr")
_SPAN = re.compile(
    r"(?i)duration|dauer|elapsed|hold|wait|dwell|delay|soak|\blap\b|\bpace\b|runtime|walltime"
    r"|(react|resid|retent|contact|expos|incubat|anneal|cur|mix|dry|heat|cook|bak|rest|cycle|run"
    r"|train|fit|process|total|wall|cpu)\w* time"
)


def is_clock(cell: str) -> bool:
    return _ONE_CLOCK.match(cell) is not None


def as_seconds(
    name: str, cells: pa.ChunkedArray, unit: str
) -> tuple[pa.ChunkedArray, tuple[str, ...]] | None:
    """Respelled as "90 s", with a note. `unit` is one of time that the column is known to have."""
    if not pc.any(pc.match_substring_regex(pc.drop_null(cells)[:PROBE], _CLOCK)).as_py():
        return None
    said = f"{name.replace('_', ' ')} {unit}"
    stated = _IN_MINUTES.search(said) or (_IN_HOURS.search(said) and not _MOMENT.search(said))
    if _MOMENT.search(said) and not unit and not stated:
        return None
    lasts = unit or stated or _SPAN.search(said)
    # Alone, 1:30 may be a ratio and 9:30:00 the time of day; 0:01:30 and 1:30.5 are neither.
    telling = r"^(00?|2[4-9]|[3-9][0-9]|[0-9]{3,4}):[0-9]+:|^[0-9]+:[0-9]+[.,]"
    if not lasts and pc.mean(pc.match_substring_regex(cells, telling)).as_py() < 0.5:
        return None
    step = 60 if _IN_HOURS.search(said) or unit in ("h", "hr", "hours") else 1
    distinct = pc.unique(cells)
    given = distinct.to_pylist()
    spelled = [_seconds(cell, step) if cell and is_clock(cell) else cell for cell in given]
    old, new = next(pair for pair in zip(given, spelled, strict=True) if pair[0] != pair[1])
    note = f"Column {name!r} was read as durations, so {old!r} is {new}"
    if old.count(":") == 1 and not stated:
        note += "; if it has hours and minutes, end its name in (h:mm)" * (step == 1)
    return pc.take(pa.array(spelled, cells.type), pc.index_in(cells, distinct)), (f"{note}.",)


def _seconds(cell: str, step: int) -> str:
    *larger, seconds = cell.replace(",", ".").split(":")
    minutes = int(larger[-1]) + 60 * int(larger[0]) * (len(larger) == 2)
    return f"{(60 * minutes + float(seconds)) * (step if len(larger) == 1 else 1):.15g} s"
