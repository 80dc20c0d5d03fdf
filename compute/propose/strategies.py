"""The named ways to propose a batch."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.errors import GapMinerError, SpaceExhaustedError, unknown
from gapminer.compute.propose import candidates, first_batch
from gapminer.compute.propose import listed as among
from gapminer.compute.propose.beliefs import as_believed
from gapminer.compute.propose.failures import likely_to_succeed
from gapminer.compute.propose.problem import Problem
from gapminer.compute.propose.refine import refine
from gapminer.compute.propose.select import (
    by_gap,
    by_hypervolume_improvement,
    most_promising,
    spread_out,
)
from gapminer.compute.space.lattice import all_valid
from gapminer.compute.space.sampling import LISTABLE, listed
from gapminer.compute.threads import one_thread

Rng = np.random.Generator

_AGENTS = 300
_LISTED = 3000
_POOL = 250
_REFINED = 40
_SHORTLIST = 112
_MOST_ROUNDS = 4


def _joined(problem: Problem, *parts: Array) -> Array:
    return problem.untried(np.concatenate(parts))


def _gaps(problem: Problem, count: int, rng: Rng) -> Array:
    gaps = candidates.in_gaps(problem, _AGENTS + 2 * count, rng, roam=False)
    return by_gap(problem, likely_to_succeed(problem, gaps, 3 * count), count)


def _outward(problem: Problem, count: int, rng: Rng) -> Array:
    ends = candidates.beyond_rim(problem, _AGENTS + 2 * count, rng)
    return spread_out(problem, likely_to_succeed(problem, ends, 3 * count), count)


def _ranked(problem: Problem, pool: Array, count: int, rng: Rng) -> Array:
    return by_hypervolume_improvement(
        problem, most_promising(problem, pool, _SHORTLIST + count, rng), count, rng
    )


def _auto(problem: Problem, count: int, rng: Rng) -> Array:
    """Bayesian optimization: expected hypervolume improvement, maximized over a refined pool."""
    if first_batch.is_due(problem):
        return first_batch.designed(problem, count, rng)
    if not problem.can_predict:
        return _gaps(problem, count, rng)
    if problem.space.count <= _LISTED:
        return _ranked(problem, _joined(problem, *listed(problem.space)), count, rng)
    if (every := all_valid(problem.space, _LISTED)) is not None:
        return _ranked(problem, _joined(problem, every), count, rng)
    pool = _joined(
        problem,
        candidates.in_gaps(problem, _AGENTS // 10 + count, rng, roam=True),
        candidates.near_front(problem, _POOL, rng),
        candidates.anywhere(problem, _POOL + count, rng),
    )
    pool = _joined(problem, refine(problem, pool, _REFINED + count, rng), pool)
    # Categories have no gradient, so local search has to do all their climbing.
    categories = sum(not axis.is_ordered for axis in problem.space.axes)
    for _ in range(1 + min(categories, _MOST_ROUNDS)):
        pool = most_promising(problem, pool, _SHORTLIST + count, rng)
        steps = candidates.around(problem, pool[: _REFINED + count], _POOL, rng)
        pool = _joined(problem, pool, steps)
    return _ranked(problem, pool, count, rng)


def _auto_among(problem: Problem, rows: Array, count: int, rng: Rng) -> Array:
    pick = first_batch.among if first_batch.is_due(problem) else among.by_model
    return pick(problem, rows, count, rng)


def _staged(problem: Problem, count: int, rng: Rng) -> Array:
    """The pipeline of Zhang et al., "Into the Void", section VI-B."""
    if problem.stage == "initial" or not problem.can_predict:
        return _gaps(problem, count, rng)
    pool = candidates.in_gaps(problem, _AGENTS + 2 * count, rng, roam=True)
    if problem.stage == "mature":
        pool = _joined(problem, refine(problem, pool, _REFINED + count, rng), pool)
    return _ranked(problem, pool, count, rng)


def _pareto(problem: Problem, count: int, rng: Rng) -> Array:
    if problem.constraint_weights and not len(problem.front):  # Windows alone, or none met yet.
        return _auto(problem, count, rng)
    if not len(problem.front):
        raise GapMinerError(
            "Pareto improvement starts from the measured front, and there is none yet; "
            "choose an objective and record a result, or use another strategy."
        )
    pool = candidates.near_front(problem, 2 * _POOL + 4 * count, rng)
    return _ranked(problem, pool, count, rng) if problem.can_predict else pool[:count]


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
    pick_among: Callable[[Problem, Array, int, Rng], Array]  # the open rows of a list
    by_model: bool = False  # Only such a one leaves a share of its batch to gaps.


STRATEGIES = {
    "auto": Strategy(
        "Automatic",
        "An even spread at first; then what the model expects most of.",
        _auto,
        _auto_among,
        True,
    ),
    "staged": Strategy(
        "Staged (the paper's)",
        "Gaps at first; ranked by a usable model, and refined by a reliable one.",
        _staged,
        among.staged,
        True,
    ),
    "gaps": Strategy(
        "Gaps only", "The largest gaps, among what was tried and at its edge.", _gaps, among.in_gaps
    ),
    "extrapolate": Strategy(
        "Beyond what was tried",
        "A step out from the edge, further each time; widen the bounds first.",
        _outward,
        among.outward,
    ),
    "pareto": Strategy(
        "Near the best rows",
        "Small changes to the best rows (Pareto improvement).",
        _pareto,
        among.near_front,
        True,
    ),
    "random": Strategy(
        "Random", "Anywhere in the allowed space.", candidates.anywhere, among.at_random
    ),
    "blank": Strategy(
        "The middle", "One trial, in the middle of every range.", _blank, among.middle
    ),
}


def pure_gaps(problem: Problem, count: int, strategy: str, share: float, rng: Rng) -> int:
    """How many of a batch go to gaps. Rounding by chance gives small batches their share too."""
    if not share or not STRATEGIES[strategy].by_model or not problem.can_predict:
        return 0
    return int(count * share + rng.random())


def _from_list(problem: Problem, count: int, strategy: str, rng: Rng, gaps: int) -> Array:
    batch = problem.measured[:0]
    steps = [(STRATEGIES[strategy].pick_among, count - gaps), (among.in_gaps, count)]
    for pick, size in steps[: 1 if strategy == "blank" else 2]:
        rest = problem.with_pending(batch)
        if size > len(batch) and len(rows := among.open_rows(rest)):
            batch = np.concatenate([batch, pick(rest, rows, size - len(batch), rng)])
    if not len(batch):
        raise SpaceExhaustedError("The list is used up; give a new one, or remove it.")
    return batch


@one_thread()
def propose(problem: Problem, count: int, strategy: str, rng: Rng, gaps: int = 0) -> Array:
    """`count` valid, untried configurations (count, parameters), best first; or all that are left.

    The last `gaps` of them are pure gaps, whatever the model expects of them.
    """
    if strategy not in STRATEGIES:
        raise unknown("strategy", strategy, STRATEGIES)
    if STRATEGIES[strategy].by_model:
        problem = as_believed(problem)
    if problem.listed is not None:
        return _from_list(problem, count, strategy, rng, gaps)
    batch = problem.measured[:0]
    if count > gaps:
        batch = STRATEGIES[strategy].pick(problem, count - gaps, rng)
    if gaps:
        batch = np.concatenate([batch, _gaps(problem.with_pending(batch), gaps, rng)])
    if len(batch) < count and strategy != "blank":
        batch = _joined(problem, batch, candidates.anywhere(problem, count, rng))[:count]
    if len(batch):
        return batch
    if problem.space.count <= LISTABLE or all_valid(problem.space, LISTABLE) is not None:
        raise SpaceExhaustedError(
            "The space is used up: every allowed configuration has been measured, proposed or "
            "rejected; widen the bounds or loosen a constraint to go on."
        )
    raise SpaceExhaustedError(
        "No untried configuration that meets the constraints could be found; "
        "widen the bounds or loosen a constraint to go on."
    )
