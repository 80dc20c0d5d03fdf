"""A result that stands among the settings, where it would be "set" to whatever is best.

One setting may really decide a result, so following it closely is not enough.
"""

import re
from collections.abc import Iterator

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.studies.setup.checkup.finding import (
    MOST_COLUMNS,
    Answer,
    Finding,
    dismissal,
    key_of,
    tied_columns,
)
from gapminer.studies.setup.checkup.ranks import LEAST_ROWS, Ranks, correlations, ranked
from gapminer.studies.setup.guessing.names import name_evidence
from gapminer.studies.state.cells import finite_numbers
from gapminer.studies.state.measured import Measured

_CLOSE, _SAME = 0.95, 0.9999  # Spearman's correlation
_MOST_LEVELS = 12
_VARIABLE = re.compile(r"[a-z]_?\d*", re.I)  # such as x1


def leaks(measured: Measured, ranks: Ranks) -> Iterator[Finding]:
    settings = measured.settings
    outcomes = [n for n in measured.awaited_outcomes if settings.column(n).type == "number"]
    if not (outcomes := outcomes[:MOST_COLUMNS]) or len(ranks.positions) < LEAST_ROWS:
        return
    results = [ranked(finite_numbers(measured.rows[n].iloc[ranks.positions])) for n in outcomes]
    closeness = np.abs(correlations(ranks.of_settings, np.column_stack(results)))
    for index in np.flatnonzero(closeness.max(axis=1) >= _CLOSE).tolist():
        axis, outcome = ranks.axes[index], outcomes[closeness[index].argmax()]
        column, key = settings.column(axis.name), key_of(settings, "leak", [axis.name])
        bounded = (column.low, column.high, column.values) != (None, None, None)
        if bounded or not axis.is_ordered or ranks.distinct[index] < LEAST_ROWS:
            continue
        if key in settings.dismissed or axis.name in tied_columns(measured):
            continue
        # A bare y is a result beside y2, but just a coordinate beside one that has a real name.
        coordinate = _VARIABLE.fullmatch(axis.name) and not _VARIABLE.fullmatch(outcome)
        named = 0 if coordinate else name_evidence(axis.name)
        # Among several results, one is often a setting's plain function, as a cost is.
        copy = closeness[index].max() >= _SAME and named == 0 and len(outcomes) == 1
        if (
            named > 0
            or (copy and not _VARIABLE.fullmatch(axis.name))
            or _follows_the_others(ranks, index)
        ):
            yield Finding(
                "leak",
                f"{axis.name!r} is varied as a setting, but follows {outcome!r} almost exactly; "
                "is it a result too?",
                (axis.name, outcome),
                (Answer("I measure it", {"outcomes": [axis.name]}), dismissal("I set it", key)),
                serious=True,
            )


def _follows_the_others(ranks: Ranks, index: int) -> bool:
    """Whether a quadratic in each other setting predicts it, as it could no free choice."""
    rows = ~np.isnan(ranks.of_settings[:, index])
    table = ranks.of_settings[rows] / len(rows) - 0.5
    own, terms = table[:, index], [np.ones(len(table))]
    twins = np.abs(correlations(table, own[:, None]))[:, 0] >= _CLOSE
    for other in np.flatnonzero(~twins):
        terms += _terms(np.nan_to_num(table[:, other]), ranks.axes[other].is_ordered)
    if (spare := len(own) - len(terms)) < 4:
        return False
    design = np.column_stack(terms)
    errors = own - design @ np.linalg.lstsq(design, own)[0]
    # The second bound is well above what chance gives when few rows are to spare.
    return bool(1 - errors @ errors / spare / own.var(ddof=1) >= max(0.4, 2 / spare**0.5))


def _terms(values: Array, ordered: bool) -> list[Array]:
    levels = np.unique(values)
    if ordered and len(levels) > 2:
        return [values, values**2]
    return [1.0 * (values == level) for level in levels[1:_MOST_LEVELS]]
