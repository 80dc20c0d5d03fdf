"""The Levels page's figures against pandas, and its clicks against an empty Dash round trip.

Usage: python -m benchmarks.levels    (needs the `bench` extra and chromium)

The table has 10 categorical parameters with 45 levels. Both sides give the count, the mean, the
deviation and nine percentiles of each level, and the results are checked against each other.
"A step" is what a click costs on the page, where the rows are sorted already; it is averaged over
no filter and one, two and three. "From scratch" is `summarize_levels`, which sorts them first.
A click is timed in the browser, up to the frame after the page changed.
"""

import sys
import tempfile
import time
from statistics import mean, median

import numpy as np
import pandas as pd

import gapminer
from benchmarks.browsing import chromium, opened, serving
from benchmarks.targets import Target, judged, seconds_of
from gapminer.compute.levels.figures import QUANTILES
from gapminer.studies.explore.levels.explorer import Explorer
from gapminer.studies.explore.levels.partition import partition
from gapminer.studies.explore.levels.summary import summary_of
from gapminer.studies.state.focus import Focus

SIZES = (4, 7, 3, 7, 6, 2, 4, 5, 3, 4)
ROWS, MANY_ROWS, CLICKS = 500_000, 5_000_000, 30
NAMES = [f"p{index}" for index in range(len(SIZES))]
FILTERS = {"p1": [f"v{n}" for n in range(6)], "p4": ["v0", "v1", "v2", "v3"], "p0": ["v1"]}
STEPS = [dict(list(FILTERS.items())[:count]) for count in range(4)]
CLICK = """([button, watched]) => new Promise((resolve) => {
    const began = performance.now();
    const drawn = () => setTimeout(() => resolve(performance.now() - began));
    const changed = () => (watcher.disconnect(), requestAnimationFrame(drawn));
    const watcher = new MutationObserver(changed);
    const changes = { attributeFilter: ["data-turn"], characterData: true, subtree: true };
    watcher.observe(document.querySelector(watched), changes);
    document.querySelector(button).click();
})"""


def table_of(rows: int) -> pd.DataFrame:
    rng = np.random.default_rng(0)
    columns, logarithm = {}, rng.normal(0, 0.3, rows)
    for name, size in zip(NAMES, SIZES, strict=True):
        codes = rng.integers(size, size=rows)
        columns[name] = pd.Categorical.from_codes(codes, [f"v{n}" for n in range(size)])
        logarithm += rng.normal(0, 0.2, size)[codes]
    return pd.DataFrame(columns).assign(throughput=100 * np.exp(logarithm))


def with_pandas(table: pd.DataFrame, keep: dict[str, list[str]]) -> pd.DataFrame:
    if keep:
        table = table[np.logical_and.reduce([table[n].isin(kept) for n, kept in keep.items()])]
    parts = []
    for name in NAMES:
        groups = table.groupby(name, observed=False)["throughput"]
        quantiles = groups.quantile([*QUANTILES.values()]).unstack().set_axis(QUANTILES, axis=1)
        parts.append(groups.agg(["count", "mean", "std"]).join(quantiles))
    return pd.concat(parts)


def time_figures(rows: int, repeats: int) -> tuple[float, float, float]:
    """Seconds for a step, from scratch, and with pandas."""
    table = table_of(rows)
    columns = [partition(name, table[name]) for name in NAMES]
    explorer = Explorer.of(table, table["throughput"].to_numpy(), columns)
    ways = (
        lambda keep: summary_of(explorer, Focus.of({"levels": keep})),
        lambda keep: gapminer.summarize_levels(table, "throughput", keep),
        lambda keep: with_pandas(table, keep),
    )
    theirs = ways[2](FILTERS)
    for way in ways[:2]:
        np.testing.assert_allclose(way(FILTERS)[theirs.columns], theirs, rtol=1e-9)
    step, scratch, pandas = (
        mean(seconds_of(lambda way=way, keep=keep: way(keep), repeats) for keep in STEPS)
        for way in ways
    )
    return step, scratch, pandas


def time_clicks() -> tuple[float, float]:
    """Median seconds on the Levels page, and in the empty app. They take turns."""
    with tempfile.TemporaryDirectory() as home:
        gapminer.create_study("rows", table_of(ROWS), maximize="throughput", home=home)
        with (
            serving("gapminer", "serve", "--home", home) as ours,
            serving("python", "-m", "benchmarks.empty_app") as empty,
            chromium() as browser,
            opened(browser, f"{ours}/studies/rows/levels", "document.querySelector('td')") as page,
            opened(browser, empty, "document.querySelector('#count')?.textContent") as other,
        ):
            time.sleep(10)  # The worker is still loading its libraries.
            times: tuple[list[float], list[float]] = ([], [])
            for click in range(CLICKS):
                level = f"[aria-label='p{(1, 3, 4, 7, 9)[click % 5]}: v{click // 10}']"
                times[0].append(page.evaluate(CLICK, [level, "#explorer"]))
                time.sleep(1)
                times[1].append(other.evaluate(CLICK, ["#button", "#count"]))
                time.sleep(0.3)
    return median(times[0]) / 1000, median(times[1]) / 1000


def main() -> int:
    found = {ROWS: time_figures(ROWS, 5), MANY_ROWS: time_figures(MANY_ROWS, 1)}
    print("| rows | a step, ms | from scratch, ms | pandas, ms |\n|---|---|---|---|")
    for rows, times in found.items():
        print(f"| {rows:,} | " + " | ".join(f"{1000 * each:,.0f}" for each in times) + " |")
    click, empty = time_clicks()
    print(f"\nA click takes {1000 * click:.0f} ms, and an empty round trip {1000 * empty:.0f} ms.")
    (step, scratch, pandas), (large_step, large_scratch, _) = found.values()
    met = judged(
        Target("pandas against a step", pandas / step, least=6),
        Target("pandas against from scratch", pandas / scratch, least=6),
        Target("a click against an empty round trip", click / empty, most=3),
        Target("a step at ten times the rows", large_step / step, most=10),
        Target("from scratch at ten times the rows", large_scratch / scratch, most=10),
    )
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
