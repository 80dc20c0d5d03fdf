"""GapMiner's regret beside a rival's, paired on the seeds that both have."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from benchmarks.search.problem import Problem
from benchmarks.search.trial import Run

FEWEST_PAIRS = 3


@dataclass(frozen=True)
class Summary:
    """Means over seeds."""

    regret: float  # its mean over the batches
    final: float
    seconds: float  # of CPU time a batch


@dataclass(frozen=True)
class Comparison:
    seeds: int
    ours: Summary
    theirs: Summary
    error: float  # the standard error of the difference in regret; NaN with a single run

    @property
    def lost(self) -> bool:
        """By more than the spread of the seeds allows: two standard errors."""
        return self.ours.regret - self.theirs.regret > 2 * self.error


def mean_regrets(problem: Problem, runs: list[Run]) -> np.ndarray:
    """Of each run. The first rows are every method's, so their own regret does not count."""
    return problem.regret([each.scores[1:] for each in runs]).mean(axis=1)


def summary(problem: Problem, runs: list[Run]) -> Summary:
    final = problem.regret([each.scores[-1] for each in runs]).mean()
    seconds = np.mean([each.seconds for each in runs])
    return Summary(float(mean_regrets(problem, runs).mean()), float(final), float(seconds))


def compare(
    problem: Problem, ours: Mapping[int, Run], theirs: Mapping[int, Run]
) -> Comparison | None:
    """Both map a seed to its run. None if they share no seed."""
    if not (seeds := sorted(ours.keys() & theirs.keys())):
        return None
    mine, other = ([runs[seed] for seed in seeds] for runs in (ours, theirs))
    if len(seeds) >= FEWEST_PAIRS:
        spread = (mean_regrets(problem, mine) - mean_regrets(problem, other)).std(ddof=1)
    elif len(ours) > 1:  # Too few pairs to show a spread: suppose that theirs is like ours.
        spread = 2**0.5 * mean_regrets(problem, list(ours.values())).std(ddof=1)
    else:
        spread = np.nan
    error = float(spread / len(seeds) ** 0.5)
    return Comparison(len(seeds), summary(problem, mine), summary(problem, other), error)


def ratio(comparisons: list[Comparison], measure: str) -> float:
    """Our mean over the problems, divided by theirs."""
    ours = sum(getattr(each.ours, measure) for each in comparisons)
    theirs = sum(getattr(each.theirs, measure) for each in comparisons)
    return ours / theirs if theirs else np.nan
