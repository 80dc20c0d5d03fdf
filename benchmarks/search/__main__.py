"""The hypervolume that each method reaches from the same first rows on the same budget.

Usage: python -m benchmarks.search [--without-gaps | --time] [PROBLEM]...

GPSampler's scores come from gpsampler.jsonl. `--time` runs it again, in turn with GapMiner, for
the time that a batch takes. `--without-gaps` sets the default beside itself with no candidates
from the empty-space search.
"""

import sys

import numpy as np

from benchmarks.search import rivals
from benchmarks.search.kept import SEEDS, kept_runs
from benchmarks.search.ours import gapminer_search
from benchmarks.search.problem import BATCH
from benchmarks.search.problems import MAKERS, problem
from benchmarks.search.scores import METHODS, NO_GAPS, OURS, all_scores
from benchmarks.search.trial import run
from benchmarks.targets import print_table
from gapminer.compute.arrays import Array

TIMED_BATCHES = 3


def _spread(scores: Array) -> str:
    return f"{scores[:, -1].mean():.4f} ± {scores[:, -1].std(ddof=1):.4f}"


def quality(names: list[str]) -> None:
    found, rows = all_scores(names, list(METHODS)), []
    for name in names:
        kept = {each["seed"]: each["scores"] for each in kept_runs() if each["problem"] == name}
        if missing := set(SEEDS) - kept.keys():
            sys.exit(f"{name} lacks GPSampler's seeds {missing}; run benchmarks.search.kept first.")
        theirs, ours = np.array([kept[seed] for seed in SEEDS]), found[name, OURS]
        if not np.allclose(theirs[:, 0], ours[:, 0], atol=1e-5):
            sys.exit(f"{name} has changed since GPSampler ran; remove its lines and run it again.")
        reached = np.flatnonzero(ours.mean(axis=0) >= theirs[:, -1].mean())
        needed = f"{BATCH * reached[0]}" if len(reached) else "not reached"
        others = [_spread(found[name, method]) for method in METHODS if method != OURS]
        lead = f"{ours[:, -1].mean() / theirs[:, -1].mean() - 1:+.2%}"
        budget = BATCH * problem(name).batches
        rows.append([name, *others, _spread(theirs), _spread(ours), lead, f"{needed} of {budget}"])
    print_table(
        ["problem", *list(METHODS)[:-1], "GPSampler", OURS, "lead", "trials to match"], rows
    )


def ablation(names: list[str]) -> None:
    found = all_scores(names, [OURS, NO_GAPS])
    rows = [[name, _spread(found[name, OURS]), _spread(found[name, NO_GAPS])] for name in names]
    print_table(["problem", OURS, NO_GAPS], rows)


def timing(names: list[str]) -> None:
    """From the middle of a run, which GapMiner's first half provides for both."""
    rows = []
    for index, name in enumerate(names):
        task = problem(name)
        first = [task.measured(task.at(point)) for point in task.start(0)]
        search = gapminer_search(task, list(first), 0)
        batch = next(search)
        for _ in range(task.batches // 2 - 1):
            first += (results := [task.measured(parameters) for parameters in batch])
            batch = search.send(results)
        search.close()
        if not index:  # Imports are not part of a batch.
            run(rivals.gp_sampler, problem("truss"), 0, 1)
        ours, theirs = (
            float(np.mean(run(method, task, 0, TIMED_BATCHES + 1, first).seconds[1:]))
            for method in (gapminer_search, rivals.gp_sampler)
        )
        rows.append([name, f"{ours:.2f}", f"{theirs:.2f}", f"{ours / theirs:.2f}"])
    print_table(["problem", "GapMiner (s)", "GPSampler (s)", "ratio"], rows)


if __name__ == "__main__":
    flags = {"--time": timing, "--without-gaps": ablation}
    chosen = [argument for argument in sys.argv[1:] if argument not in flags] or list(MAKERS)
    next((flags[flag] for flag in flags if flag in sys.argv), quality)(chosen)
