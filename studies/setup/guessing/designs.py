"""Designed experiments: which columns make the design, and whether its levels stand for ranges."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import takewhile

import numpy as np
import pandas as pd

from gapminer.studies.setup.guessing import words as known
from gapminer.studies.setup.guessing.names import has_word, is_computing
from gapminer.studies.setup.guessing.values import Look
from gapminer.studies.state.cells import type_of
from gapminer.studies.tables.units import unit_in_name

_MOST_FACTORS = 40
_MOST_LEVELS = 5  # of a central composite design
_MOST_RUNS = 150  # A larger grid is a catalogue to choose from.


@dataclass(frozen=True)
class Design:
    factors: tuple[str, ...] = ()
    complete: bool = False  # It holds nearly every combination of its levels.


def design_of(table: pd.DataFrame, looks: Mapping[str, Look]) -> Design:
    """Columns of few levels that are crossed too evenly to be chance, and tell the rows apart."""

    def has_levels(name: str) -> bool:
        look = looks[name]
        return 1 < look.distinct <= look.rows * 0.56 and look.rows == len(table)

    leading = [*takewhile(has_levels, looks)]
    shorter = (leading[:count] for count in range(len(leading), max(1, len(leading) - 6), -1))
    for names in (*shorter, [name for name in looks if has_levels(name) and looks[name].chosen]):
        if 1 < len(names) <= _MOST_FACTORS and (design := _crossed(table[names])):
            return design
    return Design()


def _crossed(factors: pd.DataFrame) -> Design | None:
    codes = np.column_stack([pd.factorize(cells, sort=True)[0] for _, cells in factors.items()])
    counts = np.unique(codes, axis=0, return_counts=True)[1]
    rows, points = len(codes), len(counts)
    if rows < 6 or (points < rows / 2 and (points < 8 or counts.min() < counts.max())):
        return None
    share = points / math.prod((codes.max(axis=0) + 1).tolist())
    complete = share >= 0.8 and np.mean(counts == np.median(counts)) >= 0.85
    orthogonal = np.abs(np.corrcoef(codes.T) - np.eye(codes.shape[1])).max() < 0.01
    mirrored = all((each == each[::-1]).all() for each in map(np.bincount, codes.T))
    return Design(tuple(factors), bool(complete)) if complete or (orthogonal and mirrored) else None


def ranged_factors(
    factors: pd.DataFrame, design: Design, units: Mapping[str, str], *, by_tool: bool
) -> list[str]:
    """The factors whose levels are samples of a range. `by_tool` if a program made the design."""
    levels = {
        name: np.sort(cells.dropna().unique().astype(float))
        for name, cells in factors.items()
        if type_of(cells) == "number"
    }
    physical = {
        name
        for name in levels
        if has_word(name, known.PHYSICAL) or units.get(name) or unit_in_name(name)
    }
    if not by_tool:
        coded = any(len(each) and each[0] == -each[-1] for each in levels.values())
        if not design.factors or len(factors) > _MOST_RUNS or is_computing(factors):
            return []
        if design.complete and not (physical or coded):
            return []
    return [
        name
        for name, each in levels.items()
        if (by_tool or (name in design.factors and len(each) <= _MOST_LEVELS))
        and _could_lie_between(name, each, name in physical)
    ]


def _could_lie_between(name: str, levels: np.ndarray, physical: bool) -> bool:
    if len(levels) < 2 or not np.isfinite(levels).all():
        return False
    if levels[0] > 0 and levels[-1] >= 100 * levels[0]:  # A linear range would hide the low end.
        return False
    if (levels % 1).any() or levels[0] < 0:
        return True
    if has_word(name, known.COUNTS) or levels.tolist() == [0, 1]:
        return False
    numbered = levels[0] <= 1 and (np.diff(levels) == 1).all()
    return physical or not (numbered or (np.log2(np.maximum(levels, 1)) % 1 == 0).all())
