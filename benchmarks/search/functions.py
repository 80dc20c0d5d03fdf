"""Test functions to minimize on the unit cube, each with its least value and where that lies.

No optimum is at the centre, in a corner or on a diagonal, where a method could have it for free.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from benchmarks.search.problem import Array


@dataclass(frozen=True)
class Function:
    loss: Callable[[Array], float]
    optimum: Array

    @property
    def least(self) -> float:
        return float(self.loss(self.optimum))


def _off_centre(size: int) -> Array:
    """Each coordinate is 0.15 to 0.35 from a wall."""
    rng = np.random.default_rng(size)
    return 0.5 + rng.choice([-1, 1], size) * rng.uniform(0.15, 0.35, size)


def _hartmann(widths: list[list[float]], centres: list[list[int]], best: list[float]) -> Function:
    heights, a, p = np.array([1.0, 1.2, 3.0, 3.2]), np.array(widths), np.array(centres) / 1e4
    return Function(lambda x: -heights @ np.exp(-(a * (x - p) ** 2).sum(axis=1)), np.array(best))


def hartmann3() -> Function:
    return _hartmann(
        [[3, 10, 30], [0.1, 10, 35], [3, 10, 30], [0.1, 10, 35]],
        [[3689, 1170, 2673], [4699, 4387, 7470], [1091, 8732, 5547], [381, 5743, 8828]],
        [0.114589, 0.555649, 0.852547],
    )


def hartmann6() -> Function:
    return _hartmann(
        [
            [10, 3, 17, 3.5, 1.7, 8],
            [0.05, 10, 17, 0.1, 8, 14],
            [3, 3.5, 1.7, 10, 17, 8],
            [17, 8, 0.05, 10, 0.1, 14],
        ],
        [
            [1312, 1696, 5569, 124, 8283, 5886],
            [2329, 4135, 8307, 3736, 1004, 9991],
            [2348, 1451, 3522, 2883, 3047, 6650],
            [4047, 8828, 8732, 5743, 1091, 381],
        ],
        [0.20169, 0.150011, 0.476874, 0.275332, 0.311652, 0.657301],
    )


def branin() -> Function:
    def loss(x: Array) -> float:
        a, b = 15 * x[0] - 5, 15 * x[1]
        valley = b - 5.1 / (4 * np.pi**2) * a**2 + 5 / np.pi * a - 6
        return valley**2 + 10 * (1 - 1 / (8 * np.pi)) * np.cos(a) + 10

    return Function(loss, np.array([np.pi + 5, 2.275]) / 15)


def bowl(size: int) -> Function:
    """A quadratic whose axes are rotated, the steepest 10 times as curved as the flattest."""
    best = _off_centre(size)
    axes = np.linalg.qr(np.random.default_rng(size).normal(size=(size, size)))[0]
    return Function(lambda x: np.geomspace(1, 10, size) @ ((x - best) @ axes) ** 2, best)


def ackley(size: int) -> Function:
    best = _off_centre(size)

    def loss(x: Array) -> float:
        z = 20 * (x - best)
        funnel, ripples = np.sqrt(np.mean(z**2)), np.mean(np.cos(2 * np.pi * z))
        return 20 + np.e - 20 * np.exp(-0.2 * funnel) - np.exp(ripples)

    return Function(loss, best)


def rastrigin(size: int) -> Function:
    best = _off_centre(size)

    def loss(x: Array) -> float:
        z = 10.24 * (x - best)
        return (z**2 + 10 - 10 * np.cos(2 * np.pi * z)).sum()

    return Function(loss, best)


def michalewicz(size: int) -> Function:
    """The nth axis has n valleys. They are wider than usual: the power is 4, not 20."""

    def terms(x: Array) -> Array:
        return -np.sin(np.pi * x) * np.sin(np.arange(1, size + 1) * np.pi * x**2) ** 4

    grid = np.linspace(0, 1, 100_001)
    return Function(lambda x: terms(x).sum(), grid[terms(grid[:, None]).argmin(axis=0)])
