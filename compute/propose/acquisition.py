"""The acquisition function: expected hypervolume improvement (EHVI), by Monte Carlo.

As in Daulton et al., "Differentiable Expected Hypervolume Improvement for Parallel Multi-Objective
Bayesian Optimization" (2020), it is a mean over posterior samples. With one objective it is
expected improvement (EI). A sample that breaks an outcome constraint improves nothing, which
weights the improvement by the probability of feasibility.

In place of their box decomposition stands Zhang and Golovin, "Random Hypervolume Scalarizations for
Provable Multi-Objective Black Box Optimization" (2020): a hypervolume is proportional to the mean,
over rays from the reference point, of how far the front reaches along each, to the power m.

Shapes: n configurations, m objectives, r rays. Normalized values have the reference point at 0.
"""

import math

import numpy as np
from scipy.special import ndtri

from gapminer.compute.arrays import Array, sample_positions
from gapminer.compute.propose.problem import Problem
from gapminer.compute.propose.weights import aimed

_FRONT_SAMPLE = 3000
_CHUNK_VALUES = 200_000


def directions(count: int, objectives: int, rng: np.random.Generator) -> Array:
    """Quasi-random unit vectors, spread evenly over the positive orthant: (count, objectives)."""
    # Steps by the powers of a generalised golden ratio fill a cube more evenly than chance.
    ratio = 2.0
    for _ in range(30):
        ratio = (1 + ratio) ** (1 / max(objectives, 2))
    steps = np.append(1 / count, ratio ** -np.arange(1.0, objectives))
    cube = (rng.random(objectives) + np.arange(count)[:, None] * steps) % 1
    if objectives in (2, 3):
        height = cube[:, 1:objectives][:, : objectives - 2]
        around = np.column_stack([np.cos(cube[:, 0] * np.pi / 2), np.sin(cube[:, 0] * np.pi / 2)])
        vectors = np.hstack([around * np.sqrt(1 - (height**2).sum(axis=1, keepdims=True)), height])
    else:
        vectors = ndtri(0.5 + cube / 2)
    vectors = np.maximum(rng.permutation(vectors), 1e-6)
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def rays_for(problem: Problem, count: int, rng: np.random.Generator) -> Array:
    """(r, m), aimed by the objectives' weights."""
    return aimed(problem, _even_rays(problem, count, rng))


def _even_rays(problem: Problem, count: int, rng: np.random.Generator) -> Array:
    """(r, m). r is `count` for two objectives; one needs a single ray, and more need more."""
    size = len(problem.objectives)
    return directions({1: 1, 2: count}.get(size, 2 * count), size, rng)


def chebyshev_scalarization(normalized: Array, rays: Array) -> Array:
    """How far along each ray (r, m) the box under each point (..., m) extends: (..., r)."""
    normalized = np.clip(np.nan_to_num(normalized, nan=-1e3), -1e3, 1e3).astype(np.float32)
    steps = np.ascontiguousarray(1 / rays.T, np.float32)
    result = normalized[..., 0, None] * steps[0]
    for index in range(1, len(steps)):
        np.minimum(result, normalized[..., index, None] * steps[index], out=result)
    return result


def hypervolume_scalarization(normalized: Array, rays: Array) -> Array:
    """Each point's (..., m) part of the hypervolume along each ray (r, m): (..., r)."""
    far = chebyshev_scalarization(np.maximum(normalized, 0), rays)
    result = np.maximum(far, 0, out=far).copy()
    for _ in range(rays.shape[1] - 1):
        result *= far
    return result


def normalized_front(problem: Problem) -> Array:
    """The measured Pareto front, or a sample of a large one: (members, m)."""
    front = problem.front[sample_positions(len(problem.front), _FRONT_SAMPLE)]
    return problem.scale.normalize(problem.values[front])


def sample_objectives(
    problem: Problem, codes: Array, rng: np.random.Generator, count: int, *, joint: bool = False
) -> tuple[Array, Array]:
    """Normalized posterior samples (count, n, m), and their constraint violation (count, n)."""
    size, constraints = len(problem.objectives), problem.modelled_constraints
    values = problem.surrogate.posterior_samples(
        problem.objectives + constraints, codes, rng, count, joint=joint
    )
    excess = np.nan_to_num(values[..., size:], nan=0.0)
    excess /= np.maximum(excess.mean(axis=(0, 1)), 1e-300)
    excess *= problem.modelled_weights
    return problem.scale.normalize(values[..., :size]), excess.sum(axis=2)


def mean_improvement(normalized: Array, covered: Array, rays: Array) -> Array:
    """What `normalized` (samples, n, m) adds to `covered` (r,), over samples and rays: (n,)."""
    parts = np.array_split(
        normalized, normalized[..., 0].size * len(rays) // _CHUNK_VALUES + 1, axis=1
    )
    means = [
        np.maximum(hypervolume_scalarization(part, rays) - covered, 0).mean(axis=(0, 2))
        for part in parts
    ]
    return np.concatenate(means)


def expected_hypervolume_improvement(problem: Problem, codes: Array) -> Array:
    """For `codes` (n, parameters), each as if it were verified alone: (n,)."""
    rng, size = np.random.default_rng(0), len(problem.objectives)
    rays = _even_rays(problem, 512, rng)
    normalized, excess = sample_objectives(problem, codes, rng, 32)
    covered = hypervolume_scalarization(normalized_front(problem), rays).max(axis=0, initial=0)
    orthant = math.pi ** (size / 2) / math.gamma(size / 2 + 1) / 2**size  # of the unit ball
    return orthant * mean_improvement(np.where(excess[..., None] > 0, 0, normalized), covered, rays)
