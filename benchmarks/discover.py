"""Trials and Discover in Chromium, against optuna-dashboard's study page for the same rows.

Usage: python -m benchmarks.discover [REPEATS]    (needs the `bench` and `dev` extras)

An opening runs from the start of navigation, in a new browser context, to the frame after the page
is drawn. Trials is drawn when it lists the batch. Discover is drawn when its four figures have
points, the editor has painted every line and the proposals are listed. optuna-dashboard is drawn as
soon as its first figure holds the trials, though others may still be loading. Discover draws a
sample of a large table; the other draws all. Both read SQLite; GapMiner's model and the other's
importances are worked out beforehand. Bytes are those on the wire until the page is drawn.

A press of Propose runs from the click to the frame that shows the batch. The first is made as soon
as a new server has drawn the page. The search itself is the same call in this process, warmed up.
"""

import sys
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
from playwright.sync_api import Browser, Page

import gapminer
from benchmarks import optuna_dashboard_study as rival
from benchmarks.browsing import chromium, drag_rate, opened, serving, settle, visit
from benchmarks.targets import Target, judged, print_table, seconds_of

PARAMETERS = [f"x{index}" for index in range(1, 9)]
FEW, SMALL, LARGE = 60, 5000, 500_000
BATCH_DRAWN = 'document.querySelector("#trials-batch tbody tr")'
PROPOSE_OFFERED = 'document.querySelector("#trials-primary")?.textContent.startsWith("Propose")'
DISCOVER_DRAWN = """
    ["overview", "results", "learning", "neighbours"].every(
        (id) => document.querySelector(`#${id} .scatterlayer .point`))
    && document.querySelector("#editor canvas[data-painted=true]")
    && document.querySelector("#proposals button")"""
RIVAL_DRAWN = f"""
    [...document.querySelectorAll(".js-plotly-plot")].some((plot) =>
        plot._fullData?.reduce((sum, trace) => sum + (trace.x?.length ?? 0), 0) >= {SMALL})"""
PRESS = f"""() => new Promise((resolve) => {{
    const began = performance.now();
    const finish = () => resolve((performance.now() - began) / 1000);
    const watch = () => requestAnimationFrame({BATCH_DRAWN} ? finish : watch);
    document.querySelector("#trials-primary").click();
    watch();
}})"""
RIVAL, TRIALS, DISCOVER = "optuna-dashboard", "Trials", "Discover"
DISCOVER_LARGE = f"{DISCOVER}, {LARGE:,} rows"
AGAIN, FIRST = ", second visit", ", first after a start"


@dataclass(frozen=True, order=True)
class Opening:
    seconds: float
    megabytes: float
    requests: int


def table_of(rows: int) -> pd.DataFrame:
    x = np.random.default_rng(0).random((rows, len(PARAMETERS)))
    gain = np.sin(3 * x[:, :4]).sum(axis=1) + x[:, 4] * x[:, 5]
    return pd.DataFrame(x, columns=PARAMETERS).assign(gain=gain, cost=1 + (x**2).sum(axis=1))


def make_study(home: Path, rows: int) -> gapminer.Study:
    """With its models trained, and five trials waiting."""
    study = gapminer.create_study(
        "rows", table_of(rows), maximize="gain", minimize="cost", home=home
    )
    study.propose(5, "random")
    return study


def server(home: Path) -> AbstractContextManager[str]:
    return serving("gapminer", "serve", "--home", str(home))


def opening_of(page: Page) -> Opening:
    opening = page.evaluate("window.timedOpening")
    sizes = [size for _, size in opening["files"] if size]  # None of a cached file is sent.
    return Opening(opening["milliseconds"] / 1000, sum(sizes) / 1e6, len(sizes))


def handle_rate(page: Page) -> float:
    settle()
    handle = page.locator("#editor .handle").first
    handle.scroll_into_view_if_needed()
    box, axis = handle.bounding_box(), page.locator("#editor .zone").first.bounding_box()
    assert box
    assert axis
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    way = axis["y"] + axis["height"] * (0.9 if y < axis["y"] + axis["height"] / 2 else 0.1) - y
    place = "() => document.querySelector('#editor .handle').getAttribute('cy')"
    return drag_rate(page, (x, y), (0, way), place)


