"""What a configuration is expected to give: outcomes, and expressions over them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.space.expression import Expression
from gapminer.compute.space.space import Space
from gapminer.compute.surrogate.model import OutcomeModel

_NUDGE = 1e-6


@dataclass(frozen=True)
class Forecast:
    """Outcomes come from their models. Parameters are known, so they carry no uncertainty."""

    space: Space
    models: Mapping[str, OutcomeModel]

    def covers(self, expression: Expression) -> bool:
        return all(name in self.models or name in self.space.names for name in expression.columns)

    def _modelled(self, expressions: Iterable[Expression]) -> dict[str, OutcomeModel]:
        named = {name for expression in expressions for name in expression.columns}
        return {name: model for name, model in self.models.items() if name in named}

    def mean_and_std(self, expression: Expression, codes: Array) -> tuple[Array, Array]:
        """Both (n,). Errors of several outcomes are carried through to first order."""
        unit = self.space.encode(codes)
        columns, spreads = self.space.columns(codes), {}
        for name, model in self._modelled([expression]).items():
            columns[name], spreads[name] = model.mean_and_std(unit)
        mean, variance = expression.evaluate(columns), np.zeros(len(codes))
        for name, spread in spreads.items():
            variance += (
                _change(expression, columns, mean, name, columns[name] + _NUDGE * spread) ** 2
            )
        return mean, np.sqrt(variance)

    def scenarios(
        self, expressions: Sequence[Expression], codes: Array, rng: np.random.Generator, count: int
    ) -> Array:
        """Possible values at each configuration: (count, n, expressions)."""
        unit = self.space.encode(codes)
        columns = self.space.columns(codes)
        for name, model in self._modelled(expressions).items():
            columns[name] = rng.permutation(model.scenarios(unit, rng, count))
        shape = (count, len(codes))
        return np.stack([np.broadcast_to(e.evaluate(columns), shape) for e in expressions], axis=2)

    def mean_and_gradient(
        self, expressions: Sequence[Expression], unit: Array
    ) -> tuple[Array, Array]:
        """Values (n, expressions) in the unit cube, and their gradients (n, expressions, d)."""
        columns, slopes = self.space.columns(self.space.decode(unit)), {}
        for name, model in self._modelled(expressions).items():
            columns[name], slopes[name] = model.mean_and_gradient(unit)
        values = np.column_stack([expression.evaluate(columns) for expression in expressions])
        gradients = np.zeros((*values.shape, unit.shape[1]))
        for index, expression in enumerate(expressions):
            value = values[:, index]
            for name in expression.columns:
                if name in slopes:
                    size = np.abs(columns[name]) + np.abs(slopes[name]).max(axis=1) + 1e-300
                    change = _change(
                        expression, columns, value, name, columns[name] + _NUDGE * size
                    )
                    gradients[:, index] += (change / size)[:, None] * slopes[name]
                    continue
                position = self.space.names.index(name)
                axis, column = self.space.axes[position], self.space.offsets[position]
                if axis.kind != "categorical":
                    way = np.where(unit[:, column] > 0.5, -1, 1)
                    nudged = axis.from_unit(unit[:, column] + way * _NUDGE)
                    gradients[:, index, column] += way * _change(
                        expression, columns, value, name, nudged
                    )
        return values, np.nan_to_num(gradients)


def _change(
    expression: Expression, columns: dict[str, Array], value: Array, name: str, nudged: Array
) -> Array:
    return (expression.evaluate({**columns, name: nudged}) - value) / _NUDGE
