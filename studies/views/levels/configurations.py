"""Under the focus: the best configurations that were tried, and combinations that were not."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.errors import GapMinerError
from gapminer.compute.levels import combinations
from gapminer.compute.levels.advice import typical_miss
from gapminer.compute.levels.combinations import Combination, Coverage
from gapminer.compute.levels.figures import Figures
from gapminer.studies.search.focus_space import narrowed
from gapminer.studies.state.cells import rows_of
from gapminer.studies.state.focus import Focus
from gapminer.studies.storage.cache import Recent
from gapminer.studies.storage.records import Value
from gapminer.studies.views.levels.state import Group, LevelsState

LISTED = 10
_MOST_CHECKED = 300  # against the bounds and constraints
_PAIRED_PARAMETERS = 20
_SAMPLES = 100
_NUMBERS: Recent[Array] = Recent(3)


@dataclass(frozen=True)
class Configuration:
    cells: dict[str, Value]
    figures: Figures  # of its repeats


@dataclass(frozen=True)
class Untried:
    labels: dict[str, str]  # by parameter
    focus: Focus


@dataclass(frozen=True)
class Gaps:
    tried: int
    possible: int
    listed: list[Untried]


def best_of(state: LevelsState) -> list[Configuration]:
    """Rows that differ only in parameters that are switched off count as repeats."""
    measured, index = state.snapshot.measured, state.explorer.index
    names = [name for name in measured.space.names if state.is_on(name) and name != state.target]

    def number() -> Array:
        columns = [measured.codes[:, measured.space.positions[name]] for name in names]
        return combinations.group_numbers(columns, len(measured.rows))[index.order]

    ranks = state.filtered.selection.ranks
    if measured.formulas.constraints:
        ranks = ranks[measured.feasible[index.order[ranks]]]
    if not len(ranks) or not names:
        return []
    groups, values = _NUMBERS.get((state.key, *names), number)[ranks], index.values[ranks]
    members = [
        np.flatnonzero(groups == group)
        for group in combinations.best_groups(groups, values, state.aim, LISTED, state.goal)
    ]
    firsts = measured.rows.iloc[[index.order[ranks[each[0]]] for each in members]]
    return [
        Configuration(cells, Figures.of(values[each]))
        for cells, each in zip(rows_of(firsts[names]), members, strict=True)
    ]


def _promise(state: LevelsState, group: Group) -> Array:
    """How far each kept level is ahead of all that is kept. NaN for those that cannot be set."""
    whole, figures = state.whole, group.bars
    if state.aim == "stable":
        leads = whole.std - np.array([each.std for each in figures])
    elif state.aim == "nearest" and state.goal:
        means, deviations = np.array([(each.mean, each.std) for each in (whole, *figures)]).T
        misses = typical_miss(state.goal, means, deviations)
        leads = misses[0] - misses[1:]
    else:
        leads = np.array([each.mean for each in figures]) - whole.mean
        leads *= 1 if state.aim == "highest" else -1
    settable = [level.kind in ("value", "bin") for level in group.column.levels]
    return np.where(group.kept & settable, np.nan_to_num(leads), np.nan)


def _tried_codes(state: LevelsState, groups: Sequence[Group]) -> list[Array]:
    """Every row at the kept levels, with a target or without, and every trial that failed."""
    failed = [
        codes
        for trial in state.snapshot.with_status("failed")
        if None not in (codes := [g.column.code_of(trial.cells.get(g.column.name)) for g in groups])
    ]
    columns = [
        np.concatenate(
            [g.column.codes, np.array([each[i] for each in failed], g.column.codes.dtype)]
        )
        for i, g in enumerate(groups)
    ]
    passing = [g.kept[codes] for g, codes in zip(groups, columns, strict=True) if not g.kept.all()]
    if not passing:
        return columns
    rows = np.flatnonzero(np.logical_and.reduce(passing))
    return [codes.take(rows) for codes in columns]


def _can_be_proposed(state: LevelsState, focus: Focus, names: Sequence[str]) -> bool:
    try:
        space = narrowed(state.snapshot.measured.space, focus)
    except GapMinerError:
        return False
    if not (space.constraints or space.conditions or space.links):
        return True
    rng = np.random.default_rng(0)
    codes = space.sample(_SAMPLES, rng)
    applies = space.applies(codes)[:, [space.positions[name] for name in names]].all(axis=1)
    return bool((applies & space.feasible(codes)).any())


def _untried(
    state: LevelsState, groups: Sequence[Group], found: Iterator[Combination]
) -> list[Untried]:
    listed: list[Untried] = []
    said: list[set[tuple[int, int]]] = []
    for combination in islice(found, _MOST_CHECKED):
        if any(earlier <= set(combination) for earlier in said):
            continue
        chosen = [(groups[g].column, groups[g].column.levels[level]) for g, level in combination]
        parts: dict[str, Any] = state.focus.without([c.name for c, _ in chosen]).model_dump()
        for column, level in chosen:
            parts[column.part][column.name] = level.members
        if _can_be_proposed(state, focus := Focus.of(parts), [c.name for c, _ in chosen]):
            said.append(set(combination))
            listed.append(Untried({column.name: level.label for column, level in chosen}, focus))
        if len(listed) == LISTED:
            break
    return listed


def gaps_of(state: LevelsState) -> Gaps:
    """Pairs of levels come first, since each stands for many whole combinations."""
    groups = [group for group in state.groups if group.bars]
    promise = [_promise(state, group) for group in groups]
    # A parameter that is kept at "missing" alone has nothing to add to a combination.
    used = [i for i, g in enumerate(groups) if np.isfinite(promise[i]).any() or not g.kept.any()]
    if not used:
        return Gaps(0, 0, [])
    codes = [column for i, column in enumerate(_tried_codes(state, groups)) if i in used]
    groups, promise = [groups[i] for i in used], [promise[i] for i in used]
    strongest = np.argsort([-group.effect for group in groups], kind="stable")[:_PAIRED_PARAMETERS]
    paired = [p if i in strongest else np.full_like(p, np.nan) for i, p in enumerate(promise)]
    coverage = Coverage(codes, promise)
    pairs = islice(combinations.untried_pairs(codes, paired), _MOST_CHECKED // 2)
    listed = _untried(state, groups, chain(pairs, coverage.untried()))
    return Gaps(coverage.tried, coverage.possible, listed)
