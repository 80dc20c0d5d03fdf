"""All parameters and constraints together.

A configuration is a row of codes, one for each axis. The methods work on its image in the unit
cube, where a number takes one column and a category takes one for each level.
"""

import math
from dataclasses import dataclass
from graphlib import TopologicalSorter

import numpy as np

from gapminer.compute.arrays import Array, row_keys
from gapminer.compute.lazy import cached_property
from gapminer.compute.space.axis import Axis
from gapminer.compute.space.expression import Expression
from gapminer.compute.space.links import Link
from gapminer.compute.space.recipe import Recipe, recipe_of


@dataclass(frozen=True)
class Space:
    axes: tuple[Axis, ...]
    constraints: tuple[Expression, ...] = ()
    conditions: tuple[tuple[str, Expression], ...] = ()  # for parameters that do not always apply
    links: tuple[Link, ...] = ()  # for parameters that follow another's level

    @cached_property
    def names(self) -> list[str]:
        return [axis.name for axis in self.axes]

    @cached_property
    def positions(self) -> dict[str, int]:
        return {axis.name: index for index, axis in enumerate(self.axes)}

    @cached_property
    def _nested(self) -> list[tuple[str, Expression]]:
        """The conditions, each after those of the parameters that it names."""
        rules = dict(self.conditions)
        order = TopologicalSorter({name: rule.columns for name, rule in rules.items()})
        return [(name, rules[name]) for name in order.static_order() if name in rules]

    @cached_property
    def offsets(self) -> Array:
        """Each axis's first column in the unit cube, and at the end the cube's dimension."""
        return np.cumsum([0, *(axis.width for axis in self.axes)])

    @cached_property
    def followers(self) -> frozenset[int]:
        return frozenset(index for link in self.links for index in link.followers)

    @cached_property
    def _leaders(self) -> dict[int, Axis | None]:
        """Each with just the levels at which its followers are allowed, or None without any."""
        leaders = {}
        for link in self.links:
            axis, group = self.axes[link.leader], {link.leader, *link.followers}
            levels = axis.options() if axis.is_listed else link.levels
            codes = np.full((len(levels), len(self.axes)), np.nan)
            codes[:, link.leader] = levels
            codes[:, link.followers] = link.expected(codes)
            fine = np.ones(len(levels), bool)
            for index in link.followers:
                fine &= self.axes[index].allows(codes[:, index]) | np.isnan(codes[:, index])
            for rule in self.constraints if axis.name not in dict(self.conditions) else ():
                if all(self.positions[name] in group for name in rule.columns):
                    fine &= rule.evaluate(self.columns(codes)) == 0
            leaders[link.leader] = axis.among(levels[fine])
        return leaders

    @property
    def stranded(self) -> list[str]:
        """The leaders that their followers leave no level."""
        return [self.names[index] for index, axis in self._leaders.items() if axis is None]

    @cached_property
    def free(self) -> dict[int, Axis]:
        """By position, the axes along which a search chooses. The others follow."""
        return {
            index: self._leaders.get(index) or axis
            for index, axis in enumerate(self.axes)
            if index not in self.followers
        }

    @cached_property
    def recipe(self) -> Recipe | None:
        """The sums and counts of parameters that always apply, and lead or follow no other."""
        bound = {*self._leaders, *(self.positions[name] for name, _ in self.conditions)}
        return recipe_of({i: a for i, a in self.free.items() if i not in bound}, self.constraints)

    @property
    def count(self) -> float:
        """How many configurations the bounds allow, before constraints."""
        return math.prod(float(axis.count) for axis in self.free.values())

    @cached_property
    def box(self) -> tuple[Array, Array]:
        """The bounds in the unit cube. Categories and followers cannot slide, and get no width."""
        box = np.zeros((2, self.offsets[-1]))
        for index, axis in self.free.items():
            if axis.is_ordered:
                box[:, self.offsets[index]] = axis.to_unit(axis.bounds)
        return box[0], box[1]

    @property
    def middle(self) -> Array:
        """One row: the middle of every range, with the first level of every category."""
        return self.snap(np.array([[axis.middle for axis in self.axes]], float))

    def distances(self, codes: Array, centre: Array) -> Array:
        """From each row of `codes` to `centre` in the unit cube, without building their images."""
        squares = np.zeros(len(codes))
        for axis, values, own in zip(self.axes, codes.T, centre[:, None], strict=True):
            squares += axis.squared_distances(values, own)
        return np.sqrt(squares)

    def by_column(self, by_parameter: Array) -> Array:
        """(n, parameters) repeated for each column of the unit cube."""
        return np.repeat(by_parameter, np.diff(self.offsets), axis=1)

    def slide(self, unit: Array, step: Array) -> Array:
        """`unit + step`, kept in the box and with the same categories."""
        lower, upper = self.box
        return np.where(lower < upper, np.clip(unit + step, lower, upper), unit)

    def encode(self, codes: Array) -> Array:
        """(n, parameters) to (n, d). A missing number goes to the middle, a level to none."""
        unit = np.zeros((len(codes), self.offsets[-1]))
        for axis, column, values in zip(self.axes, self.offsets, codes.T, strict=False):
            axis.encode(values, unit[:, column : column + axis.width])
        return unit

    def decode(self, unit: Array) -> Array:
        """(n, d) to codes, which `snap` then rounds."""
        codes = np.empty((len(unit), len(self.axes)))
        for index, (axis, column) in enumerate(zip(self.axes, self.offsets, strict=False)):
            codes[:, index] = axis.decode(unit[:, column : column + axis.width])
        return codes

    def snap(self, codes: Array) -> Array:
        return self.completed([axis.snap(codes[:, index]) for index, axis in self.free.items()])

    def sample(self, count: int, rng: np.random.Generator) -> Array:
        """Within the bounds, whatever the constraints."""
        return self.completed([axis.sample(count, rng) for axis in self.free.values()])

    def completed(self, chosen: list[Array]) -> Array:
        """(n, parameters) from (n,) codes for each free axis."""
        codes = np.empty((len(chosen[0]), len(self.axes)))
        for index, values in zip(self.free, chosen, strict=True):
            codes[:, index] = values
        for link in self.links:
            codes[:, link.followers] = link.expected(codes)
        return codes

    def expected(self, codes: Array) -> Array:
        """(n, parameters): the codes that the leaders' levels fix, and NaN for all others."""
        result = np.full(codes.shape, np.nan)
        for link in self.links:
            result[:, link.followers] = link.expected(codes)
        return result

    def filled(self, codes: Array) -> Array:
        """`codes` with the followers that were left empty."""
        return np.where(np.isnan(codes), self.expected(codes), codes) if self.links else codes

    def keys(self, codes: Array) -> Array:
        """One value a row, equal where configurations are the same after rounding."""
        return row_keys(
            np.column_stack([a.rounded(c) for a, c in zip(self.axes, codes.T, strict=True)])
        )

    def columns(self, codes: Array) -> dict[str, Array]:
        return {a.name: a.values(c) for a, c in zip(self.axes, codes.T, strict=True)}

    def applies(self, codes: Array) -> Array:
        """Whether each parameter applies to each row: (n, parameters)."""
        result = np.ones(codes.shape, bool)
        columns = self.columns(codes) if self.conditions else {}
        for name, rule in self._nested:
            holds = rule.evaluate(columns) == 0
            result[:, self.positions[name]] = holds & self._all(result, rule)
        return result

    def _all(self, applies: Array, rule: Expression) -> Array:
        return np.all(applies[:, [self.positions[name] for name in rule.columns]], axis=1)

    def applied(self, codes: Array) -> Array:
        """`codes` without the values that do not apply."""
        return np.where(self.applies(codes), codes, np.nan) if self.conditions else codes

    def violations(self, codes: Array) -> Array:
        """(n, constraints): zero where a constraint holds, infinite where it is undefined."""
        columns, applies = self.columns(codes), self.applies(codes)
        result = np.zeros((len(codes), len(self.constraints)))
        for index, constraint in enumerate(self.constraints):
            result[:, index] = constraint.evaluate(columns)
            if self.conditions:  # A rule on a parameter that does not apply has nothing to say.
                result[~self._all(applies, constraint), index] = 0
        return np.where(np.isnan(result), np.inf, result)

    def feasible(self, codes: Array) -> Array:
        return (np.count_nonzero(self.violations(codes), axis=1) == 0) & (not self.stranded)

    def allows(self, codes: Array) -> Array:
        """Whether each row is within the bounds, meets the constraints and follows its levels."""
        inside = np.array([axis.allows(c) for axis, c in zip(self.axes, codes.T, strict=True)])
        for link in self.links:
            own, expected = codes[:, link.followers].T, link.expected(codes).T
            inside[link.followers] = np.isnan(expected) | inside[link.followers] & (own == expected)
        return np.all(inside | ~self.applies(codes).T, axis=0) & self.feasible(codes)
