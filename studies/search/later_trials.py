"""A batch from the model: a check of a result that seems too good, then the search's own picks."""

from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.errors import SpaceExhaustedError
from gapminer.compute.propose import strategies
from gapminer.compute.propose.checking import beside, following
from gapminer.compute.propose.problem import Problem
from gapminer.compute.propose.stakes import staked
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.state.wild import too_good


def later_trials(
    snapshot: Snapshot, problem: Problem, count: int, gaps: int, rng: np.random.Generator
) -> tuple[Array, list[dict[str, Any]]]:
    """Their codes, and for each the details that say where it came from. The last are `gaps`."""
    measured, codes = snapshot.measured.believed, problem.measured[:0]
    marks: list[dict[str, Any]] = []
    if count > gaps and len(doubted := too_good(measured)):
        codes = beside(problem, measured.codes[doubted[0]], rng)
        marks = [{"checks": int(measured.rows.index[doubted[0]])}] * len(codes)
    failures = len(snapshot.with_status("failed"))
    trials = failures + len(snapshot.with_status("measured"))
    search = partial(strategies.propose, strategy="auto", rng=rng)
    with suppress(*[SpaceExhaustedError] if len(codes) else []):
        if rest := count - gaps - len(codes):
            left = problem.with_pending(codes)
            picks = staked(left, rest, trials, failures, search, rng)
            codes = np.vstack([codes, following(left, picks, rng)])
    with suppress(*[SpaceExhaustedError] if len(codes) else []):
        if gaps:
            codes = np.vstack([codes, search(problem.with_pending(codes), gaps, gaps=gaps)])
    return codes, marks + [{}] * (len(codes) - len(marks))
