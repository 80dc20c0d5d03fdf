"""A batch before there is a model: what earlier studies advise, and an even spread."""

from contextlib import suppress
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
    advisers = advisers_of(snapshot) if snapshot.settings.learn_from else []
    advised = borrowed(problem, advisers, share_of(problem, count), rng) if advisers else []
    spread = problem.measured[:0]
    codes = np.vstack([spread, *advised])
    if len(codes) < count:
        with suppress(*[SpaceExhaustedError] if len(codes) else []):
            spread = strategies.propose(
                problem.with_pending(codes), count - len(codes), "auto", rng
            )
    marks = [{"design": True, "earlier": True}] * len(codes) + [{"design": True}] * len(spread)
    return np.vstack([codes, spread]), marks
