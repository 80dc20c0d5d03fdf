"""Failed trials as an unknown constraint: a model of the probability of feasibility.

The search keeps to where that probability is above a threshold, which is an outcome constraint.
"""

from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from gapminer.compute.arrays import Array, sample_positions
from gapminer.compute.gaps.measure import nearest
from gapminer.compute.propose.problem import SUCCESS, Problem
from gapminer.compute.space.expression import Expression
from gapminer.compute.surrogate.classifier import Classifier, fit_classifier
from gapminer.compute.surrogate.model import HeldOutPredictions, OutcomeModel
from gapminer.compute.surrogate.transform import Transform
from gapminer.compute.threads import one_thread

_SHARE_OF_USUAL = 0.75  # A place is avoided if its chance is less than this of a success's.
_ROWS = 120
_SPREAD = 3e-4


@dataclass(frozen=True)
class _RelativeChance:
    """A `Predictor` of the chance of success, as a share of that where trials have come out.

    The chance holds all the classifier's doubt, so next to none is left for the spread.
    """

    title: ClassVar[str] = "Gaussian process classifier"

    classifier: Classifier
    usual: float

    def moments(self, unit: Array) -> tuple[Array, Array]:
        return self.classifier.chance(unit) / self.usual, np.full(len(unit), _SPREAD**2)

    def confidence_bound(self, unit: Array, beta: Array) -> tuple[Array, Array]:
        chance, gradient = self.classifier.chance_and_gradient(unit)
        return chance / self.usual + beta * _SPREAD, gradient / self.usual

    def deviations(self, unit: Array, rng: np.random.Generator, count: int) -> tuple[Array, Array]:
        return self.moments(unit)[0], _SPREAD * rng.standard_normal((count, len(unit)))

    def export(self) -> dict[str, Any]:
        raise TypeError("The model of failures lives only as long as one search.")


@one_thread()
def with_feasibility_model(problem: Problem, failed: Array) -> Problem:
    """`problem` with one more outcome constraint: that a trial comes out at all.

    `failed` is (n, parameters). Failures with no pattern only make every place a little less sure.
    """
    if not len(failed) or not len(problem.measured):
        return problem
    space = problem.space
    bad = space.encode(failed[-(_ROWS // 2) :])
    good = space.encode(problem.measured[sample_positions(len(problem.measured), 5000)])
    room = _ROWS - len(bad)
    if len(good) > room:  # The successes next to the failures are what draws the border.
        order = np.argsort(nearest(bad, good)[0], kind="stable")
        close, rest = order[: room // 2], order[room // 2 :]
        good = good[np.append(close, rest[sample_positions(len(rest), room - len(close))])]
    came_out = np.arange(len(bad) + len(good)) >= len(bad)
    classifier = fit_classifier(np.vstack([bad, good]), came_out, space.offsets[:-1])
    chance = _RelativeChance(classifier, float(np.median(classifier.chance(good))))
    untested = HeldOutPredictions(*[np.empty(0)] * 4)
    model = OutcomeModel(Transform(0.0, 1.0, 1.0), chance, 0.0, 1.0, 0.0, untested)
    surrogate = replace(problem.surrogate, models={**problem.surrogate.models, SUCCESS: model})
    return with_least_chance(replace(problem, surrogate=surrogate), _SHARE_OF_USUAL)


def with_least_chance(problem: Problem, least: float) -> Problem:
    """For a problem with a feasibility model. `least` is a share of the usual chance."""
    own = Expression(SUCCESS, "condition", (("value", least), ("column", SUCCESS), ("apply", "<=")))
    others = (each for each in problem.outcome_constraints if each.text != SUCCESS)
    return replace(problem, outcome_constraints=(*others, own))


def relative_chance(problem: Problem, codes: Array) -> Array:
    """Of success at `codes` (n, parameters), as a share of the usual chance: (n,)."""
    return problem.surrogate.models[SUCCESS].mean_and_std(problem.space.encode(codes))[0]


def likely_to_succeed(problem: Problem, codes: Array, least: int) -> Array:
    """Those of `codes` that are not expected to fail, or the `least` likeliest."""
    if SUCCESS not in problem.surrogate.models or len(codes) <= least:
        return codes
    constraint = next(each for each in problem.outcome_constraints if each.text == SUCCESS)
    shortfall = problem.surrogate.mean_and_std(constraint, codes)[0]
    return codes[shortfall <= np.sort(shortfall)[least - 1]]
