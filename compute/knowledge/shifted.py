"""A predictor that starts from what earlier studies expect, and has learned the rest."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.surrogate.predictor import Predictor, Seeks


@dataclass(frozen=True)
class Shifted:
    """A `Predictor`: `offset`, plus `scale` times `rest`, plus each source's mean by its weight."""

    rest: Predictor
    offset: float
    scale: float
    sources: tuple[Predictor, ...]
    weights: tuple[float, ...]

    @property
    def title(self) -> str:
        return self.rest.title

    def _mean(self, unit: Array, rest: Array) -> Array:
        pairs = zip(self.weights, self.sources, strict=True)
        return sum(
            (w * each.moments(unit)[0] for w, each in pairs), self.offset + self.scale * rest
        )

    def seeking(self, sign: float) -> "Shifted":
        rest = self.rest
        return replace(self, rest=rest.seeking(sign)) if isinstance(rest, Seeks) else self

    def moments(self, unit: Array) -> tuple[Array, Array]:
        mean, variance = self.rest.moments(unit)
        return self._mean(unit, mean), self.scale**2 * variance

    def confidence_bound(self, unit: Array, beta: Array) -> tuple[Array, Array]:
        value, gradient = self.rest.confidence_bound(unit, beta)
        value, gradient = self.offset + self.scale * value, self.scale * gradient
        for weight, source in zip(self.weights, self.sources, strict=True):
            mean, slope = source.confidence_bound(unit, np.zeros(len(unit)))
            value, gradient = value + weight * mean, gradient + weight * slope
        return value, gradient

    def deviations(self, unit: Array, rng: np.random.Generator, count: int) -> tuple[Array, Array]:
        mean, deviations = self.rest.deviations(unit, rng, count)
        return self._mean(unit, mean), self.scale * deviations

    def export(self) -> dict[str, Any]:
        return {
            "rest": self.rest.export(),
            "offset": self.offset,
            "scale": self.scale,
            "sources": [source.export() for source in self.sources],
            "weights": list(self.weights),
        }
