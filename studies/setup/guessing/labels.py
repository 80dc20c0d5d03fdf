"""Columns that describe a row, and were neither set nor measured: ids, dates, paths, notes."""

import re

import numpy as np
import pandas as pd

from gapminer.studies.setup.guessing import words as known
from gapminer.studies.setup.guessing.names import has_word, words_of
from gapminer.studies.setup.guessing.verdict import Verdict
from gapminer.studies.state.cells import finite_numbers, type_of
from gapminer.studies.state.settings import TRIAL

MOST_LEVELS = 100
_PROBE = 50
_PROSE_SPACES = 3
_RUN = "run|trial|exp|expt|experiment|job|sweep|sample|specimen|test|case|config|row|entry|record"
_ID = re.compile(
    r"(.* )?(id|uid|uuid|index|idx)|no|nr|number|unnamed.*|s no|sl no|sr no|serial( no)?|order|std"
    rf"|({_RUN}|combination|design|point|serial)( ?(no|nr|num|number))?|runs|ensayo|corrida|versuch"
    r"|(cat|catalog|catalogue|part|item|article|product|compound|cas) ?(no|nr|num|number)|sku"
)
_RUN_ID = re.compile(
    r"(.* )?(run|trial|exp|experiment|job|sweep|task|slurm) ?(id|uid|uuid|no|nr|num|number|idx)"
    r"|(run|std|standard|test) ?order|pid|run|exp|experiment"
)
_INDEXES = tuple(f"{word} index" for word in (*_RUN.split("|"), "new", "old", "original"))
_REPEAT = re.compile(r"(rep|repeat|replicate|replication|repetition|fold)( (id|no|number|idx))?")
_NAME = re.compile(
    rf"(.* )?({_RUN}|save|project|group|arm) ?(name|label|tag|title|code)|tags?|run|exp|experiment"
)
_NOTE = re.compile(
    r"(.* )?(note|comment|remark|observation|description|desc|reason|message|msg|traceback"
    r"|command|cmd|bemerkung(en)?|observaciones)s?"
)
_WHO = re.compile(r"user(name)?|author|owner|member|analyst|technician|host(name)?|operator")
_HASH = re.compile(r"(.* )?(commit|sha|sha1|sha256|md5|checksum|uuid)( .*)?")
_PLACE = re.compile(
    r"(.* )?(path|dir|directory|folder|file|filename|filepath|url|uri|logdir)( to .*)?"
)
_WHEN = re.compile(r"(.* )?(date|datetime|timestamp|(created|updated|started|finished) at)")
_DATE = re.compile(
    r"\d{4}[-/]\d\d?[-/]\d\d?.*|\d\d?[-./]\d\d?[-./]\d{4}.*|\d\d?/\d\d?/\d\d( .*)?"
    r"|20\d{6}[-_T]\d{4,6}.*|(\w{3},? )?(\d\d?[ -]MONTH[ -]\d\d|MONTH +\d\d?,? \d[\d:]{3}).*"
    "".replace("MONTH", "(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*")
)
_PATH = re.compile(
    r"(\.{0,2}/|~/|[A-Za-z]:[\\/]|[a-z][\w+.-]*:/)\S.*"
    r"|.*\.(pt|pth|ckpt|h5|pkl|joblib|keras|json|csv|txt|log|png|jpg|npy|npz|yaml|yml)"
)


def label_verdict(name: str, values: pd.Series, *, declared: bool = False) -> Verdict | None:
    """Why the column is a label, if it is. A tool has `declared` it a parameter."""
    cells = values.dropna()
    kind, distinct = type_of(cells), cells.nunique()
    phrase = " ".join(words_of(name))
    if name.casefold() == TRIAL:
        return _label("looks like an id")
    if distinct <= 1:
        return _label("constant" if distinct else "empty")
    if kind == "time" or (kind == "number" and _WHEN.fullmatch(phrase)):
        return _label("dates")
    if kind == "text":
        return _of_text(name, phrase, cells, distinct)
    if kind == "number":
        return _of_numbers("" if declared else phrase or "no", finite_numbers(cells), distinct)
    return None


