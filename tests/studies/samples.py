"""A small cache-like problem that the tests of studies, jobs and commands share."""

import numpy as np
import pandas as pd

import gapminer

PARAMETERS = ["l1", "l2", "policy"]
GOALS = {"maximize": ["throughput"], "minimize": ["cost"]}


def evaluate(parameters):
    l1, l2 = parameters["l1"], parameters["l2"]
    bonus = 1.2 if parameters["policy"] == "arc" else 1.0
    return {"throughput": bonus * (10 * l1**0.5 + 3 * l2**0.5), "cost": 2.0 * l1 + 0.5 * l2}


def runs(rows=12, seed=0):
    rng = np.random.default_rng(seed)
    table = pd.DataFrame(
        {
            "l1": rng.uniform(10, 40, rows).round(2),
            "l2": rng.uniform(40, 120, rows).round(2),
            "policy": np.resize(["lru", "arc"], rows),
        }
    )
    return filled(table)


def filled(batch):
    results = [evaluate(row) for row in batch.to_dict("records")]
    return batch.assign(**pd.DataFrame(results, index=batch.index))


def cache_study(name="cache", **settings):
    return gapminer.create_study(name, runs(), **(GOALS | settings))


def statuses(study):
    return study.trials()["status"].tolist()
