"""The named ways to propose a batch."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.errors import GapMinerError, SpaceExhaustedError, unknown
from gapminer.compute.propose import candidates
from gapminer.compute.propose.problem import Problem
from gapminer.compute.propose.refine import refine
from gapminer.compute.propose.select import by_gain, by_gap
from gapminer.compute.space.sampling import LISTABLE

Rng = np.random.Generator

_AGENTS = 300
_POOL = 2000
_REFINED = 64


def _joined(problem: Problem, *parts: Array) -> Array:
    return problem.untried(np.concatenate(parts))


def _gaps(problem: Problem, count: int, rng: Rng) -> Array:
    return by_gap(problem, candidates.in_gaps(problem, _AGENTS + 2 * count, rng, roam=False), count)


def _refined(problem: Problem, pool: Array, count: int, rng: Rng) -> Array:
    return _joined(problem, refine(problem, pool, _REFINED + count, rng), pool)


def _auto(problem: Problem, count: int, rng: Rng) -> Array:
    if not problem.can_predict:
        return _gaps(problem, count, rng)
    pool = _joined(
        problem,
        candidates.in_gaps(problem, _AGENTS // 2 + count, rng, roam=True),
        candidates.near_front(problem, _POOL // 4, rng),
        candidates.anywhere(problem, _POOL if problem.space.count <= LISTABLE else _POOL // 4, rng),
    )
    return by_gain(problem, _refined(problem, pool, count, rng), count, rng)


def _staged(problem: Problem, count: int, rng: Rng) -> Array:
    if problem.stage == "initial" or not problem.can_predict:
        return _gaps(problem, count, rng)
    pool = candidates.in_gaps(problem, _AGENTS + 2 * count, rng, roam=True)
    if problem.stage == "mature":
        pool = _refined(problem, pool, count, rng)
    return by_gain(problem, pool, count, rng)


def _pareto(problem: Problem, count: int, rng: Rng) -> Array:
    if not len(problem.front):
        raise GapMinerError(
            "Pareto improvement starts from the measured front, and there is none yet; "
            "choose an objective and record a result, or use another strategy."
        )
    pool = candidates.near_front(problem, _POOL // 4 + 4 * count, rng)
    return by_gain(problem, pool, count, rng) if problem.can_predict else pool[:count]


def _blank(problem: Problem, count: int, rng: Rng) -> Array:
    middle = candidates.blank(problem)
    if not len(middle) and len(candidates.anywhere(problem, 1, rng)):
        raise GapMinerError(
            "The blank configuration has been proposed or tried already, or breaks a constraint; "
            "use another strategy."
        )
    return middle


@dataclass(frozen=True)
class Strategy:
    title: str
    summary: str
    pick: Callable[[Problem, int, Rng], Array]


STRATEGIES = {
    "auto": Strategy(
        "Automatic", "Gaps and front neighbours, refined and ranked by the model.", _auto
    ),
    "staged": Strategy(
        "Staged (the paper's)", "Gaps; ranked by the model below t1, and refined below t2.", _staged
    ),
    "gaps": Strategy("Gaps only", "The largest gaps, inside the data and on its rim.", _gaps),
    "pareto": Strategy("Pareto improvement", "Small changes to members of the front.", _pareto),
    "random": Strategy("Random", "Anywhere in the allowed space.", candidates.anywhere),
    "blank": Strategy("Blank", "One configuration, in the middle of every range.", _blank),
}


def propose(problem: Problem, count: int, strategy: str, rng: Rng) -> Array:
    """`count` valid, untried configurations as codes, best first; fewer if no more are left."""
    if strategy not in STRATEGIES:
        raise unknown("strategy", strategy, STRATEGIES)
    batch = STRATEGIES[strategy].pick(problem, count, rng)
    if len(batch) < count and strategy != "blank":
        batch = _joined(problem, batch, candidates.anywhere(problem, count, rng))[:count]
    if len(batch):
        return batch
    if problem.space.count <= LISTABLE:
        raise SpaceExhaustedError(
            "The space is used up: every allowed configuration has been measured, proposed or "
            "rejected; widen the bounds or loosen a constraint to go on."
        )
    raise SpaceExhaustedError(
        "No untried configuration that meets the constraints could be found; "
        "widen the bounds or loosen a constraint to go on."
    )