def time_openings(folder: Path, browser: Browser, repeats: int) -> tuple[dict[str, Opening], float]:
    """The median opening of each kind, and the frames a second in a drag."""
    found: dict[str, list[Opening]] = defaultdict(list)

    def open_once(name: str, url: str, drawn: str) -> None:
        with opened(browser, url, drawn) as page:
            found[name].append(opening_of(page))

    rival.store(folder / "optuna.db", table_of(SMALL), {"gain": "maximize", "cost": "minimize"})
    with ExitStack() as stack:
        with ThreadPoolExecutor() as meanwhile:
            started = meanwhile.submit(stack.enter_context, rival.dashboard(folder / "optuna.db"))
            for rows in (SMALL, LARGE):
                make_study(folder / str(rows), rows)
        pages = {}
        for name, rows in ((DISCOVER, SMALL), (DISCOVER_LARGE, LARGE)):
            settle()
            origin = stack.enter_context(server(folder / str(rows)))
            pages[name] = (f"{origin}/studies/rows/discover", DISCOVER_DRAWN)
            open_once(name + FIRST, *pages[name])
        pages[TRIALS] = (pages[DISCOVER][0].replace("discover", "trials"), BATCH_DRAWN)
        pages[RIVAL] = (started.result(), RIVAL_DRAWN)
        for name in (TRIALS, DISCOVER):
            with opened(browser, *pages[name]) as page:
                page.goto("about:blank")
                settle()
                visit(page, pages[name][0])
                found[name + AGAIN].append(opening_of(page))
                if name == DISCOVER:
                    rate = handle_rate(page)
        # In turns, so that a change in load falls on all alike.
        for name in (DISCOVER_LARGE, *(TRIALS, DISCOVER, RIVAL) * repeats):
            settle()
            open_once(name, *pages[name])
    return {name: sorted(some)[len(some) // 2] for name, some in found.items()}, rate


def time_presses(home: Path, browser: Browser, repeats: int) -> tuple[float, float, float]:
    """Seconds for the search itself, the first press after a start, and a later press."""
    study = make_study(home, FEW)
    searches, presses = [], []

    def clear() -> None:
        study.reject([trial.id for trial in study.handle.snapshot().pending])

    for _ in range(repeats):
        clear()
        searches.append(seconds_of(lambda: study.propose(5)))
    clear()
    with server(home) as origin:
        for _ in range(1 + repeats):
            with opened(browser, f"{origin}/studies/rows/trials", PROPOSE_OFFERED) as page:
                presses.append(page.evaluate(PRESS))
            clear()
            settle()
    return median(searches), presses[0], median(presses[1:])


def report(openings: dict[str, Opening], rate: float, presses: tuple[float, float, float]) -> bool:
    """Whether every target was met."""
    rows = [
        [name, f"{each.seconds:.2f}", f"{each.megabytes:.2f}", str(each.requests)]
        for page in (RIVAL, TRIALS, DISCOVER, DISCOVER_LARGE)
        for name in (page, page + AGAIN, page + FIRST)
        if (each := openings.get(name))
    ]
    print_table(["page", "s", "MB sent", "requests"], rows)
    search, first, later = presses
    print(
        f"\nThe search takes {search:.2f} s. Propose shows its batch after {later:.2f} s, "
        f"and the first time after {first:.2f} s."
    )

    def ratio(name: str, other: str) -> float:
        return openings[name].seconds / openings[other].seconds

    return judged(
        Target("Trials against optuna-dashboard", ratio(TRIALS, RIVAL), most=0.15),
        Target("Discover against optuna-dashboard", ratio(DISCOVER, RIVAL), most=0.25),
        Target("MB on a first visit to Discover", openings[DISCOVER].megabytes, most=3),
        Target("s that Propose adds to the search", later - search, most=1),
        Target("the same, first after a start", first - search, most=1),
        Target("frames a second in a drag", rate, least=30),
        Target(
            f"Discover at {LARGE:,} against {SMALL:,} rows", ratio(DISCOVER_LARGE, DISCOVER), most=3
        ),
        Target(
            "the same, first after a start", ratio(DISCOVER_LARGE + FIRST, DISCOVER + FIRST), most=3
        ),
    )


def main() -> int:
    repeats, began = int(sys.argv[1]) if sys.argv[1:] else 3, time.monotonic()
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        presses = time_presses(Path(folder, "few"), browser, repeats)
        met = report(*time_openings(Path(folder), browser, repeats), presses)
    print(f"That took {time.monotonic() - began:.0f} s.", file=sys.stderr)
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
