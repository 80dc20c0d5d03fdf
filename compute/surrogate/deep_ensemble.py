"""A trained deep ensemble as plain arrays, so that predicting needs no torch.

After Lakshminarayanan et al., "Simple and Scalable Predictive Uncertainty Estimation using Deep
Ensembles" (2017): networks from different random starts, whose disagreement is the uncertainty.
Unlike theirs, a member predicts only a mean, and is trained on squared error.
"""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import expit

from gapminer.compute.arrays import Array
from gapminer.compute.surrogate.support import Support

MEMBERS = 5
INPUT_GAIN = 3.0  # Spreads the unit cube to about unit variance.
_CHUNK_ROWS = 10_000


@dataclass(frozen=True)
class DeepEnsemble:
    """A `Predictor` made of multilayer perceptrons with SiLU activations."""

    title: ClassVar[str] = "network ensemble"

    weights: tuple[Array, ...]  # a layer each: (members, inputs, outputs)
    biases: tuple[Array, ...]  # (members, 1, outputs)
    nugget: float = 0.0  # the variance of what they miss
    support: Support | None = None

    def _shrinkage(self, unit: Array) -> tuple[Array, Array]:
        """The share of a prediction that is kept, and the gradient of its logarithm.

        Networks carry a trend on for ever, and all members alike. So beyond the data a prediction
        fades into the outcome's mean and spread: the sooner, the more they miss within the data.
        """
        if self.support is None:
            return np.ones(len(unit)), np.zeros_like(unit)
        excess, slope = self.support.beyond(unit)
        return np.exp(-(self.nugget**0.5) * excess), -(self.nugget**0.5) * slope

    def _faded(self, unit: Array) -> tuple[Array, Array]:
        """The members' predictions, and the variance that is not among them."""
        kept = self._shrinkage(unit)[0]
        return kept * self.members(unit), self.nugget + (1 - kept**2) * max(1 - self.nugget, 0)

    def _forward(self, unit: Array) -> tuple[Array, list[Array]]:
        signal = ((unit - 0.5) * INPUT_GAIN).astype(np.float32)
        hidden = []
        for weight, bias in zip(self.weights[:-1], self.biases, strict=False):
            hidden.append(signal @ weight + bias)
            signal = hidden[-1] * expit(hidden[-1])
        return (signal @ self.weights[-1] + self.biases[-1])[..., 0].astype(float), hidden

    def members(self, unit: Array) -> Array:
        """Each member's prediction at (n, d): (members, n)."""
        parts = np.array_split(unit, len(unit) // _CHUNK_ROWS + 1)
        return np.concatenate([self._forward(part)[0] for part in parts], axis=1)

    def moments(self, unit: Array) -> tuple[Array, Array]:
        """The mean and the variance at (n, d): both (n,)."""
        members, rest = self._faded(unit)
        return members.mean(axis=0), members.var(axis=0, ddof=1) + rest

    def confidence_bound(self, unit: Array, beta: Array) -> tuple[Array, Array]:
        """The mean (n,) and its gradient (n, d), whatever `beta` is.

        Members disagree most far from the data, where they are least to be trusted.
        """
        values, hidden = self._forward(unit)
        slope = self.weights[-1].transpose(0, 2, 1)
        for weight, before in zip(self.weights[-2::-1], hidden[::-1], strict=True):
            gate = expit(before)
            slope = (slope * gate * (1 + before * (1 - gate))) @ weight.transpose(0, 2, 1)
        mean, (kept, fading) = values.mean(axis=0), self._shrinkage(unit)
        gradient = slope.mean(axis=0) * INPUT_GAIN + mean[:, None] * fading
        return kept * mean, kept[:, None] * gradient

    def deviations(self, unit: Array, rng: np.random.Generator, count: int) -> tuple[Array, Array]:
        """The mean (n,), and Gaussian samples (count, n) with the members' covariance and more."""
        members, rest = self._faded(unit)
        mean = members.mean(axis=0)
        mixes = rng.standard_normal((count, len(members))) / np.sqrt(len(members) - 1)
        own = rng.standard_normal((count, len(unit)))
        if self.support:  # What is missed in one place is missed beside it too.
            alike = np.exp(-cdist(unit, unit) / self.support.radius)
            own = own @ np.linalg.cholesky(alike + 1e-8 * np.eye(len(unit))).T
        return mean, mixes @ (members - mean) + np.sqrt(rest) * own

    def export(self) -> dict[str, Any]:
        assert self.support
        layers = [
            {"shape": weight.shape, "weights": weight, "biases": bias}
            for weight, bias in zip(self.weights, self.biases, strict=True)
        ]
        support = {"anchors": self.support.anchors, "radius": self.support.radius}
        return {"gain": INPUT_GAIN, "layers": layers, "nugget": self.nugget, "support": support}
