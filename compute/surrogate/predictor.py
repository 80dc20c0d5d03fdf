"""The protocol of a surrogate model. Its kinds are listed in `registry.py`."""

from typing import Any, Protocol, runtime_checkable

import numpy as np

from gapminer.compute.arrays import Array


class Predictor(Protocol):
    """The posterior of one standardised outcome, at points `unit` (n, d) of the unit cube.

    It is cached as a pickle, and must predict without torch, which the web process never loads.
    """

    @property
    def title(self) -> str:
        """What users read as the kind of model."""

    def moments(self, unit: Array) -> tuple[Array, Array]:
        """The posterior mean and variance, both (n,), without the noise between repeats."""

    def confidence_bound(self, unit: Array, beta: Array) -> tuple[Array, Array]:
        """The upper confidence bound (n,) and its gradient (n, d); the lower where `beta` < 0.

        That is the mean plus `beta` (n,) standard deviations. A model whose spread is no guide
        to where to search may stay nearer to the mean.
        """

    def deviations(self, unit: Array, rng: np.random.Generator, count: int) -> tuple[Array, Array]:
        """The mean (n,), and joint posterior samples of the difference from it: (count, n)."""

    def export(self) -> dict[str, Any]:
        """All that it takes to work out `moments` elsewhere, as JSON values and arrays.

        An array travels flat and in single precision; a list keeps every digit.
        """


@runtime_checkable
class Seeks(Protocol):
    """A `Predictor` that has a use for knowing which way a search is heading."""

    def seeking(self, sign: float) -> Predictor:
        """Its posterior for a search for high (1) or low (-1) targets, or neither (0)."""
