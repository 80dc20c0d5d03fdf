"""The Discover page in Chromium, against optuna-dashboard's study page for the same rows.

Usage: python -m benchmarks.discover [REPEATS]    (needs the `bench` and `dev` extras)

An opening runs from the start of navigation, in a new browser context, to the frame after the page
is drawn. Discover is drawn when its four figures have points, the editor has painted every line and
the proposals are listed. optuna-dashboard is drawn as soon as its first figure holds the trials,
though others may still be loading. Discover draws a sample of a large table; the other draws all.
Both read SQLite; Discover's model and the other's importances are worked out beforehand. Bytes are
those on the wire until the page is drawn: "code" is scripts, styles and fonts, "data" all else.
"""

import sqlite3
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path
from statistics import median

import numpy as np
import optuna
import pandas as pd
from playwright.sync_api import Browser

import gapminer
from benchmarks.browsing import chromium, drag_rate, opened, serving
from benchmarks.targets import Target, judged

PARAMETERS = [f"x{index}" for index in range(1, 9)]
SMALL, LARGE = 5000, 500_000
DISCOVER_DRAWN = """
    ["overview", "results", "learning", "neighbours"].every(
        (id) => document.querySelector(`#${id} .scatterlayer .point`))
    && document.querySelector("#editor canvas[data-painted=true]")
    && document.querySelector("#proposals button")"""
RIVAL_DRAWN = f"""
    [...document.querySelectorAll(".js-plotly-plot")].some((plot) =>
        plot._fullData?.reduce((sum, trace) => sum + (trace.x?.length ?? 0), 0) >= {SMALL})"""


@dataclass(frozen=True)
class Opening:
    seconds: float
    data_mb: float
    code_mb: float


def table_of(rows: int) -> pd.DataFrame:
    x = np.random.default_rng(0).random((rows, len(PARAMETERS)))
    gain = np.sin(3 * x[:, :4]).sum(axis=1) + x[:, 4] * x[:, 5]
    return pd.DataFrame(x, columns=PARAMETERS).assign(gain=gain, cost=1 + (x**2).sum(axis=1))


def make_study(home: Path, rows: int) -> None:
    gapminer.create_study("rows", table_of(rows), maximize="gain", minimize="cost", home=home)
    gapminer.open_study("rows", home).propose(5, "random")


def make_rival_study(file: Path) -> None:
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    ranges = dict.fromkeys(PARAMETERS, optuna.distributions.FloatDistribution(0, 1))
    # Optuna commits each trial, which takes minutes on a disk.
    with closing(sqlite3.connect(":memory:")) as memory, closing(sqlite3.connect(file)) as disk:
        storage = optuna.storages.RDBStorage("sqlite://", {"creator": lambda: memory})
        study = optuna.create_study(storage=storage, directions=["maximize", "minimize"])
        for row in table_of(SMALL).to_dict("records"):
            values = [row.pop("gain"), row.pop("cost")]
            study.add_trial(optuna.create_trial(params=row, distributions=ranges, values=values))
        memory.backup(disk)


@contextmanager
def discover(home: Path) -> Iterator[str]:
    with serving("gapminer", "serve", "--home", str(home)) as origin:
        yield f"{origin}/studies/rows/discover"


@contextmanager
def rival(file: Path) -> Iterator[str]:
    with serving("optuna-dashboard", f"sqlite:///{file}") as origin:
        # It works these out once, long after its page is drawn, which would slow the next opening.
        with closing(HTTPConnection(origin.removeprefix("http://"))) as connection:
            connection.request("GET", "/api/studies/1/param_importances")
            connection.getresponse().read()
        yield f"{origin}/dashboard/studies/1"


def time_opening(browser: Browser, url: str, drawn: str = DISCOVER_DRAWN) -> Opening:
    with opened(browser, url, drawn) as page:
        opening = page.evaluate("window.opening")
    files = opening["files"]
    code = sum(size for path, size in files if path.endswith((".js", ".mjs", ".css", ".woff2")))
    data = sum(size for _, size in files) - code
    return Opening(opening["milliseconds"] / 1000, data / 1e6, code / 1e6)


def handle_rate(browser: Browser, url: str) -> float:
    with opened(browser, url, DISCOVER_DRAWN) as page:
        time.sleep(2)  # The model arrives after the drawing.
        handle = page.locator("#editor .handle").first
        box, axis = handle.bounding_box(), page.locator("#editor .zone").first.bounding_box()
        assert box
        assert axis
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        way = axis["y"] + axis["height"] * (0.9 if y < axis["y"] + axis["height"] / 2 else 0.1) - y
        place = "() => document.querySelector('#editor .handle').getAttribute('cy')"
        return drag_rate(page, (x, y), (0, way), place)


def measure(folder: Path, browser: Browser, repeats: int) -> tuple[dict[str, Opening], float]:
    homes = {"small": folder / "small", "large": folder / "large"}
    make_study(homes["small"], SMALL)
    make_study(homes["large"], LARGE)
    make_rival_study(folder / "optuna.db")
    found: dict[str, list[Opening]] = {}
    for _ in range(repeats):
        for size, home in homes.items():
            with discover(home) as url:
                found.setdefault(f"first {size}", []).append(time_opening(browser, url))
    with ExitStack() as stack:
        pages = {
            size: (stack.enter_context(discover(home)), DISCOVER_DRAWN)
            for size, home in homes.items()
        }
        pages["rival"] = (stack.enter_context(rival(folder / "optuna.db")), RIVAL_DRAWN)
        for page in pages.values():
            time_opening(browser, *page)
        for _ in range(repeats):  # In turns, so that a change in load falls on all alike.
            for name, page in pages.items():
                found.setdefault(name, []).append(time_opening(browser, *page))
        rate = median(handle_rate(browser, pages["small"][0]) for _ in range(repeats))
    middles = {
        name: sorted(some, key=lambda opening: opening.seconds)[len(some) // 2]
        for name, some in found.items()
    }
    return middles, rate


def report(openings: dict[str, Opening], rate: float) -> bool:
    """Whether every target was met."""
    titles = {
        "rival": f"optuna-dashboard, {SMALL:,} rows",
        "small": f"Discover, {SMALL:,} rows",
        "large": f"Discover, {LARGE:,} rows",
        "first small": f"Discover, {SMALL:,} rows, first after a start",
        "first large": f"Discover, {LARGE:,} rows, first after a start",
    }
    print("| page | median s | data MB | code MB |\n|---|---|---|---|")
    for name, title in titles.items():
        each = openings[name]
        print(f"| {title} | {each.seconds:.2f} | {each.data_mb:.2f} | {each.code_mb:.1f} |")

    def ratio(name: str, other: str) -> float:
        return openings[name].seconds / openings[other].seconds

    return judged(
        Target("time against optuna-dashboard", ratio("small", "rival"), most=0.5),
        Target("data MB", openings["small"].data_mb, most=1),
        Target("frames a second in a drag", rate, least=30),
        Target(f"time at {LARGE:,} against {SMALL:,} rows", ratio("large", "small"), most=3),
        Target("the same, first after a start", ratio("first large", "first small"), most=3),
    )


def main() -> int:
    repeats = int(sys.argv[1]) if sys.argv[1:] else 5
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        return int(not report(*measure(Path(folder), browser, repeats)))


if __name__ == "__main__":
    sys.exit(main())
