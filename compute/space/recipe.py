"""A space's sums and counts, in the form in which a configuration can be built to meet them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.space.axis import Axis
from gapminer.compute.space.expression import Expression
from gapminer.compute.space.linear import Comparison, Term, comparisons

_STRICT = 4e-9  # of a total: just past the tolerance of a comparison


@dataclass(frozen=True, eq=False)
class Sum:
    text: str
    weights: dict[int, float]  # by position among the space's axes
    low: float
    high: float
    size: float  # how large its terms can be together


@dataclass(frozen=True, eq=False)
class Switch:
    """A counted condition on one parameter, such as `a > 0`."""

    index: int
    axis: Axis
    condition: Expression
    on: Array  # ascending codes at which it holds, with the ends of every such stretch
    off: Array

    def holds(self, codes: Array) -> Array:
        """(n,) for this parameter's (n,) codes."""
        return self.condition.evaluate({self.axis.name: self.axis.values(codes)}) == 0


@dataclass(frozen=True, eq=False)
class Count:
    text: str
    switches: tuple[Switch, ...]
    least: int
    most: int

    def states(self, codes: Array) -> Array:
        """(n, switches) for (n, parameters)."""
        return np.column_stack([each.holds(codes[:, each.index]) for each in self.switches])


@dataclass(frozen=True, eq=False)
class Recipe:
    axes: Mapping[int, Axis]  # those that the rules name
    sums: tuple[Sum, ...]
    counts: tuple[Count, ...]


def recipe_of(axes: Mapping[int, Axis], constraints: Iterable[Expression]) -> Recipe | None:
    """Of the rules on `axes` alone. None where sliding along their slopes is enough."""
    places = {axis.name: index for index, axis in axes.items()}
    sums, counts = [], []
    for rule in constraints:
        for found in comparisons(rule) if places.keys() >= {*rule.columns} else ():
            if found.operator == "!=":
                continue
            weights = {places[t]: w for t, w in found.weights.items() if isinstance(t, str)}
            if len(weights) == len(found.weights) and all(axes[i].is_ordered for i in weights):
                sums.append(_sum(rule.text, found, weights, axes))
            elif not weights and (count := _count(rule.text, found, axes, places)):
                counts.append(count)
    summed = [(each, axes[index]) for each in sums for index in each.weights]
    if not counts and not any(
        axis.has_step or (each.low == each.high and 1 < axis.count < math.inf)
        for each, axis in summed
    ):
        return None
    named = {index for each in sums for index in each.weights}
    named |= {switch.index for each in counts for switch in each.switches}
    return Recipe({index: axes[index] for index in sorted(named)}, tuple(sums), _joined(counts))


def _ends(found: Comparison, margin: float) -> tuple[float, float]:
    margin *= found.operator in ("<", ">")
    return (
        -math.inf if "<" in found.operator else found.total + margin,
        math.inf if ">" in found.operator else found.total - margin,
    )


def _sum(text: str, found: Comparison, weights: dict[int, float], axes: Mapping[int, Axis]) -> Sum:
    size = sum(abs(weight) * np.abs(axes[i].bounds).max() for i, weight in weights.items()) or 1.0
    return Sum(text, weights, *_ends(found, max(_STRICT * abs(found.total), 1e-11 * size)), size)


def _count(
    text: str, found: Comparison, axes: Mapping[int, Axis], places: Mapping[str, int]
) -> Count | None:
    weight, *others = set(found.weights.values())
    conditions = [t for t in found.weights if isinstance(t, Expression) and len(t.columns) == 1]
    if others or len(conditions) < len(found.weights):
        return None
    switches = []
    for condition in conditions:
        index = places[condition.columns[0]]
        if (probes := _probes(axes[index], condition)) is None:
            return None
        holds = Switch(index, axes[index], condition, probes, probes).holds(probes)
        switches.append(Switch(index, axes[index], condition, probes[holds], probes[~holds]))
    ends = np.sort(np.array(_ends(found, 1e-6)) / weight).clip(-1, len(switches) + 1)
    least, most = math.ceil(ends[0] - 1e-9), math.floor(ends[1] + 1e-9)
    return Count(text, tuple(switches), max(least, 0), min(most, len(switches)))


def _probes(axis: Axis, condition: Expression) -> Array | None:
    """Allowed codes on both sides of each place where the condition may change."""
    if axis.is_listed:
        return axis.options()
    found = comparisons(condition)
    compared = sum(step[0] == "column" for step in condition.steps)
    if len(found) != compared or any(each.weights.keys() != {axis.name} for each in found):
        return None
    edges = axis.snap_finely(np.array([each.total / each.weights[axis.name] for each in found]))
    beside = [axis.next_value(edges, side) for side in (-1, 1) if axis.count > 1]
    return np.unique(np.concatenate([axis.bounds, edges, axis.snap(edges), *beside]))


def _joined(counts: list[Count]) -> tuple[Count, ...]:
    """A least and a most on the same conditions are one rule."""
    by_terms: dict[frozenset[Term], Count] = {}
    for count in counts:
        key = frozenset[Term](switch.condition for switch in count.switches)
        old = by_terms.get(key, count)
        text = count.text if old.text == count.text else f"{old.text} and {count.text}"
        least, most = max(old.least, count.least), min(old.most, count.most)
        by_terms[key] = Count(text, count.switches, least, most)
    return tuple(by_terms.values())
