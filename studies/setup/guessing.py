"""First guesses at what each column is. The user can overrule every one."""

import re

import numpy as np
import pandas as pd

from gapminer.compute.space.axis import Kind
from gapminer.studies.setup.trackers import Runs
from gapminer.studies.state.cells import finite_numbers, type_of
from gapminer.studies.state.settings import TRIAL, Column, Role

MOST_LEVELS = 100
_PROSE_SPACES = 3
_ID_NAME = re.compile(
    r"(.*[\W_])?(id|uid|uuid|index|idx)|run|row|no\.?|nr\.?|number|#|sample|experiment|unnamed.*",
    re.IGNORECASE,
)
_DATE = re.compile(
    r"\d{4}[-/]\d\d?[-/]\d\d?.*|\d\d?[-./]\d\d?[-./]\d{4}.*|\d\d?/\d\d?/\d\d( .*)?"
    r"|(\d\d?[ -]MONTH[ -]\d\d|MONTH \d\d?,? \d{4}).*".replace(
        "MONTH", "(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*"
    )
)
_DATE_NAME = re.compile(r"(.*[\W_])?(date|datetime|timestamp)", re.IGNORECASE)
_OUTCOME_NAME = re.compile(
    r"(.*[\W_])?(throughput|loss|accuracy|acc|error|score|yield|cost|price|quality|reward|result"
    r"|outcome|objective|target|performance|runtime|toughness|strength|rmse|auc|ppl"
    r"|mse|mae|(r2|f1).score|recall|perplexity)([\W_].*)?"
    r"|(train|val|valid|test|eval).(f1|r2)|latency|y\d?|.+[+-]",
    re.IGNORECASE,
)


def first_columns(runs: Runs, *, guess_outcomes: bool = False) -> list[Column]:
    """The role that each column starts with. A tracker's export has its outcomes guessed anyway."""
    table, typical, columns = runs.reading.table, runs.typical, []
    for name in table:
        column, role = infer_column(name, typical[name]), runs.roles.get(name)
        update: dict[str, str] = {"unit": runs.reading.units.get(name, "")}
        if role == "bookkeeping" or (role == "outcome" and column.type != "number"):
            update |= {"role": "label", "why": f"a record of {runs.tool}"}
        elif role == "outcome":
            update |= {"role": "outcome", "why": ""}
        elif column.role == "parameter" and _is_unnamed_index(name, table):
            update |= {"role": "label", "why": "an unnamed index"}
        columns.append(column.model_copy(update=update))
    if (guess_outcomes or runs.tool) and "outcome" not in runs.roles.values():
        likely = likely_outcomes([c for c in columns if c.name not in runs.roles])
        guessed = {"role": "outcome"}
        columns = [c.model_copy(update=guessed) if c.name in likely else c for c in columns]
    return columns


def _is_unnamed_index(name: str, table: pd.DataFrame) -> bool:
    """As pandas and R write one. In a table with no header, the first column is like any other."""
    if name != "column_1" or name != table.columns[0] or "column_2" in table:
        return False
    kind = table[name].dtype.kind
    return table.shape[1] > 1 and (kind == "i" or (kind != "f" and table[name].is_unique))


def infer_column(name: str, values: pd.Series) -> Column:
    why = _why_not_a_parameter(name, values.dropna())
    role: Role = "label" if why else "parameter"
    return Column(name=name, type=type_of(values), role=role, why=why)


def _why_not_a_parameter(name: str, known: pd.Series) -> str:
    kind, distinct = type_of(known), known.nunique()
    if name.casefold() == TRIAL:
        return "looks like an id"
    if distinct <= 1:
        return "constant" if distinct else "empty"
    if kind == "number" and _DATE_NAME.fullmatch(name):
        return "dates"
    if kind == "time" or (kind == "text" and all(map(_DATE.fullmatch, known.iloc[:50]))):
        return "dates"
    unique = distinct == len(known)
    if kind == "text":
        if unique and (len(known) > 12 or _ID_NAME.fullmatch(name)):
            return "different in every row"
        if distinct > len(known) / 2 and known.iloc[:50].str.count(" ").mean() >= _PROSE_SPACES:
            return "free text"
        crowded = distinct > MOST_LEVELS or (distinct > 20 and distinct > len(known) / 2)
        return "too many different values" if crowded else ""
    if kind == "number" and unique:
        numbers = finite_numbers(known)
        counts_rows = len(known) >= 50 and numbers[0] in (0, 1) and (np.diff(numbers) == 1).all()
        if counts_rows or (_ID_NAME.fullmatch(name) and (numbers % 1 == 0).all()):
            return "looks like an id"
    return ""


def infer_kind(values: pd.Series) -> Kind:
    if type_of(values) != "number":
        return "categorical"
    numbers = finite_numbers(values)
    known = numbers[~np.isnan(numbers)]
    distinct = np.sort(pd.unique(known))
    count = len(distinct)
    if not count:
        return "continuous"
    # A few round floats, such as 0.0 and 1.0, are no proof that only whole numbers are allowed.
    whole = (distinct % 1 == 0).all() and (values.dtype.kind in "iu" or len(known) >= 8)
    if whole and count > 2 and np.diff(distinct).min() == 1 and count > 0.6 * np.ptp(distinct):
        return "integer"
    doubles = count >= 4 and distinct[0] > 0 and (np.log2(distinct) % 1 == 0).all()
    repeats = len(known) / count
    if doubles or (count <= 12 and repeats > 2) or (count <= 30 and repeats >= 20):
        return "set"
    if spans_magnitudes(known):
        return "log-integer" if whole else "log"
    return "integer" if whole else "continuous"


def spans_magnitudes(known: np.ndarray) -> bool:
    """Whether a log axis would spread the values much better than a linear one."""
    if len(known) < 4 or not 0 < 30 * known.min() <= known.max():
        return False
    low, middle, high = known.min(), np.median(known), known.max()
    linear = (middle - low) / (high - low)
    logarithmic = np.log(middle / low) / np.log(high / low)
    return bool(linear < 0.2 and abs(logarithmic - 0.5) < abs(linear - 0.5))


def likely_outcomes(columns: list[Column]) -> list[str]:
    """The number columns whose names sound like results, provided that others are left to vary."""
    parameters = [column for column in columns if column.role == "parameter"]
    found = [c.name for c in parameters if c.type == "number" and _OUTCOME_NAME.fullmatch(c.name)]
    return found if len(found) < len(parameters) else []
