"""Empty-space search against the same algorithm on a batched SciPy KD-tree.

Usage: python -m benchmarks.gaps [ROWS]...

Both use every core, build their index inside the timing, and drop agents that have stopped.
Each measurement has a process of its own, so that peak memory is its own.
"""

import multiprocessing
import resource
import sys
import time

import numpy as np
from scipy.spatial import KDTree

from gapminer.compute.arrays import Array
from gapminer.compute.gaps.search import Walk, search

DIMENSIONS, AGENTS, TARGET_ROWS, TARGET_RATIO = 8, 1500, 3000, 30


def with_kd_tree(points: Array, starts: Array, walk: Walk) -> Array:
    tree = KDTree(points)
    positions, moving = starts.copy(), np.arange(len(starts))
    for _ in range(walk.steps):
        distance, index = tree.query(positions[moving], walk.neighbours, workers=-1)
        sigma = distance.mean(axis=1, keepdims=True)
        push = 24 / sigma * (2 * (sigma / distance) ** 13 - (sigma / distance) ** 7) / distance
        force = np.einsum("ak,akd->ad", push, positions[moving, None] - points[index])
        size = np.linalg.norm(force, axis=1, keepdims=True)
        moved = positions[moving] + walk.step_size * force / size
        going = (size[:, 0] >= walk.threshold) & ((moved >= 0) & (moved <= 1)).all(axis=1)
        moving = moving[going]
        positions[moving] = moved[going]
    return positions


def measure(method: str, rows: int) -> tuple[float, float, float]:
    """The median seconds, the peak MB, and the median distance from an end to its nearest row."""
    run = search if method == "kernel" else with_kd_tree
    rng = np.random.default_rng(0)
    points, starts = rng.random((rows, DIMENSIONS)), rng.random((AGENTS, DIMENSIONS))
    run(points[:100], starts[:10], Walk())
    seconds = []
    for _ in range(5):
        began = time.perf_counter()
        ends = run(points, starts, Walk())
        seconds.append(time.perf_counter() - began)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    return float(np.median(seconds)), megabytes, float(np.median(KDTree(points).query(ends)[0]))


def main() -> int:
    print("| rows | kernel s | KD-tree s | ratio | peak MB, both | median gap, both |")
    print("|---|---|---|---|---|---|")
    missed = False
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        pool.apply(measure, ("kernel", 100))  # Compiling would count towards peak memory.
        for rows in [int(word) for word in sys.argv[1:]] or [TARGET_ROWS, 30_000, 300_000]:
            ours, theirs = (pool.apply(measure, (method, rows)) for method in ("kernel", "tree"))
            ratio = theirs[0] / ours[0]
            missed |= rows == TARGET_ROWS and ratio < TARGET_RATIO
            print(
                f"| {rows:,} | {ours[0]:.3f} | {theirs[0]:.2f} | {ratio:.0f} "
                f"| {ours[1]:.0f}, {theirs[1]:.0f} | {ours[2]:.4f}, {theirs[2]:.4f} |"
            )
    if missed:
        print(f"Missed the target of {TARGET_RATIO} times at {TARGET_ROWS:,} rows.")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
