from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from gapminer.compute.fronts import hypervolume
from gapminer.compute.propose.acquisition import expected_hypervolume_improvement
from gapminer.studies.search.reasons import reason_line
from gapminer.studies.views.discover.trials import trial_lines
from tests.compute.problems import cube, problem_of
from tests.studies.views.samples import add, ladder_study, state_of


def known_problem(size):
    """Its objectives are its parameters, so no model comes into it."""
    measured = np.random.default_rng(0).uniform(0.2, 0.8, (12, size))
    return problem_of(cube(size), measured, goals=list("abc"[:size]), signs=[1, -1, 1][:size])


def exact_gain(problem, values):
    before = problem.scale.normalize(problem.values)
    return hypervolume(np.vstack([before, problem.scale.normalize(values)])) - hypervolume(before)


@pytest.mark.parametrize(("size", "tolerance"), [(1, 1e-5), (2, 0.01), (3, 0.03)])
def test_a_certain_gain_is_the_difference_of_two_hypervolumes(size, tolerance):
    problem, codes = known_problem(size), np.random.default_rng(1).random((40, size))
    exact = np.array([exact_gain(problem, row) for row in codes])
    assert exact.max() > 5 * tolerance
    found = expected_hypervolume_improvement(problem, codes)
    assert found == pytest.approx(exact, abs=tolerance, rel=tolerance)
    assert found[exact == 0] == pytest.approx(0, abs=1e-6)


def test_an_uncertain_gain_is_the_mean_over_what_may_come_out():
    problem, outcomes = known_problem(2), np.array([[[0.95, 0.05]], [[0.1, 0.9]]])
    surrogate = SimpleNamespace(posterior_samples=lambda *_, **__: outcomes, covers=lambda _: True)
    unsure = replace(problem, surrogate=surrogate)
    half = exact_gain(problem, outcomes[0]) / 2
    assert expected_hypervolume_improvement(unsure, np.zeros((1, 2))) == pytest.approx(
        [half], rel=0.03
    )


@pytest.mark.parametrize(
    ("details", "line"),
    [
        ({}, "Nothing had been tried yet."),
        ({"gain": 0.0312}, "Could beat the best."),
        ({"gain": 1e-5}, "Unlikely to beat the best, but teaches the model."),
        ({"gap": 0.123, "rim": True}, "It lies at the edge of what was tried."),
        (
            {"gap": 0.5, "rim": False, "spacing": 0.25},
            "It lies in a gap 2 times as wide as usual, among what was tried.",
        ),
    ],
)
def test_the_wording_of_a_reason(details, line):
    assert reason_line(details) == line


def test_a_proposal_names_its_distance_and_its_largest_differences(ladder):
    add(ladder, size=3.4, rate=0.1, mode="a")
    add(ladder, size=2.0, rate=0.01, mode="c")
    ladder.configure(space={"mode": ["a", "b", "c", "d"]})
    add(ladder, size=4.1, rate=0.9, mode="d")
    near, repeat, far = (line.note for line in trial_lines(state_of(ladder)))
    assert near.startswith("It lies close to known rows")
    assert near.endswith("Against row 4: size 3 → 3.4.")
    assert repeat == "A repeat of row 3."
    assert far.endswith("Against row 5: mode b → d, size 4 → 4.1, and 1 more.")


def test_the_gain_is_a_share_of_the_present_hypervolume(no_model):
    study = ladder_study(goals={"size": "maximize"}, space={"size": (0.0, 20.0)})
    add(study, size=10.2)
    # The reference point lies a tenth of the range below the worst row: 2.2 / 8.8.
    assert study.handle.snapshot().trials[0].details["gain"] == pytest.approx(0.25, abs=5e-4)


def test_a_proposal_that_the_space_no_longer_allows_says_so(ladder):
    add(ladder, size=7.0)
    ladder.configure(constraints=["size <= 6"])
    assert trial_lines(state_of(ladder))[0].note == "No longer allowed: it breaks 'size <= 6'."
