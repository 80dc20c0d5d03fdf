"""The multi-output surrogate: what a configuration gives in outcomes, and in formulas of them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.goals import Goal
from gapminer.compute.space.expression import Expression
from gapminer.compute.space.space import Space
from gapminer.compute.surrogate.classes import with_chances
from gapminer.compute.surrogate.model import OutcomeModel

_NUDGE = 1e-6


@dataclass(frozen=True)
class Surrogate:
    """An independent model for each outcome, like BoTorch's `ModelList`.

    Parameters are known, so they carry no uncertainty. `codes` is (n, parameters) throughout.
    """

    space: Space
    models: Mapping[str, OutcomeModel]

    def covers(self, expression: Expression) -> bool:
        named = self.resolved(expression).columns
        return all(name in self.models or name in self.space.positions for name in named)

    def resolved(self, expression: Expression) -> Expression:
        """With the models of class labels in place of comparisons with them."""
        return with_chances(expression, self.models)

    def _modelled(self, expressions: Iterable[Expression]) -> dict[str, OutcomeModel]:
        named = {name for expression in expressions for name in expression.columns}
        return {name: model for name, model in self.models.items() if name in named}

    def mean_and_std(self, expression: Expression, codes: Array) -> tuple[Array, Array]:
        """Both (n,). Errors of several outcomes are combined to first order (the delta method)."""
        expression, unit = self.resolved(expression), self.space.encode(codes)
        columns, spreads = self.space.columns(codes), {}
        for name, model in self._modelled([expression]).items():
            columns[name], spreads[name] = model.mean_and_std(unit)
        mean, std = expression.evaluate(columns), np.zeros(len(codes))
        for name, spread in spreads.items():
            std = np.hypot(std, _slope(expression, columns, mean, name, spread) * spread)
        return mean, std

    def posterior_samples(
        self,
        expressions: Sequence[Expression],
        codes: Array,
        rng: np.random.Generator,
        count: int,
        *,
        joint: bool = False,
    ) -> Array:
        """Posterior samples at each configuration: (count, n, expressions).

        Only with `joint`, which costs n cubed, do they hold for the configurations together.
        """
        expressions, unit = [*map(self.resolved, expressions)], self.space.encode(codes)
        columns = self.space.columns(codes)
        for name, model in self._modelled(expressions).items():
            columns[name] = (model.posterior_samples if joint else model.marginal_samples)(
                unit, rng, count
            )
        shape = (count, len(codes))
        return np.stack([np.broadcast_to(e.evaluate(columns), shape) for e in expressions], axis=2)

    def outcome_signs(
        self, expressions: Sequence[Expression], goals: Sequence[Goal], codes: Array
    ) -> dict[str, Array]:
        """For each outcome (n,): 1 where more of it helps, and -1 where it harms."""
        expressions, unit = [*map(self.resolved, expressions)], self.space.encode(codes)
        columns, spreads = self.space.columns(codes), {}
        for name, model in self._modelled(expressions).items():
            columns[name], spreads[name] = model.mean_and_std(unit)
        votes = {name: np.zeros(len(codes)) for name in spreads}
        for expression, goal in zip(expressions, goals, strict=True):
            value = expression.evaluate(columns)
            for name in votes.keys() & expression.columns:
                slope = _slope(expression, columns, value, name, spreads[name])
                votes[name] += np.sign(
                    np.nan_to_num(slope) * np.sign(np.nan_to_num(goal.slope(value)))
                )
        return {name: np.sign(vote) for name, vote in votes.items()}

    def values_and_gradients(
        self, expressions: Sequence[Expression], unit: Array, beta: Mapping[str, Array]
    ) -> tuple[Array, Array]:
        """Values (n, expressions) in the unit cube, and their gradients (n, expressions, d).

        An outcome is taken at its confidence bound for `beta` (n,), or else at its mean.
        """
        expressions = [*map(self.resolved, expressions)]
        columns, slopes = self.space.columns(self.space.decode(unit)), {}
        for name, model in self._modelled(expressions).items():
            betas = beta.get(name, np.zeros(len(unit)))
            columns[name], slopes[name] = model.confidence_bound(unit, betas)
        values = np.column_stack([expression.evaluate(columns) for expression in expressions])
        gradients = np.zeros((*values.shape, unit.shape[1]))
        for index, expression in enumerate(expressions):
            value = values[:, index]
            for name in expression.columns:
                if name in slopes:
                    size = np.abs(slopes[name]).max(axis=1)
                    slope = _slope(expression, columns, value, name, size)
                    gradients[:, index] += slope[:, None] * slopes[name]
                    continue
                position = self.space.positions[name]
                axis, column = self.space.axes[position], self.space.offsets[position]
                if axis.is_ordered:
                    way = np.where(unit[:, column] > 0.5, -1, 1)
                    nudged = axis.from_unit(unit[:, column] + way * _NUDGE)
                    change = expression.evaluate({**columns, name: nudged}) - value
                    gradients[:, index, column] += way * change / _NUDGE
        return values, np.nan_to_num(gradients)


def _slope(
    expression: Expression, columns: dict[str, Array], value: Array, name: str, size: Array
) -> Array:
    """How fast `value` changes with the column `name`, which varies by about `size`."""
    at = columns[name]
    # A step must be long enough to survive being added to a large value.
    nudged = at + np.maximum(_NUDGE * size, 1e-10 * np.abs(at) + 1e-300)
    return (expression.evaluate({**columns, name: nudged}) - value) / (nudged - at)
