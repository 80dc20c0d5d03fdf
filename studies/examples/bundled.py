"""Studies to try GapMiner on, made on the spot."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gapminer.compute.errors import unknown
from gapminer.studies.catalog import create_from
from gapminer.studies.examples.generated import blobs, file_systems
from gapminer.studies.naming import check_name, free_name
from gapminer.studies.setup.configure import Changes
from gapminer.studies.setup.trackers.recognising import recognised
from gapminer.studies.storage.home import Home, Location
from gapminer.studies.study import Study
from gapminer.studies.tables.reading import Reading
from gapminer.studies.trials.evaluators.base import Attempt
from gapminer.studies.trials.evaluators.registry import BUILT_IN
from gapminer.studies.trials.evaluators.simulator import OUTCOMES, PARAMETER_RANGES, CacheSimulator

CACHE_ROWS = 60


@dataclass(frozen=True)
class Example:
    title: str
    summary: str
    make: Callable[[], tuple[pd.DataFrame, Changes]]
    page: str = "trials"  # where it opens; one that is there to be explored names its page


def _cache() -> tuple[pd.DataFrame, Changes]:
    rng, simulator = np.random.default_rng(0), CacheSimulator()
    rows: list[dict[str, object]] = []
    while len(rows) < CACHE_ROWS:
        tried = {name: round(rng.uniform(*ends), 1) for name, ends in PARAMETER_RANGES.items()}
        if tried["l1_size_mb"] <= tried["l2_size_mb"]:
            rows.append({**tried, **simulator.evaluate(Attempt(0, tried, OUTCOMES)).outcomes})
    return pd.DataFrame(rows), Changes(
        maximize=["throughput"],
        minimize=["cost"],
        derived={"throughput / cost": "throughput / cost"},
        space=PARAMETER_RANGES,
        constraints=["l1_size_mb <= l2_size_mb"],
        evaluator=BUILT_IN,
        budget=100,
    )


def _wine() -> tuple[pd.DataFrame, Changes]:
    from sklearn.datasets import load_wine  # Slow to import.

    wine = load_wine(as_frame=True)
    cultivar = wine.target.map(lambda number: f"cultivar {number + 1}")
    return wine.data.assign(cultivar=cultivar), Changes(labels=["cultivar"])


def _digits() -> tuple[pd.DataFrame, Changes]:
    from sklearn.datasets import load_digits  # Slow to import.

    digits = load_digits(as_frame=True)
    return digits.data.assign(digit=digits.target), Changes(labels=["digit"])


EXAMPLES = {
    "cache": Example(
        "Three-tier cache",
        "Trade throughput (MB/s) against cost (dollars). The built-in simulator runs "
        "each trial by replaying a generated trace, not a recorded one.",
        _cache,
    ),
    "wine": Example(
        "Italian wines",
        "The chemistry of 178 wines, from the UCI collection as scikit-learn ships it. "
        "It has no goal: look for the gaps between three cultivars.",
        _wine,
        "discover",
    ),
    "filesystems": Example(
        "File system settings",
        "Seven categorical settings and the throughput (MB/s) of repeated runs. The figures are "
        "generated from a formula with noise, not measured.",
        lambda: (file_systems(), Changes(maximize=["throughput"])),
        "levels",
    ),
    "digits": Example(
        "Handwritten digits",
        "1,797 images of 8 by 8 pixels, from the UCI collection as scikit-learn ships it. "
        "See which clusters outlast a projection's settings.",
        _digits,
        "projection",
    ),
    "blobs": Example(
        "A hundred thousand rows",
        "Ten blobs in twelve dimensions, generated at random. Zoom into one to find what it hides.",
        lambda: (blobs(), Changes(labels=["blob"])),
        "navigate",
    ),
}


def create_example(
    example: str = "cache", name: str | None = None, *, home: Home | Location | None = None
) -> Study:
    """Make one of the bundled examples, by default under the first such name that is free."""
    return example_for(None, Home.of(home, lazy=True), example, name)


def example_for(user: str | None, place: Home, example: str, name: str | None = None) -> Study:
    if example not in EXAMPLES:
        raise unknown("example", example, EXAMPLES)
    chosen = EXAMPLES[example]
    name = name or free_name(place, example)
    check_name(place, name)
    table, changes = chosen.make()
    runs = recognised(Reading(table, "Made by GapMiner", ()))
    described = {**changes, "description": chosen.summary}
    return create_from(place, name, runs, f"the {example} example", described, user=user)
