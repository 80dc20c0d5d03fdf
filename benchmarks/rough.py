"""The search on rough data: one wild value, a sharp best, and a best on the edge of failure.

Usage: python -m benchmarks.rough [wild | sharp | edges] [SEEDS]

Regret is 0 at the best configuration that comes out, and 1 at the median one.
"""

import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import minimize

import gapminer
from benchmarks.targets import Target, judged, print_table
from gapminer.compute.arrays import Array

BATCH, FIRST_ROWS, TRIALS = 5, 10, 30
Function = Callable[[Array], Array]  # of points (n, d)


def _bowl(*best: float) -> Function:
    return lambda x: ((x - best) ** 2).sum(axis=1)


def _study(x: Array, loss: Array, seed: int, home: str) -> gapminer.Study:
    """A row without a loss has failed."""
    table = pd.DataFrame(x).add_prefix("x")
    space = dict.fromkeys(table, (0.0, 1.0))
    options = {"space": space, "blank_rows": "failed", "seed": seed, "home": home}
    return gapminer.create_study("rough", table.assign(loss=loss), minimize="loss", **options)


def _points(batch: pd.DataFrame) -> Array:
    return batch.filter(regex=r"^x\d+$").to_numpy()


def _first_batch(x: Array, loss: Array, seed: int) -> Array:
    with tempfile.TemporaryDirectory() as home:
        return _points(_study(x, loss, seed, home).propose(BATCH))


SMOOTH: dict[str, tuple[int, int, Function]] = {  # settings, rows, loss
    "a loss, 2 settings": (2, 20, lambda x: 0.1 + _bowl(0.7, 0.3)(x)),
    "a yield, 5 settings": (5, 30, lambda x: 30 * _bowl(0.7, 0.3, 0.6, 0.25, 0.8)(x) - 90),
}
SLIPS: dict[str, Callable[[float], float]] = {
    "none": lambda value: value,
    "1e9": lambda _: 1e9,
    "times 10": lambda value: value * 10,
    "times 100": lambda value: value * 100,
    "a tenth": lambda value: value / 10,
    "a hundredth": lambda value: value / 100,
}


def wild(seeds: int) -> list[Target]:
    """The regret of a batch's median member, when one random row's value is changed."""
    found = np.empty((len(SMOOTH), len(SLIPS), seeds))
    for index, (size, rows, loss) in enumerate(SMOOTH.values()):
        typical = np.median(loss(np.random.default_rng(0).random((10**4, size))))
        least = minimize(lambda x, loss=loss: loss(x[None])[0], np.full(size, 0.5)).fun
        for seed in range(seeds):
            x = np.random.default_rng(seed).random((rows, size))
            for kind, slip in enumerate(SLIPS.values()):
                values = loss(x).round(4)
                values[0] = slip(values[0])
                middle = np.median(loss(_first_batch(x, values, seed)))
                found[index, kind, seed] = (middle - least) / (typical - least)
    means = found.mean(axis=2)
    table = [[name, *(f"{m:.3f}" for m in row)] for name, row in zip(SMOOTH, means, strict=True)]
    print_table(["wild value", *SLIPS], table)
    return [Target("regret that a wild value adds", (means - means[:, :1]).max(), most=0.05)]


def sharp(seeds: int) -> list[Target]:
    """One of 20 rows lies on the flank of a narrow well, far from the best of the rest."""
    rows, targets = [], []
    for depth in (0.6, 0.9, 0.99):

        def loss(x: Array, depth: float = depth) -> Array:
            return (1 + _bowl(0.2, 0.7)(x)) * (1 - depth * np.exp(-_bowl(0.8, 0.3)(x) / 0.005))

        near = np.empty((seeds, 3))
        for seed in range(seeds):
            x = np.random.default_rng(seed).random((60, 2))
            x = np.vstack([[0.818, 0.309], x[_bowl(0.8, 0.3)(x) > 0.04][:19]])
            with tempfile.TemporaryDirectory() as home:
                study = _study(x, loss(x), seed, home)
                for turn in range(2):
                    points = _points(batch := study.propose(BATCH))
                    near[seed, turn] = (_bowl(0.8, 0.3)(points) < 0.15**2).sum()
                    study.record(batch[["trial"]].assign(loss=loss(points)))
                first, bottom = loss(np.array([x[0], [0.8, 0.3]]))
                near[seed, 2] = (first - study.front()["loss"].min()) / (first - bottom)
        rows.append([f"{depth:.0%}", *(f"{figure:.2f}" for figure in near.mean(axis=0))])
        followed = (near[:, 0] > 0).mean()
        targets.append(Target(f"runs that follow a well of {depth:.0%}", followed, least=1))
    header = ["depth", "members near it, first batch", "second batch", "share of the way down"]
    print_table(header, rows)
    return targets


