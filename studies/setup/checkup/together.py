"""Settings that always moved together, so that their effects cannot be told apart."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from gapminer.studies.setup.checkup.finding import (
    Answer,
    Finding,
    dismissal,
    key_of,
    tied_columns,
)
from gapminer.studies.setup.checkup.ranks import LEAST_ROWS, Ranks, correlations
from gapminer.studies.state.measured import Measured

_IN_STEP = 0.99  # Spearman's correlation
_MOST_LEVELS = 20


def moved_together(measured: Measured, ranks: Ranks) -> Iterator[Finding]:
    settings = measured.settings
    if len(ranks.positions) < 2:
        return
    told: set[str] = set()
    for a, b in sorted({*_in_step(ranks), *_level_for_level(measured, ranks)}):
        pair = first, second = ranks.axes[a].name, ranks.axes[b].name
        if second in told or _is_explained(measured, {*pair}):
            continue
        told.add(second)
        if (key := key_of(settings, "together", pair)) in settings.dismissed:
            continue
        tied = tied_columns(measured)
        answers = [
            Answer(f"Vary only {kept}", {"labels": [dropped]})
            for kept, dropped in (pair, pair[::-1])
            if dropped not in tied
        ]
        yield Finding(
            "together",
            f"{first!r} and {second!r} always moved together, so their effects cannot be told "
            "apart; can you set one without the other?",
            pair,
            (*answers, dismissal("Vary both", key)),
        )


def _in_step(ranks: Ranks) -> Iterator[tuple[int, int]]:
    graded = [
        axis.is_ordered and count > 3
        for axis, count in zip(ranks.axes, ranks.distinct, strict=True)
    ]
    if sum(graded) > 1:
        close = np.abs(correlations(ranks.of_settings, ranks.of_settings)) >= _IN_STEP
        yield from map(tuple, np.argwhere(np.triu(close, 1) & np.outer(graded, graded)).tolist())


def _level_for_level(measured: Measured, ranks: Ranks) -> Iterator[tuple[int, int]]:
    """Two columns that part the rows in the same way, into groups that are no single rows."""
    alike: dict[bytes, list[int]] = {}
    for index, codes in enumerate(ranks.codes.T):
        if ranks.distinct[index] > 1:
            alike.setdefault(pd.factorize(codes)[0].tobytes(), []).append(index)
    for first, *others in (group for group in alike.values() if len(group) > 1):
        # A sample may have missed the rows in which they differ.
        levels = pd.factorize(measured.rows[ranks.axes[first].name])[0]
        sizes = np.sort(np.bincount(levels[levels >= 0]))
        if sizes.sum() >= max(LEAST_ROWS, 2 * len(sizes)) and sizes[:-1].sum() >= 3:
            for other in others:
                same = np.array_equal(
                    levels, pd.factorize(measured.rows[ranks.axes[other].name])[0]
                )
                if same and _may_be_tied(ranks, first, other):
                    yield first, other


def _may_be_tied(ranks: Ranks, a: int, b: int) -> bool:
    """Runs that were drawn at random and logged at each epoch share all their levels too."""
    if not (ranks.axes[a].is_ordered and ranks.axes[b].is_ordered):
        return ranks.distinct[a] <= _MOST_LEVELS
    pairs = np.unique(ranks.codes[:, [a, b]], axis=0)
    steps = np.diff(pairs[~np.isnan(pairs).any(axis=1), 1])
    return bool((steps > 0).all() or (steps < 0).all())


def _is_explained(measured: Measured, pair: set[str]) -> bool:
    """Whether a rule already holds the two together."""
    follows = measured.settings.follows
    rules = [{*rule.columns} for rule in measured.formulas.constraints]
    rules += [{name, *rule.columns} for name, rule in measured.formulas.conditions.items()]
    return bool(pair & follows.keys()) or any(pair <= columns for columns in rules)
