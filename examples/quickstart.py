"""The whole loop on a made-up cache, in a temporary data folder: python examples/quickstart.py"""

import tempfile
from typing import Any

import gapminer


def benchmark(parameters: dict[str, Any]) -> dict[str, float]:
    """Stands in for the costly trial."""
    l1, l2 = parameters["l1"], parameters["l2"]
    bonus = 1.2 if parameters["policy"] == "arc" else 1.0
    return {"throughput": bonus * (10 * l1**0.5 + 3 * l2**0.5), "cost": 2 * l1 + 0.5 * l2}


def main(home: str) -> None:
    study = gapminer.create_study(
        "cache",
        space={"l1": (1.0, 64.0), "l2": (8.0, 256.0), "policy": ["lru", "arc"]},
        maximize="throughput",
        minimize="cost",
        constraints="l1 <= l2",
        home=home,
    )

    # By hand: take a batch, measure it, and bring the results back.
    batch = study.propose(8)
    study.record([{"trial": row["trial"], **benchmark(row)} for row in batch.to_dict("records")])
    before = study.hypervolume()

    # Or leave proposing, verifying and retraining to GapMiner.
    study.run(benchmark, budget=10, batch=5)
    print(study.front().round(1))
    print(f"The hypervolume went from {before:.3f} to {study.hypervolume():.3f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(folder)
