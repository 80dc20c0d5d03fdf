"""A batch before there is a model: what earlier studies advise, and an even spread."""

from typing import Any

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.errors import SpaceExhaustedError
from gapminer.compute.knowledge.borrowing import borrowed, share_of
from gapminer.compute.propose import strategies
from gapminer.compute.propose.problem import Problem
from gapminer.studies.search.known import advisers_of
from gapminer.studies.state.snapshot import Snapshot


def first_trials(
    snapshot: Snapshot, problem: Problem, count: int, rng: np.random.Generator
) -> tuple[Array, list[dict[str, Any]]]:
    """Their codes, and for each the details that say where it came from."""
    advised = spread = problem.measured[:0]
    if snapshot.settings.learn_from and (advisers := advisers_of(snapshot)):
        advised = borrowed(problem, advisers, share_of(problem, count), rng)
    try:
        if left := count - len(advised):
            spread = strategies.propose(problem.with_pending(advised), left, "auto", rng)
    except SpaceExhaustedError:
        if not len(advised):
            raise
    marks = [{"design": True, "earlier": True}] * len(advised) + [{"design": True}] * len(spread)
    return np.vstack([advised, spread]), marks
