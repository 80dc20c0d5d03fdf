"""The network against the real projections, and the speed of its slider.

Usage: python -m benchmarks.projection [--speed]

Fashion-MNIST's 10,000 test images come from Debian's dataset-fashion-mnist, or the folder that
FASHION_MNIST names. The network trains on 20% of the rows. It is scored on all the others, at two
values that it never saw, beside umap-learn and scikit-learn run on those rows with their defaults.
With --speed it times inference, and a drag of the slider in Chromium.
"""

import gzip
import os
import sys
import tempfile
import time
import warnings
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
from sklearn.manifold import TSNE, Isomap

import gapminer
from benchmarks.browsing import chromium, opened, serving, slide_rate
from benchmarks.targets import DATA, Target, judged, seconds_of
from gapminer.compute.arrays import Array
from gapminer.compute.projection.quality import scores
from gapminer.studies.examples.generated import blobs

FASHION = Path(os.environ.get("FASHION_MNIST", "/usr/share/datasets/fashion-mnist"))
UNSEEN_VALUES, DRAWN_ROWS = (11, 34), 20_000
# Any change of the picture's middle rows counts as a frame.
PICTURE = """() => {
    const canvas = document.querySelector(".scatter canvas");
    const { data } = canvas.getContext("2d").getImageData(0, canvas.height / 2, canvas.width, 30);
    return data.reduce((sum, value, at) => (sum + value * at) | 0, 0);
}"""


def images(part: str) -> Array:
    content = gzip.decompress((FASHION / f"{part}-images-idx3-ubyte.gz").read_bytes())
    return np.frombuffer(content, np.uint8, offset=16).reshape(-1, 784)


def real(method: str, points: Array, value: int) -> Array:
    from umap import UMAP

    models = {
        "umap": UMAP(value),
        "tsne": TSNE(perplexity=value),
        "isomap": Isomap(n_neighbors=value),
    }
    with warnings.catch_warnings(action="ignore"):
        return np.asarray(models[method].fit_transform(points))


def compare(name: str, points: Array, method: str) -> tuple[float, float]:
    """Prints a line. Returns the largest shortfall, and how many times quicker a position is."""
    began = time.perf_counter()
    model = gapminer.fit_projection(points, method, fraction=0.2)
    training, unseen = time.perf_counter() - began, np.delete(points, model.rows, axis=0)
    assert not set(UNSEEN_VALUES) & set(model.values)
    began = time.perf_counter()
    theirs = [real(method, unseen, value) for value in UNSEEN_VALUES]
    running = (time.perf_counter() - began) / len(UNSEEN_VALUES)
    ours = [model.transform(unseen, value) for value in UNSEEN_VALUES]
    placing = seconds_of(lambda: model.transform(unseen, UNSEEN_VALUES[0]), 5)
    network, truth = scores(unseen, ours + theirs).reshape(2, -1, 2)
    gap = float((1 - network / truth).max())
    pairs = " | ".join(
        f"{a:.3f}, {b:.3f}" for a, b in zip(network.mean(0), truth.mean(0), strict=True)
    )
    times = f"{training:.0f} | {running:.1f} | {1000 * placing:.0f}"
    print(f"| {name} | {method} | {pairs} | {gap:.1%} | {times} |", flush=True)
    return gap, running / placing


def quality() -> bool:
    digits = pd.read_csv(DATA / "pendigits.tes", header=None).to_numpy(np.float32)[:, :16]
    tables = {"Fashion-MNIST": images("t10k").astype(np.float32), "pen digits": digits}
    gapminer.fit_projection(digits[:200], values=(5, 10))  # UMAP compiles on its first run,
    real("umap", np.tile(digits, (2, 1))[:4200], 5)  # and again for a larger table.
    print(
        "| table | method | trustworthiness, both | continuity, both | largest gap "
        "| training s | real method s | network ms |\n|---|---|---|---|---|---|---|---|"
    )
    found = [
        compare(n, t, method) for n, t in tables.items() for method in ("umap", "tsne", "isomap")
    ]
    return judged(
        Target("the largest gap, in %", 100 * max(gap for gap, _ in found), most=3),
        Target("the least lead in speed", min(lead for _, lead in found), least=100),
    )


def slider_rates() -> dict[str, float]:
    with tempfile.TemporaryDirectory() as home:
        gapminer.create_study("rows", blobs(DRAWN_ROWS, 30), labels=["blob"], home=home)
        with serving("gapminer", "serve", "--home", home) as origin, chromium() as browser:
            url, rates = f"{origin}/studies/rows/projection", {}
            with opened(browser, url, "document.querySelector('[data-in-focus]')") as page:
                time.sleep(10)  # The worker is still loading its libraries.
                for name, slider in (("a weight", ".weights input"), ("the network", "#value")):
                    if name == "the network":
                        page.click("label:text-is('t-SNE')")
                        page.click("#train")
                    page.wait_for_selector(slider)
                    time.sleep(5)
                    rates[name] = median(slide_rate(page, slider, PICTURE) for _ in range(3))
    return rates


def speed() -> bool:
    every = np.concatenate([images("train"), images("t10k")])
    model = gapminer.fit_projection(every[:10_000], "isomap")
    for rows in (70_000, 1_000_000):
        points = np.resize(every, (rows, 784))
        seconds = seconds_of(lambda points=points: model.transform(points, 15), 3)
        print(f"{rows:,} rows of 784 columns: {seconds:.2f} s")
    rates = slider_rates().items()
    return judged(
        *(Target(f"frames a second, dragging {name}", rate, least=30) for name, rate in rates)
    )


if __name__ == "__main__":
    sys.exit(int(not (speed if "--speed" in sys.argv else quality)()))
