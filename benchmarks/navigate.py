"""`Navigator` on ten Gaussian blobs, at the sizes of the PNIELD paper's Table 1.

Usage: python -m benchmarks.navigate [--zoom-outs]    (needs the `bench` extra)

Each size has a process of its own, with its kernels compiled beforehand. A zoom is the median of
five steps into each of five blobs, and of the steps back out. Recall is of 200 rows' ten nearest,
against brute force. Annoy builds ten trees on all cores; adding its items is not counted.
With --zoom-outs it compares the ways back from six zooms into 100,000 rows.
"""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median

import numpy as np

from benchmarks.targets import Target, apart, judged, peak_megabytes, seconds_of
from benchmarks.zoom_outs import STRATEGIES
from gapminer import Navigator
from gapminer.compute.arrays import Array
from gapminer.compute.distances import squared_distances

SIZES = ((10_000, 30), (100_000, 30), (1_000_000, 30), (5_000_000, 50))
QUERIES, NEAREST, MOST_STEPS = 200, 10, 10


@dataclass(frozen=True)
class Found:
    build: float
    zoom_in: float
    zoom_out: float
    recall: float
    purity: float
    megabytes: float


def blobs(rows: int, columns: int) -> tuple[Array, Array]:
    rng = np.random.default_rng(0)
    centres, labels = (
        rng.uniform(-10, 10, (10, columns)),
        rng.integers(10, size=rows, dtype=np.uint8),
    )
    points = rng.standard_normal((rows, columns), np.float32)
    for first in range(0, rows, 100_000):
        points[first : first + 100_000] += centres[labels[first : first + 100_000]]
    return points, labels


def zoom_into(view: Navigator, labels: Array, blob: int) -> None:
    view.zoom_in(np.median(view.xy[labels[view.rows] == blob], axis=0))


def recall(points: Array, queries: Array, found: Array) -> float:
    """`found` is (queries, NEAREST + 1), with each query itself."""
    best = np.full((len(queries), NEAREST + 1), np.inf)
    for first in range(0, len(points), 20_000):
        squares = squared_distances(points[queries], points[first : first + 20_000])
        best = np.partition(np.hstack([best, squares]), NEAREST, axis=1)[:, : NEAREST + 1]
    theirs = ((points[found] - points[queries, None]) ** 2).sum(axis=2)
    within = theirs <= best.max(axis=1, keepdims=True) + 1e-2  # float32's rounding
    return float((within & (found != queries[:, None])).sum() / (len(queries) * NEAREST))


def measure(rows: int, columns: int) -> Found:
    Navigator(blobs(4000, 3)[0]).zoom_in((0, 0)).zoom_in((0, 0)).zoom_out()
    points, labels = blobs(rows, columns)
    began = time.perf_counter()
    view = Navigator(points)
    build, ins, outs, purity = time.perf_counter() - began, [], [], []
    for blob in range(5):
        ins += [seconds_of(lambda blob=blob: zoom_into(view, labels, blob)) for _ in range(5)]
        purity.append(np.mean(labels[view.rows] == blob))
        while view.share < 1:
            outs.append(seconds_of(view.zoom_out))
        outs.pop()  # The overview is remembered.
    megabytes, index = peak_megabytes(), view.index
    slots = np.random.default_rng(0).integers(rows, size=QUERIES)
    found = index.rows[index.nearest(index.vectors[slots], NEAREST + 1)]
    share = recall(points, index.rows[slots], found)
    return Found(build, median(ins), median(outs), share, min(purity), megabytes)


def with_annoy(rows: int, columns: int) -> tuple[float, float]:
    from annoy import AnnoyIndex

    points, index = blobs(rows, columns)[0], AnnoyIndex(columns, "euclidean")
    for number, point in enumerate(points):
        index.add_item(number, point.tolist())
    seconds, queries = seconds_of(lambda: index.build(10)), np.arange(QUERIES)
    found = np.array([index.get_nns_by_item(query, NEAREST + 1) for query in range(QUERIES)])
    return seconds, recall(points, queries, found)


def compare_zoom_outs() -> None:
    """A view's reach is the share of the table inside the sphere that holds 90% of the view."""
    points, labels = blobs(*SIZES[1])
    view, rng = Navigator(points), np.random.default_rng(0)
    for _ in range(6):
        zoom_into(view, labels, 0)

    def reach(rows: Array) -> float:
        radii = np.linalg.norm(points - points[rows].mean(axis=0), axis=1)
        return min(1.0, float(np.mean(radii <= np.quantile(radii[rows], 0.9))) / 0.9)

    ways: dict[str, Callable[..., Array | None]] = {"GapMiner": lambda *_: view.zoom_out().rows}
    start = view.rows
    print("| zoom-out | s a step | blobs in view, step by step | reach (%), step by step |")
    print("|---|---|---|---|")
    for name, way in (ways | STRATEGIES).items():
        views, began, end = [start], time.perf_counter(), ""
        while len(views) <= MOST_STEPS and len(set(labels[views[-1]])) < 10:
            if (rows := way(points, views[-1], rng)) is None:
                end = ", then no end"
                break
            views.append(rows)
        seconds = (time.perf_counter() - began) / (len(views) - 1 + bool(end))
        counts = ", ".join(str(len(set(labels[rows]))) for rows in views)
        reaches = ", ".join(f"{100 * reach(rows):.0f}" for rows in views)
        print(f"| {name} | {seconds:.2f} | {counts}{end} | {reaches} |", flush=True)


def main() -> int:
    if "--zoom-outs" in sys.argv:
        compare_zoom_outs()
        return 0
    print("| rows | columns | build s | zoom in, ms | zoom out, ms | recall | peak MB | data MB |")
    print("|---|---|---|---|---|---|---|---|")
    found = []
    for rows, columns in SIZES:
        found.append(each := apart(measure, rows, columns))
        times = f"{each.build:.1f} | {1000 * each.zoom_in:.0f} | {1000 * each.zoom_out:.0f}"
        sizes = f"{each.megabytes:,.0f} | {4e-6 * rows * columns:,.0f}"
        print(f"| {rows:,} | {columns} | {times} | {each.recall:.2f} | {sizes} |", flush=True)
    seconds, share = apart(with_annoy, *SIZES[2])
    print(f"\nAnnoy at {SIZES[2][0]:,} rows: {seconds:.1f} s, and a recall of {share:.2f}.")
    small, _, million, large = found
    met = judged(
        Target("Annoy's build against ours", seconds / million.build, least=3),
        Target("recall at a million rows", million.recall, least=0.9),
        Target("a zoom in, largest against smallest", large.zoom_in / small.zoom_in, most=3),
        Target("a zoom out, the same", large.zoom_out / small.zoom_out, most=3),
        Target("peak memory against the largest data", large.megabytes / 1000, most=3),
        Target("a blob's share after five zooms", min(each.purity for each in found), least=0.95),
    )
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
