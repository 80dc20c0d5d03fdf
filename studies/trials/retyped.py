"""Text that a spreadsheet took for a number or a date: 007 comes back as 7, and 1:2 as 01:02."""

import calendar
import math
import re
from collections.abc import Sequence

import pandas as pd

from gapminer.studies.state.cells import plain
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.records import Trial, Value
from gapminer.studies.tables.formulas import guard

_NUMBER = re.compile(r"([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?) ?(%?)")
_MONTHS = {name.lower(): number for number, name in enumerate(calendar.month_abbr) if name}
_PART = re.compile(rf"\d+|{'|'.join(_MONTHS)}")
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]{{0,6}}"
_MOMENT = re.compile(
    rf"(?:\d{{1,4}}[-/.: ]+(?:\d{{1,4}}|{_MONTH})|{_MONTH}[-/. ]*\d{{1,4}})"
    r"(?:[-/.: t]+\d{1,4}){0,4}(?: ?[ap]m)?"
)
_LONGEST = 40  # characters


def _number(text: str) -> float:
    if not (found := _NUMBER.fullmatch(text)):
        return math.nan
    return float(found[1].replace(",", ".")) / (100 if found[2] else 1)


def _parts(text: str) -> list[int]:
    """Years come back with two digits or with four."""
    return [(_MONTHS.get(part) or int(part)) % 100 for part in _PART.findall(text)]


def is_retyped(sent: str, back: str) -> bool:
    """Whether a spreadsheet makes `back` of `sent` by opening and saving it."""
    if back == guard(sent):  # A workbook made of the CSV keeps the apostrophe.
        return True
    if max(len(sent), len(back)) > _LONGEST:
        return False
    sent, back = sent.lower(), back.lower()
    if not math.isnan(number := _number(sent)):
        if digits := re.fullmatch(r"(\d(?:[.,]\d+)?)e\+\d+", back):  # A long code is cut short.
            return float(f"{number:.{max(len(digits[1]) - 2, 0)}e}") == _number(back)
        return number == _number(back)
    if not (_MOMENT.fullmatch(sent) and _MOMENT.fullmatch(back)):
        return False
    before, after = _parts(sent), _parts(back)
    if ":" in sent:  # A time keeps its order, and gains seconds.
        return after in (before, [*before, 0])
    # Nobody who changes 1-2 to 2-1 pads it with zeros, or adds a month's name or a year.
    dressed = re.search(r"(?<!\d)0\d|[a-z]|\d{4}", back)
    return bool(dressed) and set(before) <= set(after)


def _restored(back: Value, sent: Value, levels: Sequence[str]) -> Value:
    """The trial's own spelling comes first, since the setting was most likely not changed."""
    if not isinstance(back, str) or back == sent or back in levels:
        return back
    if isinstance(sent, str) and is_retyped(sent, back):
        return sent
    meant = [level for level in levels if is_retyped(level, back)]
    return meant[0] if len(meant) == 1 else back


def as_proposed(snapshot: Snapshot, table: pd.DataFrame, numbers: Sequence[object]) -> pd.DataFrame:
    """`table` with the study's spellings, in the rows that name a trial."""
    trials: list[Trial | None] = [*map(snapshot.by_id.get, map(plain, numbers))]  # type: ignore[arg-type]
    if not any(trials):
        return table
    table = table.copy(deep=False)
    for column in snapshot.settings.columns:
        name, varied = column.name, column.role == "parameter"
        if column.type != "text" or column.role == "outcome" or name not in table:
            continue
        backs = [plain(value) for value in table[name].tolist()]
        sents = [t.cells.get(name) if t else b for t, b in zip(trials, backs, strict=True)]
        pairs = list(zip(backs, sents, strict=True))
        if changed := {(back, sent) for back, sent in pairs if back not in (None, sent)}:
            known = {*snapshot.spellings(column), *(column.values or ())} if varied else ()
            levels = [level for level in known if isinstance(level, str)]
            meant: dict[tuple[Value, Value], Value] = {
                pair: _restored(*pair, levels) for pair in changed
            }
            table[name] = pd.Series([meant.get(p, p[0]) for p in pairs], table.index, "str")
    return table
