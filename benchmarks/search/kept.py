"""GPSampler's scores, which take about an hour to make and so are kept in a file.

Usage: python -m benchmarks.search.kept [PROBLEM]...   makes the runs that the file lacks
"""

import json
import sys
from pathlib import Path
from typing import Any

import optuna

from benchmarks.search.problems import MAKERS, problem
from benchmarks.search.rivals import gp_sampler
from benchmarks.search.trial import run

FILE = Path(__file__).with_name("gpsampler.jsonl")
SEEDS = range(10)


def kept_runs() -> list[dict[str, Any]]:
    return [json.loads(line) for line in FILE.read_text().splitlines()] if FILE.exists() else []


def main(names: list[str]) -> None:
    for seed in SEEDS:
        for name in names or MAKERS:
            if all((each["problem"], each["seed"]) != (name, seed) for each in kept_runs()):
                scores = [round(score, 6) for score in run(gp_sampler, problem(name), seed).scores]
                line = {"problem": name, "seed": seed, "optuna": optuna.__version__}
                with FILE.open("a") as file:
                    print(json.dumps(line | {"scores": scores}), file=file)


if __name__ == "__main__":
    main(sys.argv[1:])