@dataclass(frozen=True)
class Edge:
    size: int
    loss: Function
    fails: Function
    known_side: bool = False  # Every first row came out, so nothing warns of the edge.
    scattered: float = 0.0  # the share of trials that fail wherever they are


def _slope(x: Array) -> Array:
    return 1 - x[:, 0] + (x[:, 1] - 0.5) ** 2


EDGES = {
    "a wall, 2 settings": Edge(2, _slope, lambda x: x[:, 0] > 0.6),
    "the same, unannounced": Edge(2, _slope, lambda x: x[:, 0] > 0.6, known_side=True),
    "a disc, 2": Edge(2, _bowl(0.62, 0.55), lambda x: _bowl(0.7, 0.65)(x) < 0.09),
    "a slanted wall, 3": Edge(3, _bowl(0.9, 0.9, 0.9), lambda x: x @ [1, 0.8, 1.2] > 1.85),
    "all but a ball, 3": Edge(3, lambda x: -x @ [1, 0.6, 0.3], lambda x: _bowl(0.45)(x) > 0.3),
    "two walls, 5": Edge(
        5, _bowl(0.9, 0.85, 0.3, 0.6, 0.4), lambda x: (x[:, 0] > 0.7) | (x[:, 1] > 0.75)
    ),
    "a wall, 8": Edge(8, lambda x: 0.3 * _bowl(0.4)(x) - x[:, 3], lambda x: x[:, 3] > 0.7),
    "no edge, 4: 15% fail anywhere": Edge(
        4, _bowl(0.7, 0.3, 0.6, 0.2), lambda x: x[:, 0] > 1, scattered=0.15
    ),
}


def along_edge(edge: Edge, seed: int) -> tuple[float, int, float]:
    """The share of the trials that failed, the batches that failed whole, and the final regret."""
    rng = np.random.default_rng(seed)

    def tried(x: Array) -> Array:
        return np.where(edge.fails(x) | (rng.random(len(x)) < edge.scattered), np.nan, edge.loss(x))

    x = rng.random((100 * FIRST_ROWS, edge.size))
    x = (x[~edge.fails(x)] if edge.known_side else x)[:FIRST_ROWS]
    first, results = tried(x), []
    with tempfile.TemporaryDirectory() as home:
        study = _study(x, first, seed, home)
        for _ in range(TRIALS // BATCH):
            batch = study.propose(BATCH)
            results.append(losses := tried(_points(batch)))
            cells = ["failed" if np.isnan(each) else each for each in losses]
            study.record(batch[["trial"]].assign(loss=cells))
    anywhere = np.random.default_rng(0).random((10**6, edge.size))
    best, failed = np.nanmin(np.append(first, results)), np.isnan(results)
    least, typical = np.quantile(edge.loss(anywhere[~edge.fails(anywhere)]), [0, 0.5])
    return failed.mean(), failed.all(axis=1).sum(), max(best - least, 0) / (typical - least)


def edges(seeds: int) -> list[Target]:
    found = np.array([[along_edge(edge, seed) for seed in range(seeds)] for edge in EDGES.values()])
    failed, whole, regret = found.transpose(2, 0, 1)
    rows = [
        [name, f"{f.mean():.0%}", f"{f.max():.0%}", f"{w.sum():.0f}", f"{r.mean():.3f}"]
        for name, f, w, r in zip(EDGES, failed, whole, regret, strict=True)
    ]
    print_table(["what fails", "trials failed", "worst seed", "whole batches", "regret"], rows)
    return [
        Target("share of trials failed, worst region", failed.mean(axis=1).max(), most=0.25),
        Target("batches that failed whole", whole.sum(), most=0),
        Target("final regret, worst region", regret.mean(axis=1).max(), most=0.1),
    ]


def main(arguments: list[str]) -> int:
    parts = {"wild": wild, "sharp": sharp, "edges": edges}
    seeds = next((int(each) for each in arguments if each.isdigit()), 4)
    targets = []
    for name in [each for each in arguments if each in parts] or parts:
        targets += parts[name](seeds)
        print(flush=True)
    return int(not judged(*targets))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
