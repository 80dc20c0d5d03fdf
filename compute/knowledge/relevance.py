"""Which descriptors make two levels alike, as far as the results tell.

The squared distance between two levels is a mix of that of their identities and that of each
feature. The shares of the mix are averaged over the posterior of a small Gaussian process, by
elliptical slice sampling (Murray, Adams and MacKay, 2010). A few dozen rows are too few to choose
one mix, and an average of poor mixes leaves all levels about equally far apart, as they are
without descriptors.
"""

from collections.abc import Callable, Mapping

import numpy as np
from scipy.linalg import lapack
from scipy.special import ndtri

from gapminer.compute.arrays import Array, first_occurrences, sample_positions
from gapminer.compute.space.space import Space

IDENTITY = 0.15  # its typical share, before any result
_MOST_ROWS = 80
_STEPS, _BURN_IN = 200, 40
_SHARE_SPREAD, _RATE_SPREAD = 2.0, 1.3  # of their logarithms
_VARIANCES = np.log([0.5, 0.5, 0.03])  # against the joint part: categories alone, others, noise


def even_shares(count: int) -> Array:
    """For the identity, and then `count` features."""
    return np.array([IDENTITY, *[(1 - IDENTITY) / count] * count])


def learned_shares(
    space: Space, features: Mapping[str, Array], codes: Array, values: Array
) -> dict[str, Array]:
    """By category, as `even_shares`. `features` (levels, m) have a mean square of 1."""
    rows = np.flatnonzero(np.isfinite(values))
    rows = rows[first_occurrences(codes[rows])]
    rows = rows[sample_positions(len(rows), _MOST_ROWS)]
    prior = {name: even_shares(each.shape[1]) for name, each in features.items()}
    if len(np.unique(values[rows])) < 3:
        return prior
    _, which, ties = np.unique(values[rows], return_inverse=True, return_counts=True)
    ranks = (ties.cumsum() - (ties - 1) / 2)[which]  # Importing scipy.stats takes half a second.
    codes, target = codes[rows], ndtri(ranks / (len(rows) + 1))
    described = [_squares(features[name], codes[:, space.positions[name]]) for name in features]
    others = np.array(
        [
            np.ravel([axis.squared_distances(own, code) for code in own[:, None]])
            * (6 if axis.is_ordered else 1)  # Their mean is then about 1 for each kind.
            for axis, own in zip(space.axes, codes.T, strict=True)
            if axis.name not in features
        ]
    ).reshape(-1, len(rows) ** 2)
    size, ends = len(space.axes), np.cumsum([len(each) for each in described])
    alone = np.exp(-others).sum(axis=0) / max(len(others), 1)
    centre = np.concatenate([*map(np.log, prior.values()), [-np.log(size)] * size, _VARIANCES])
    spread = np.repeat([_SHARE_SPREAD, _RATE_SPREAD], [ends[-1], size + 3])

    def shares_at(point: Array) -> list[Array]:
        return [part / part.sum() for part in np.split(np.exp(centre + spread * point), ends)[:-1]]

    def likelihood(point: Array) -> float:
        *rates, own, other, noise = np.exp(centre + spread * point)[ends[-1] :]
        mixed = np.array([a @ b for a, b in zip(shares_at(point), described, strict=True)])
        joint = np.dot(rates[: len(mixed)], mixed) + np.dot(rates[len(mixed) :], others)
        matrix = 1 + np.exp(-joint) + own * np.exp(-mixed).sum(axis=0) + other * alone
        matrix[:: len(rows) + 1] += noise + 1e-6
        root, solved, fault = lapack.dposv(matrix.reshape(len(rows), -1), target)
        if fault:
            return -np.inf
        # The overall variance is integrated out.
        return float(-len(rows) / 2 * np.log(target @ solved) - np.log(root.diagonal()).sum())

    draws = [shares_at(point) for point in _sampled(likelihood, len(centre))]
    return {name: np.mean([each[at] for each in draws], axis=0) for at, name in enumerate(features)}


def _squares(features: Array, codes: Array) -> Array:
    """Between all pairs of n rows, for the identity and each feature: (1 + m, n * n), about 1."""
    levels = np.nan_to_num(codes, nan=-1).astype(int)
    own = np.vstack([features, np.zeros(features.shape[1])])[levels].T
    squares = (own[:, :, None] - own[:, None, :]) ** 2 / 2
    return np.vstack([[levels[:, None] != levels], squares]).reshape(len(own) + 1, -1)


def _sampled(likelihood: Callable[[Array], float], size: int) -> list[Array]:
    """From the posterior of a standard normal point, given its log `likelihood`."""
    rng, point, draws = np.random.default_rng(0), np.zeros(size), []
    level = likelihood(point)
    for _ in range(_STEPS):
        other, floor = rng.standard_normal(size), level - rng.exponential()
        angle = rng.uniform(0, 2 * np.pi)
        low, high = angle - 2 * np.pi, angle
        while high - low > 1e-6:
            if (
                found := likelihood(moved := point * np.cos(angle) + other * np.sin(angle))
            ) > floor:
                point, level = moved, found
                break
            low, high = (angle, high) if angle < 0 else (low, angle)
            angle = rng.uniform(low, high)
        draws.append(point)
    return draws[_BURN_IN:]
