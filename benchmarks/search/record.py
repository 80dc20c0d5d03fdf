"""The runs of BayBE and Ax, which take hours to make and so are kept in a file.

Usage: make rivals [ARGS="PROBLEM..."]   which builds an environment for them, and runs this in it

It makes the runs that the file lacks, the most telling first, and can be stopped at any time.
"""

import json
import sys
import traceback
import warnings
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import Any

from benchmarks.search.suite import ONE_OBJECTIVE, SEVERAL_OBJECTIVES, SUITE, task
from benchmarks.search.trial import run

FILE = Path(__file__).with_name("rivals.jsonl")
PACKAGES = {"BayBE": "baybe", "Ax": "ax-platform"}
SEEDS = {"BayBE": range(10), "Ax": range(3)}
Job = tuple[str, str, int]  # rival, problem, seed


def kept(file: Path = FILE) -> dict[Job, dict[str, Any]]:
    lines = map(json.loads, file.read_text().splitlines()) if file.exists() else ()
    return {(line["rival"], line["problem"], line["seed"]): line for line in lines}


def runs_of(rival: str, name: str, file: Path = FILE) -> dict[int, dict[str, Any]]:
    """By seed. Runs on a problem that has changed since are refused."""
    found = {job[2]: line for job, line in sorted(kept(file).items()) if job[:2] == (rival, name)}
    if {line["fingerprint"] for line in found.values()} - {task(name).fingerprint()}:
        sys.exit(f"{name} has changed since {rival} ran; remove its lines from {file.name}.")
    return found


def append(file: Path, job: Job, figures: dict[str, Any]) -> None:
    line = dict(zip(("rival", "problem", "seed"), job, strict=True))
    with file.open("a") as opened:
        print(json.dumps(line | {"fingerprint": task(job[1]).fingerprint()} | figures), file=opened)


def _first_jobs() -> list[Job]:
    return [
        *(("BayBE", name, seed) for seed in range(3) for name in ONE_OBJECTIVE),
        *(("Ax", name, 0) for name in ONE_OBJECTIVE),
        *((rival, name, 0) for name in SEVERAL_OBJECTIVES for rival in PACKAGES),
    ]


def _later_jobs() -> list[Job]:
    """Cheapest first, with each further seed counted as dearer so that no problem waits long."""
    cost = {job[:2]: sum(line["seconds"]) for job, line in kept().items()}
    jobs = [(rival, name, seed) for rival in SEEDS for name in SUITE for seed in SEEDS[rival]]
    return sorted(jobs, key=lambda job: cost.get(job[:2], 1e6) * (job[2] + 1))


def _make(rival: str, name: str, seed: int) -> None:
    problem = task(name)
    if seed in runs_of(rival, name) or (rival == "BayBE" and problem.limits):
        return
    found = run(import_module(f"benchmarks.search.with_{rival.lower()}").search, problem, seed)
    figures = {
        "versions": {each: version(each) for each in (PACKAGES[rival], "botorch", "torch")},
        "scores": [float(f"{score:.8g}") for score in found.scores],
        "seconds": [round(seconds, 2) for seconds in found.seconds],
    }
    append(FILE, (rival, name, seed), figures)
    print(f"{rival} on {name}, seed {seed}: {sum(found.seconds):.0f} s", flush=True)


def main(names: list[str]) -> int:
    import torch

    torch.set_num_threads(1)
    warnings.simplefilter("ignore")
    failures = 0
    for jobs in (_first_jobs, _later_jobs):
        for job in jobs():
            try:
                if not names or job[1] in names:
                    _make(*job)
            except Exception:  # One rival's fault must not cost the hours that follow.
                failures += 1
                print(f"{job} failed:\n{traceback.format_exc()}", flush=True)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
