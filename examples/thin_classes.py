"""Fill a table's thin classes with gaps, and see whether a classifier gains by it.

python examples/thin_classes.py winequality-red.csv --label quality
"""

import argparse
import tempfile
import warnings
from collections.abc import Sequence

import pandas as pd
from sklearn.datasets import load_wine
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import accuracy_score, recall_score
from sklearn.model_selection import train_test_split
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import gapminer

MOST_IN_A_BATCH = 1000
SET_ASIDE = 0.3


def filled(study: gapminer.Study, label: str) -> pd.DataFrame:
    """The study's rows, and enough gaps to bring each class up to the commonest."""
    rows = study.to_frame()
    counts, parts = rows[label].value_counts(), [rows]
    for level, count in counts[(counts > 1) & (counts < counts.max())].items():
        gaps = study.fill(label, level, min(counts.max() - count, MOST_IN_A_BATCH))
        parts.append(gaps.rename(columns={f"{label}_estimate": label})[rows.columns])
    return pd.concat(parts)


def oversampled(rows: pd.DataFrame, label: str, seed: int) -> pd.DataFrame:
    most = rows[label].value_counts().max()
    classes = [each for _, each in rows.groupby(label)]
    copies = [each.sample(most - len(each), replace=True, random_state=seed) for each in classes]
    return pd.concat([rows, *copies])


def split(rows: pd.DataFrame, label: str, seed: int) -> list[pd.DataFrame]:
    return train_test_split(rows, test_size=SET_ASIDE, stratify=rows[label], random_state=seed)


def scores(known: pd.DataFrame, unseen: pd.DataFrame, label: str, seed: int) -> dict[str, float]:
    model = make_pipeline(StandardScaler(), MLPClassifier((64, 64), random_state=seed))
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        model.fit(known.drop(columns=label), known[label].astype(str))
    truth, said = unseen[label].astype(str), model.predict(unseen.drop(columns=label))
    balanced = recall_score(truth, said, labels=truth.unique(), average="macro")
    return {"accuracy": accuracy_score(truth, said), "balanced accuracy": balanced}


def compare(
    table: pd.DataFrame, label: str, name: str, home: str | None, seed: int
) -> pd.DataFrame:
    known, unseen = split(table, label, seed)
    study = gapminer.create_study(name, known, labels=label, seed=seed, home=home)
    with_gaps = filled(study, label)
    ways = {
        "as it is": (known, unseen),
        "oversampled": (oversampled(known, label, seed), unseen),
        "filled with gaps": (with_gaps, unseen),
        # Not honest: it is tested on estimates, and on their near twins.
        "filled, and only then split": split(with_gaps, label, seed),
    }
    return pd.DataFrame({way: scores(*parts, label, seed) for way, parts in ways.items()}).T


def main(arguments: Sequence[str] | None = None) -> pd.DataFrame:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("file", nargs="?", help="numbers and a class; else scikit-learn's wines")
    parser.add_argument("--label", default="target", help="the column of the class")
    parser.add_argument("--splits", type=int, default=5, help="how many to average")
    parser.add_argument("--name", default="thin-classes", help="of the study")
    parser.add_argument("--home", help="the data folder")
    given = parser.parse_args(arguments)
    table = gapminer.read_table(given.file) if given.file else load_wine(as_frame=True).frame
    if given.label not in table:
        parser.error(f"there is no column {given.label!r}; name one of {[*table]} with --label")
    numbers = [name for name in table.select_dtypes("number") if name != given.label]
    # A repeated row could otherwise fall on both sides of a split.
    table = table[[*numbers, given.label]].dropna().drop_duplicates()
    table = table.groupby(given.label).filter(lambda rows: len(rows) >= 4)
    print(f"{len(table):,} distinct, complete rows, in classes of four rows or more")

    found = [compare(table, given.label, given.name, given.home, 0)]
    with tempfile.TemporaryDirectory() as home:
        found += [compare(table, given.label, str(n), home, n) for n in range(1, given.splits)]
    summary = pd.concat(found).groupby(level=0, sort=False).agg(["mean", "std"])
    print(summary.round(3).to_string())
    print(f"The first split is the study {given.name!r}; 'gapminer serve' shows it.")
    return summary


if __name__ == "__main__":
    try:
        main()
    except gapminer.GapMinerError as error:
        raise SystemExit(str(error)) from None
