"""The map of subspaces: its speed, its growth, and how it compares with the authors' own results.

Usage: python -m benchmarks.subspaces

The baseline does less than GapMiner: only the neighbour lists, with scikit-learn, and their Jaccard
indexes, with Python sets. Kernels are compiled beforehand. Each size has a process of its own.
"""

import sys
import time
from itertools import combinations

import numpy as np
import pandas as pd
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import NearestNeighbors

import gapminer
from benchmarks.targets import DATA, Target, apart, judged, peak_megabytes, seconds_of

FIRE_COLUMNS = ["FFMC", "DMC", "DC", "ISI", "temp", "RH", "wind", "rain"]


def pen_digits() -> pd.DataFrame:
    return pd.read_csv(DATA / "pendigits.tes", header=None).iloc[:, :16].add_prefix("F")


def with_sets(table: pd.DataFrame) -> list[float]:
    values = ((table - table.mean()) / table.std()).to_numpy()
    search, lists = NearestNeighbors(n_neighbors=round(0.025 * len(values))), []
    for size in range(2, values.shape[1] + 1):
        for subspace in combinations(range(values.shape[1]), size):
            found = search.fit(values[:, subspace]).kneighbors(return_distance=False)
            lists.append([set(row) for row in found.tolist()])
    return [
        sum(len(a & b) / len(a | b) for a, b in zip(one, other, strict=True)) / len(values)
        for one, other in combinations(lists, 2)
    ]


def agreement_with_authors(fires: pd.DataFrame, seed: int) -> float:
    theirs = pd.read_csv(DATA / "forestfires-countries.csv").set_index("dims")["cluster"]
    cities = gapminer.map_subspaces(fires, seed).cities
    return float(adjusted_rand_score(theirs[cities["dimensions"].map("+".join)], cities["country"]))


def measure(copies: int, columns: int) -> tuple[float, float, int]:
    """The pen digits, with noisy copies for more rows, and shuffled columns for more of those."""
    rng, digits = np.random.default_rng(0), pen_digits().to_numpy(float)
    gapminer.map_subspaces(digits[:50, :3])
    rows = np.concatenate([digits, *(rng.normal(digits, 2) for _ in range(copies - 1))])
    extra = [rng.permutation(rows[:, column % 16]) for column in range(16, columns)]
    began = time.perf_counter()
    found = gapminer.map_subspaces(np.column_stack([rows, *extra]))
    return time.perf_counter() - began, peak_megabytes(), found.atlas.mined.scored


def main() -> int:
    fires = pd.read_csv(DATA / "forestfires.csv")[FIRE_COLUMNS]
    indexes = [agreement_with_authors(fires, seed) for seed in range(5)]
    ours = seconds_of(lambda: gapminer.map_subspaces(fires), 3)
    theirs = seconds_of(lambda: with_sets(fires))
    print(f"Forest Fires: {ours:.2f} s against {theirs:.1f} s.")
    print("Adjusted Rand indexes: " + ", ".join(f"{each:.2f}" for each in indexes))
    dimensions = gapminer.map_subspaces(pen_digits()).cities["dimensions"]
    print(f"Pen digits, cities by column: {dimensions.explode().value_counts().to_dict()}")
    print(f"Cities by size: {dimensions.map(len).value_counts().sort_index().to_dict()}")
    print("\n| rows | columns | subspaces scored | seconds | peak MB |\n|---|---|---|---|---|")
    sizes = {size: apart(measure, *size) for size in ((1, 16), (10, 16), (1, 50))}
    for (copies, columns), (seconds, megabytes, scored) in sizes.items():
        rows = copies * len(pen_digits())
        print(f"| {rows:,} | {columns} | {scored:,} | {seconds:.1f} | {megabytes:.0f} |")
    met = judged(
        Target("the lowest adjusted Rand index", min(indexes), least=0.75),
        Target("neighbours with sets against the whole map", theirs / ours, least=10),
        Target("seconds for the pen digits", sizes[1, 16][0], most=30),
    )
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
