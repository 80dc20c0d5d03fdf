"""A predictor that sees some of the unit cube's columns, and linear features of all of them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.surrogate.predictor import Predictor, Seeks


@dataclass(frozen=True)
class Lift:
    """From the unit cube (n, d) to what a model is fitted on: (n, kept + features)."""

    kept: Array  # columns that pass as they are
    matrix: Array  # (d, features), whose products follow them
    starts: Array  # the first column of each group that shares a lengthscale

    def __call__(self, unit: Array) -> Array:
        return np.hstack([unit[:, self.kept], unit @ self.matrix])

    def pulled_back(self, gradient: Array) -> Array:
        """A gradient by the lifted columns, as one by the unit cube's."""
        result = gradient[:, len(self.kept) :] @ self.matrix.T
        result[:, self.kept] += gradient[:, : len(self.kept)]
        return result


@dataclass(frozen=True)
class Lifted:
    """A `Predictor` around one that was fitted on `lift` of the unit cube."""

    lift: Lift
    inner: Predictor

    @property
    def title(self) -> str:
        return self.inner.title

    def seeking(self, sign: float) -> "Lifted":
        inner = self.inner
        return replace(self, inner=inner.seeking(sign)) if isinstance(inner, Seeks) else self

    def moments(self, unit: Array) -> tuple[Array, Array]:
        return self.inner.moments(self.lift(unit))

    def confidence_bound(self, unit: Array, beta: Array) -> tuple[Array, Array]:
        value, gradient = self.inner.confidence_bound(self.lift(unit), beta)
        return value, self.lift.pulled_back(gradient)

    def deviations(self, unit: Array, rng: np.random.Generator, count: int) -> tuple[Array, Array]:
        return self.inner.deviations(self.lift(unit), rng, count)

    def export(self) -> dict[str, Any]:
        lift = {"kept": self.lift.kept.tolist(), "matrix": self.lift.matrix}
        return {**lift, "inner": self.inner.export()}
