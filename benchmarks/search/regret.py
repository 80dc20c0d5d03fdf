"""GapMiner's regret on the sixteen problems, beside the kept runs of BayBE and Ax.

Usage: python -m benchmarks.search.regret [--held-out] [--seeds N] [--keep FILE] [PROBLEM]...
"""

import argparse
import math
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict
from multiprocessing import get_context
from pathlib import Path

from benchmarks.search import record
from benchmarks.search.comparison import Comparison, compare, mean_regrets, ratio, summary
from benchmarks.search.ours import gapminer_search, warm_up
from benchmarks.search.rivals import at_random
from benchmarks.search.suite import HELD_OUT, ONE_OBJECTIVE, SEVERAL_OBJECTIVES, SUITE, TUNING, task
from benchmarks.search.trial import Run, run
from benchmarks.targets import Target, judged, print_table

OURS = "GapMiner"
Runs = dict[str, dict[int, Run]]  # by problem and seed
Compared = dict[str, dict[str, Comparison]]  # by rival and problem


def _kept(method: str, name: str, file: Path = record.FILE) -> dict[int, Run]:
    lines = record.runs_of(method, name, file)
    return {seed: Run(line["scores"], line["seconds"]) for seed, line in lines.items()}


def _our_run(job: tuple[str, int]) -> Run:
    return run(gapminer_search, task(job[0]), job[1])


def our_runs(names: list[str], seeds: int, processes: int, keep: Path | None) -> Runs:
    found = {name: _kept(OURS, name, keep) if keep else {} for name in names}
    jobs = [(name, seed) for seed in range(seeds) for name in names if seed not in found[name]]
    with ProcessPoolExecutor(processes, get_context("spawn"), warm_up) as pool:
        for (name, seed), made in zip(jobs, pool.map(_our_run, jobs), strict=True):
            found[name][seed] = made
            if keep:
                record.append(keep, (OURS, name, seed), asdict(made))
    return found


def _beside(found: Comparison | None) -> str:
    if found is None:
        return "not run"
    regrets = f"{found.ours.regret:.3f} : {found.theirs.regret:.3f}"
    return f"{f'**{regrets}**' if found.lost else regrets} ({found.seeds})"


def by_problem(ours: Runs, compared: Compared) -> None:
    rows = []
    for name, by_seed in ours.items():
        problem, runs = task(name), list(by_seed.values())
        chance = summary(problem, [run(at_random, problem, seed) for seed in by_seed])
        mine, regrets = summary(problem, runs), mean_regrets(problem, runs)
        error = f" ± {regrets.std(ddof=1) / len(runs) ** 0.5:.3f}" if len(runs) > 1 else ""
        rows.append(
            [
                name + " (held out)" * (name in HELD_OUT),
                *(f"{chance.regret:.3f}", f"{mine.regret:.3f}{error}", f"{mine.final:.3f}"),
                *(_beside(each.get(name)) for each in compared.values()),
            ]
        )
    rivals = [f"ours : {rival}'s (seeds)" for rival in compared]
    print_table(["problem", "random", OURS, "its final regret", *rivals], rows)


def by_group(compared: Compared) -> None:
    groups = {
        "all": SUITE,
        "used for tuning": TUNING,
        "held out": HELD_OUT,
        "one objective": ONE_OBJECTIVE,
        "several": SEVERAL_OBJECTIVES,
    }
    rows = []
    for rival, found in compared.items():
        for title, names in groups.items():
            if chosen := [found[name] for name in names if name in found]:
                lost = [name for name in names if name in found and found[name].lost]
                ratios = [f"{ratio(chosen, of):.2f}" for of in ("regret", "final", "seconds")]
                pairs = sum(each.seeds for each in chosen)
                counts = [f"{title}: {len(chosen)}", str(pairs)]
                rows.append([rival, *counts, *ratios, ", ".join(lost) or "none"])
    ratios = ["mean regret", "final regret", "CPU time a batch"]
    print_table(["against", "problems", "paired runs", *ratios, "lost"], rows)


def targets(rival: str, found: list[Comparison]) -> list[Target]:
    lost = sum(each.lost for each in found) if found else math.nan
    quality = [
        Target(f"mean regret against {rival}'s", ratio(found, "regret"), most=0.8),
        Target(f"problems lost to {rival}", lost, most=0),
    ]
    time = Target(f"CPU time a batch against {rival}'s", ratio(found, "seconds"), most=0.15)
    return [*quality, time] if rival == "BayBE" else quality


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("problems", nargs="*", metavar="PROBLEM", help=", ".join(SUITE))
    parser.add_argument("--held-out", action="store_true", help="add the problems set aside")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--processes", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="add GapMiner's runs to a file, and reuse them")
    given = parser.parse_args()
    allowed = SUITE if given.held_out else TUNING
    if refused := [name for name in given.problems if name not in allowed]:
        parser.error(f"{refused[0]} is not a problem, or needs --held-out.")
    names = given.problems or list(allowed)
    theirs = {rival: {name: _kept(rival, name) for name in names} for rival in record.PACKAGES}
    ours = our_runs(names, given.seeds, given.processes, given.keep)
    compared = {
        rival: {n: found for n in names if (found := compare(task(n), ours[n], runs[n]))}
        for rival, runs in theirs.items()
    }
    by_problem(ours, compared)
    print()
    by_group(compared)
    aims = [targets(rival, list(found.values())) for rival, found in compared.items()]
    return int(not judged(*(target for each in aims for target in each)))


if __name__ == "__main__":
    sys.exit(main())
