"""A batch that fills a 96-well plate, against a batch of 5."""

import sys
import tempfile
import time
from statistics import median
from typing import Any

import numpy as np
import pandas as pd

import gapminer
from benchmarks.targets import Target, judged

CASES: dict[str, dict[str, Any]] = {
    "one objective": {"maximize": "y", "ignore": "z"},
    "two objectives": {"maximize": "y", "minimize": "z"},
    "two objectives and a rule": {"maximize": "y", "minimize": "z", "constraints": "a + b <= 1.2"},
    "one value of a for the batch": {"maximize": "y", "minimize": "z", "same": "a"},
}


def table(rows: int, seed: int) -> pd.DataFrame:
    rng = np.random.default_rng(seed)
    made = pd.DataFrame(rng.random((rows, 6)), columns=list("abcdef"))
    made["base"] = rng.choice(list("pqrs"), rows)
    made["y"] = np.sin(4 * made["a"]) + made["b"] * made["c"] + 0.4 * (made["base"] == "q")
    return made.assign(z=made["a"] + (made["d"] - 0.3) ** 2 + 0.5 * made["b"])


def seconds(home: str, count: int, seed: int, settings: dict[str, Any]) -> float:
    """CPU time of the search alone, since training takes the same for both."""
    name, parameters = f"s{time.time_ns()}", [*"abcdef", "base"]
    study = gapminer.create_study(
        name, table(96, seed), home=home, parameters=parameters, **settings
    )
    study.predict(table(1, 0))
    began = time.process_time()
    if len(study.propose(count).drop_duplicates(parameters)) != count:
        raise AssertionError("The batch is short, or repeats itself.")
    return time.process_time() - began


def main() -> bool:
    targets = []
    with tempfile.TemporaryDirectory() as home:
        seconds(home, 5, 0, CASES["one objective"])  # Compiles the search.
        for title, settings in CASES.items():
            few, plate = (median(seconds(home, n, s, settings) for s in range(3)) for n in (5, 96))
            print(f"{title}: {few:.2f} s for 5, {plate:.2f} s for 96")
            targets.append(Target(title, plate / few, most=10))
    return judged(*targets)


if __name__ == "__main__":
    sys.exit(not main())