def _label(why: str, *, doubtful: bool = False) -> Verdict:
    return Verdict("label", why, doubtful)


def _of_numbers(phrase: str, numbers: np.ndarray, distinct: int) -> Verdict | None:
    if phrase.endswith(("start time", "end time")) and numbers[0] > 1e9:  # seconds since 1970
        return _label("dates")
    if not (numbers % 1 == 0).all():
        return None
    unique = distinct == len(numbers)
    counts_rows = unique and numbers[0] in (0, 1) and (np.diff(numbers) == 1).all()
    dense = np.nanmin(numbers) in (0, 1) and np.ptp(numbers) < 2 * distinct
    # An octane index and a standard deviation may be whole numbers too.
    loose = phrase in ("std", "order", "runs") or phrase.endswith(" index")
    named = _ID.fullmatch(phrase) and (not loose or dense or phrase.endswith(_INDEXES))
    if (counts_rows and len(numbers) >= 50) or (unique and named) or _RUN_ID.fullmatch(phrase):
        return _label("looks like an id")
    if counts_rows and phrase in ("iteration", "iter") and len(numbers) >= 5:
        return _label("counts the rows", doubtful=True)
    if dense and _REPEAT.fullmatch(phrase):
        return _label("numbers the repeats")
    return None


def _of_text(name: str, phrase: str, cells: pd.Series, distinct: int) -> Verdict | None:
    probe, varied = cells.iloc[:_PROBE], distinct > len(cells) / 2
    if all(map(_DATE.fullmatch, probe)):
        return _label("dates")
    chosen = has_word(name, known.SETTINGS) and not phrase.endswith(("dir", "status"))
    if distinct == len(cells) and (len(cells) > 12 or _ID.fullmatch(phrase) or phrase == "name"):
        return _label("different in every row")
    if _NOTE.fullmatch(phrase) or (varied and probe.str.count(" ").mean() >= _PROSE_SPACES):
        return _label("free text")
    states = {cell.casefold() for cell in probe}
    if phrase.endswith("status") or (len(states) > 1 and states <= known.STATES):
        return _label("says how a run ended")
    if _RUN_ID.fullmatch(phrase) or _HASH.fullmatch(phrase):
        return _label("looks like an id", doubtful=phrase == "experiment" and not varied)
    if _NAME.fullmatch(phrase) or (varied and phrase in ("name", "label", "title", "id", "sample")):
        return _label("names the runs", doubtful=not varied)
    if _WHO.fullmatch(phrase):
        return _label("says who or what ran it", doubtful=phrase == "operator")
    if (_PLACE.fullmatch(phrase) or all(map(_PATH.fullmatch, probe))) and (varied or not chosen):
        return _label("paths of files", doubtful=not varied)
    if varied and all(cell.startswith("{") for cell in probe):
        return _label("holds several values in each cell")
    crowded = distinct > MOST_LEVELS or (distinct > 20 and varied)
    return _label("too many different values") if crowded else None


def is_unnamed_index(name: str, table: pd.DataFrame) -> bool:
    """As pandas and R write one. In a table with no header, the first column is like any other."""
    if name != "column_1" or name != table.columns[0] or "column_2" in table:
        return False
    kind = table[name].dtype.kind
    return table.shape[1] > 1 and (kind == "i" or (kind != "f" and table[name].is_unique))


def is_ranking(name: str, values: pd.Series) -> bool:
    """Places in a league, as against the rank of a matrix, which has a few repeated levels."""
    words = words_of(name)
    if type_of(values) != "number" or not words or words[0] not in ("rank", "ranking", "place"):
        return False
    cells = values.dropna()
    places = cells.eq(cells.rank(method="min")).all() or cells.eq(cells.rank(method="dense")).all()
    return bool(places and cells.nunique() > len(cells) / 2)


def numbers_the_rows(name: str, values: pd.Series) -> bool:
    """Text such as S01, S02 or base_v2, each once, under a name that suggests no setting."""
    if type_of(values) != "text" or len(values) < 4 or not values.is_unique:
        return False
    coded = values.iloc[:_PROBE].str.contains(r"\d$|_", na=False).mean() > 0.7
    return bool(coded) and not has_word(name, known.SETTINGS)
