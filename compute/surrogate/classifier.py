"""The chance that a trial comes out: Gaussian process classification, averaged over kernels.

Inference is by expectation propagation (Rasmussen and Williams, "Gaussian Processes for Machine
Learning", 2006, section 3.6). Unlike a regression on 0 and 1 it can draw a sharp edge, and the
chance falls from 1 to 0 across the strip between the last success and the first failure.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.spatial.distance import cdist
from scipy.special import log_ndtr, ndtr, softmax

from gapminer.compute.arrays import Array

_SWEEPS, _DAMPING = 12, 0.7
_SUSPECTS = 3  # parameters that are also tried alone and in pairs
_KEPT = 4
_SHARP, _BLURRED = 1e4, 4.0  # the latent variance, where chance has a variance of 1
_LENGTHS = (0.4, 1.5)


@dataclass(frozen=True)
class _Kernel:
    """A constant, and a squared exponential on some columns."""

    columns: Array
    length: float
    variance: float

    @property
    def prior(self) -> float:
        return 1 + self.variance

    def between(self, first: Array, second: Array) -> Array:
        squares = cdist(first[:, self.columns], second[:, self.columns], "sqeuclidean")
        return 1 + self.variance * np.exp(-squares / (2 * self.length**2))


@dataclass(frozen=True)
class _Member:
    kernel: _Kernel
    weights: Array  # (n,): of the latent mean
    root: Array  # (n, n): its square is the inverse of the covariance plus the sites' variances
    evidence: float


@dataclass(frozen=True)
class Classifier:
    rows: Array  # (n, d)
    members: tuple[_Member, ...]
    shares: Array

    def chance(self, unit: Array) -> Array:
        """Of a success at `unit` (m, d): (m,)."""
        return self.chance_and_gradient(unit)[0]

    def chance_and_gradient(self, unit: Array) -> tuple[Array, Array]:
        chance, gradient = np.zeros(len(unit)), np.zeros(unit.shape)
        for share, member in zip(self.shares, self.members, strict=True):
            kernel, cross = member.kernel, member.kernel.between(unit, self.rows)
            explained = cross @ member.root.T
            spread = np.sqrt(1 + np.maximum(kernel.prior - (explained**2).sum(axis=1), 0))
            score = cross @ member.weights / spread
            pull = member.weights + (score / spread)[:, None] * (explained @ member.root)
            pull *= (cross - 1) * (share * _density(score) / spread / kernel.length**2)[:, None]
            moved = pull @ self.rows - pull.sum(axis=1, keepdims=True) * unit
            gradient[:, kernel.columns] += moved[:, kernel.columns]
            chance += share * ndtr(score)
        return chance, gradient


def _density(score: Array) -> Array:
    return np.exp(-(score**2) / 2) / np.sqrt(2 * np.pi)


def _propagated(kernel: _Kernel, rows: Array, signs: Array) -> _Member:
    """All sites are updated at once, with damping."""
    covariance, identity = kernel.between(rows, rows), np.eye(len(rows))
    precision = np.full(len(rows), 0.3 / kernel.prior)
    shift = signs * 0.3 / kernel.prior**0.5
    for sweep in range(_SWEEPS + 1):
        scale = np.sqrt(precision)
        lower = cholesky(identity + scale[:, None] * covariance * scale, lower=True)
        root = solve_triangular(lower, np.diag(scale), lower=True)
        weights = shift - root.T @ (root @ (covariance @ shift))
        mean = covariance @ weights
        variance = np.maximum(kernel.prior - ((root @ covariance) ** 2).sum(axis=0), 1e-9)
        cavity = 1 / np.maximum(1 / variance - precision, 1 / kernel.prior)
        centre, spread = cavity * (mean / variance - shift), np.sqrt(1 + cavity)
        score = signs * centre / spread
        if sweep == _SWEEPS:
            break
        ratio = np.exp(-(score**2) / 2 - log_ndtr(score)) / np.sqrt(2 * np.pi)
        bend = ratio * (score + ratio) / spread**2
        wanted = bend / (1 - cavity * bend)
        slope = signs * ratio / spread
        shift += _DAMPING * (wanted * (centre + cavity * slope) + slope - shift)
        precision += _DAMPING * (wanted - precision)
    sites = np.log1p(precision * cavity) + centre**2 / cavity - mean**2 / variance + shift * mean
    evidence = log_ndtr(score).sum() + sites.sum() / 2 - np.log(lower.diagonal()).sum()
    return _Member(kernel, weights, root, float(evidence))


def _suspicion(part: Array, signs: Array) -> float:
    """How well one parameter's columns (n, k) alone tell a row's fate from the other rows'."""
    near = np.exp(-cdist(part, part, "sqeuclidean") / 0.03) - np.eye(len(part))
    chance = (near @ (signs > 0) + 0.3 * (signs > 0).mean()) / (near.sum(axis=1) + 0.3)
    return float(np.log(np.where(signs > 0, chance, 1 - chance)).sum())


def fit_classifier(unit: Array, came_out: Array, starts: Array) -> Classifier:
    """For `unit` (n, d) and booleans (n,) of both kinds. `starts` is each parameter's first column.

    Most regions that fail depend on one or two parameters, and some failures on none.
    """
    signs, size = np.where(came_out, 1.0, -1.0), len(starts)
    parts = np.split(np.arange(unit.shape[1]), starts[1:])
    suspects = sorted(parts, key=lambda part: -_suspicion(unit[:, part], signs))[:_SUSPECTS]
    groups = [(part, 1, 1 / size) for part in suspects if size > 1]
    pairs = combinations(suspects, 2) if size > 2 else ()
    groups += [(np.concatenate(pair), 2, 1 / (size * (size - 1))) for pair in pairs]
    groups.append((np.concatenate(parts), size, 1.0))
    options = [(_Kernel(parts[0], 1.0, 0.0), 2.0)]
    for columns, count, prior in groups:
        wide = max(1, count / 2) ** 0.5
        options += [(_Kernel(columns, length * wide, _SHARP), prior) for length in _LENGTHS]
        options.append((_Kernel(columns, 0.5 * wide, _BLURRED), prior / 2))
    members = [_propagated(kernel, unit, signs) for kernel, _ in options]
    support = np.array([m.evidence for m in members]) + np.log([prior for _, prior in options])
    best = np.argsort(-support)[:_KEPT]
    return Classifier(unit, tuple(members[index] for index in best), softmax(support[best]))
