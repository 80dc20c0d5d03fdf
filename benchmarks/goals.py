"""Values to hit, windows and weights, against random trials and against minimizing a distance.

Usage: python -m benchmarks.goals [SEEDS]

Each study starts from the same 10 random rows of four parameters, and runs three batches of 4.
"""

import sys
import tempfile
import warnings
from typing import Any

import numpy as np
import pandas as pd

import gapminer

SPACE = dict.fromkeys("abcd", (0.0, 1.0))
TARGETS = {"gloss": 70.0, "pH": 6.5}
WINDOWS = {"gloss": (67.0, 73.0), "pH": (6.3, 6.7)}


def measured(table: pd.DataFrame) -> pd.DataFrame:
    a, b, c, d = (table[name] for name in SPACE)
    gloss = 30 + 45 * np.sin(2.5 * a) * (0.4 + b) + 15 * c**2 - 10 * d
    ph = 3 + 4 * c + 2.5 * a * d + np.cos(3 * b)
    return table.assign(gloss=gloss, pH=ph, cost=1 + 2 * a + b**2 + 3 * c * (1.2 - d))


def trials(seed: int, strategy: str, distances: bool = False, **settings: Any) -> pd.DataFrame:
    """With `distances`, each goal is replaced by its distance as a measured column."""

    def results(table: pd.DataFrame) -> pd.DataFrame:
        table = measured(table)
        return table.assign(**{f"{n}_miss": abs(table[n] - t) for n, t in TARGETS.items()})

    if distances:
        settings["minimize"] = [f"{name}_miss" for name in settings.pop("goals")]
    first = results(pd.DataFrame(np.random.default_rng(seed).random((10, 4)), columns=[*SPACE]))
    needed = {
        *settings.get("minimize", ()),
        *settings.get("goals", ()),
        *settings.get("outcomes", ()),
    }
    kept = [*SPACE, *(name for name in first if name in needed)]
    with tempfile.TemporaryDirectory() as home:
        study = gapminer.create_study(
            "goals", first[kept], home=home, space=SPACE, seed=seed, **settings
        )
        batches = []
        for _ in range(3):
            batches.append(results(study.propose(4, strategy)[["trial", *SPACE]]))
            study.record(batches[-1][["trial", *kept]])
    return pd.concat(batches)


def inside(table: pd.DataFrame) -> pd.Series:
    return table["gloss"].between(*WINDOWS["gloss"]) & table["pH"].between(*WINDOWS["pH"])


def main(seeds: int) -> None:
    warnings.simplefilter("ignore")

    def report(title: str, score: Any, strategy: str = "auto", **settings: Any) -> None:
        scores = [score(trials(seed, strategy, **settings)) for seed in range(seeds)]
        each = " ".join(f"{value:.3g}" for value in scores)
        print(f"{title:<58}{np.median(scores):>8.3g}   ({each})", flush=True)

    tasks: list[tuple[str, Any, dict[str, Any]]] = [
        ("One value: least miss", lambda t: t["gloss_miss"].min(), {"gloss": TARGETS["gloss"]}),
        ("Two windows: trials of 12 inside", lambda t: inside(t).sum(), WINDOWS),
    ]
    for title, score, goals in tasks:
        report(f"{title}, goal", score, goals=goals)
        report(f"{title}, modelled distance", score, goals=goals, distances=True)
        report(f"{title}, random", score, "random", goals=goals)
    formula = {"miss": f"abs(gloss - {TARGETS['gloss']})"}
    derived = {"derived": formula, "minimize": ["miss"], "outcomes": ["gloss"]}
    report(f"{tasks[0][0]}, derived distance", tasks[0][1], **derived)
    for strategy in ("auto", "random"):
        report(
            f"Two windows and a cost: least inside, {strategy}",
            lambda t: min(t["cost"][inside(t)], default=np.inf),
            strategy,
            goals=WINDOWS | {"cost": "minimize"},
        )
    for weights in ({"cost": 3}, {}, {"gloss": 3}):
        report(
            f"Gloss against cost: mean gloss, weights {weights}",
            lambda t: t["gloss"].mean(),
            goals={"gloss": "maximize", "cost": "minimize"},
            weights=weights,
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 3)
