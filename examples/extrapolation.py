"""Search again and again from a table's rim, and see how far from it each round ends.

python examples/extrapolation.py winequality-red.csv --ignore quality
"""

import argparse
from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.spatial import KDTree
from sklearn.datasets import load_wine

import gapminer


def main(arguments: Sequence[str] | None = None) -> pd.DataFrame:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("file", nargs="?", help="a table of numbers; else scikit-learn's wines")
    parser.add_argument("--ignore", action="append", default=[], help="a column to leave out")
    parser.add_argument("--rounds", type=int, default=6)
    parser.add_argument("--agents", type=int, default=300)
    parser.add_argument("--name", default="extrapolation", help="of the study")
    parser.add_argument("--home", help="the data folder")
    given = parser.parse_args(arguments)
    table = gapminer.read_table(given.file) if given.file else load_wine(as_frame=True).data
    table = table.drop(columns=given.ignore).select_dtypes("number").dropna().astype(float)
    table = table.loc[:, table.max() > table.min()]
    ranges = table.max() - table.min()
    rows, found = KDTree(table / ranges), {}
    for rounds in range(1, given.rounds + 1):
        gaps = gapminer.find_gaps(table, given.agents, extrapolate=rounds)
        distances = rows.query(gaps / ranges.to_numpy())[0]
        found[rounds] = np.percentile(distances, [25, 50, 75])
    summary = pd.DataFrame(found, index=["25%", "median", "75%"]).T.rename_axis("round")
    print("The distance to the nearest row, with each column's range as 1:")
    print(summary.round(3).to_string())

    # A study's proposals keep to its bounds, so those must leave room.
    space = {n: (table[n].min() - ranges[n], table[n].max() + ranges[n]) for n in table}
    study = gapminer.create_study(given.name, table, space=space, home=given.home)
    for _ in range(given.rounds):
        study.propose(10, "extrapolate")
    print(f"The study {given.name!r} has ten proposals a round; 'gapminer serve' shows it.")
    return summary


if __name__ == "__main__":
    try:
        main()
    except gapminer.GapMinerError as error:
        raise SystemExit(str(error)) from None
