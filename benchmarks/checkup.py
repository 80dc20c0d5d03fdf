"""What the checkup adds to `create`, and how often it is right about one odd value.

Usage: python -m benchmarks.checkup

Times are CPU seconds in one process, without imports. `create` is all else that the command does:
it reads a CSV, stores it, and describes the columns. Each table has a penalty and blank rows.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import gapminer
from benchmarks.targets import Target, judged
from gapminer.compute.odd_values import odd_values
from gapminer.studies.setup.checkup.findings import findings_of
from gapminer.studies.views.data.columns import column_views

SHAPES = ((30, 6), (1_000, 12), (100_000, 12), (1_000_000, 12), (1_000, 500))
REPEATS, COLUMNS_DRAWN = 3, 1_000
DISTRIBUTIONS = {
    "uniform, 40 to 90": lambda rng, n: rng.uniform(40, 90, n).round(1),
    "uniform, 0 to 1": lambda rng, n: rng.uniform(0, 1, n).round(4),
    "exponential": lambda rng, n: rng.exponential(5, n).round(3),
    "log-normal, sigma 2": lambda rng, n: rng.lognormal(0, 2, n),
    "Pareto, index 1": lambda rng, n: 1 + rng.pareto(1, n),
}


def write(path: Path, rows: int, columns: int) -> None:
    rng = np.random.default_rng(0)
    table = pd.DataFrame({f"x{i}": rng.random(rows).round(4) for i in range(columns - 3)})
    loss = (table.x0 + (table.x1 - 0.5) ** 2 + table.x2).round(4).where(rng.random(rows) > 0.1)
    loss[rows // 2] = 1e9
    levels = {"threads": rng.choice([1, 2, 8], rows), "policy": rng.choice(["arc", "lru"], rows)}
    table.assign(**levels, loss=loss).to_csv(path, index=False)


def measure(path: Path, name: str) -> tuple[float, float]:
    began = time.process_time()
    study = gapminer.create_study(name, path, home=path.parent / "home", minimize="loss")
    measured = study.handle.snapshot().measured
    column_views(measured)
    made = time.process_time()
    kinds = {finding.kind for finding in findings_of(measured)}
    ended = time.process_time()
    if not {"penalty", "no-outcome"} <= kinds:
        raise SystemExit(f"The checkup found only {kinds}.")
    return made - began, ended - made


def print_hits() -> None:
    print("\n| distribution | false alarms | 1e9 found | times 100 found | times 10 found |")
    print("|---" * 5 + "|")
    for name, draw in DISTRIBUTIONS.items():
        rng, hits = np.random.default_rng(1), np.zeros(4)
        for _ in range(COLUMNS_DRAWN):
            values = draw(rng, 20)
            hits[0] += bool(odd_values(values))
            for place, wrong in enumerate((1e9, 100 * values[0], 10 * values[0]), 1):
                wrong = float(f"{wrong:.12g}")
                hits[place] += wrong in [o.value for o in odd_values(np.append(values[1:], wrong))]
        print(f"| {name} | " + " | ".join(f"{h / COLUMNS_DRAWN:.1%}" for h in hits) + " |")


def main() -> int:
    print("| rows | columns | create (s) | checkup (s) | ratio |\n" + "|---" * 5 + "|")
    ratios = []
    for rows, columns in SHAPES:
        with tempfile.TemporaryDirectory() as folder:
            write(path := Path(folder, "table.csv"), rows, columns)
            times = [measure(path, f"s{number}") for number in range(REPEATS)]
        create, checkup = np.median(times, axis=0)  # The first also makes the data folder.
        ratios.append(checkup / create)
        print(f"| {rows:,} | {columns} | {create:.3f} | {checkup:.3f} | {ratios[-1]:.2f} |")
    print_hits()
    return int(not judged(Target("the checkup against create, at worst", max(ratios), most=0.2)))


if __name__ == "__main__":
    sys.exit(main())
