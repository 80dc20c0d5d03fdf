"""What a review concludes, on tables that are small enough to work out by hand."""

import pandas as pd
import pytest

import gapminer
from gapminer.studies.tables.units import FRACTION
from gapminer.studies.views.review.certainty import certainty_of
from gapminer.studies.views.review.state import ReviewState
from gapminer.studies.views.review.wording import change

pytestmark = pytest.mark.usefixtures("no_model")
FIRST = {"x": [1, 2, 3, 4, 5], "y": [17, 90, 40, 12, 60], "cost": [1, 100, 90, 5, 95]}
HIGH, BOTH = {"maximize": "y"}, {"maximize": "y", "minimize": "cost"}


def study_with(settings, *results, first=FIRST):
    """Each result is a pair, of y and cost."""
    outcomes = [*first][1:]
    table = pd.DataFrame(first)
    study = gapminer.create_study("s", table, outcomes=outcomes, space={"x": (0, 99)}, **settings)
    for x, pair in enumerate(results, 20):
        study.record({"x": x, **dict(zip(outcomes, pair, strict=True))})
    return study


def review(study):
    return ReviewState.of(study.handle)


@pytest.mark.parametrize(
    ("settings", "results", "sentence"),
    [
        (HIGH, [], "No trial has been run yet; the best in the table is row 2, with y 90."),
        (HIGH, [("failed", None)], "The only trial failed; the best in the table is row 2, with"),
        (HIGH, [(99, 1)], "Trial 6 raised y by 9 (10%), to 99; the best before the trials was 90"),
        (HIGH, [(90.001, 1)], "Trial 6 raised y by 0.001 (0.0011%), to 90.001; "),
        (HIGH, [(80, 1), (90, 1)], "2 trials found nothing better: the best is still row 2, with"),
        ({"minimize": "y"}, [(9, 1)], "Trial 6 lowered y by 3 (25%), to 9; the best before"),
        (
            {"goals": {"y": 50}},
            [(48, 1)],
            "Trial 6 brought y to 48, 2 below the target; the nearest before the trials was 40.",
        ),
        (
            {"goals": {"y": (70, 80)}},
            [(68, 1)],
            "Nothing is inside the window yet; the nearest is trial 6, with y 68 (2 below the",
        ),
        ({"goals": {"y": (70, 80)}}, [(71, 1)], "Only trial 6, with y 71, is inside the window."),
        (
            {"goals": {"y": (50, 80)}},
            [(66, 1), (79, 1)],
            "3 rows are inside the window, 2 of them from the trials; the deepest is trial 6,",
        ),
        (
            {"goals": {"y": (50, 80), "cost": "minimize"}},
            [(66, 76)],
            "Trial 6 lowered cost by 19 (20%), to 76; the best inside the window before",
        ),
        (
            {"goals": {"y": (70, 80), "cost": "minimize"}},
            [(75, 76)],
            "Trial 6 is the best, with y 75 and cost 76; nothing before the trials was inside",
        ),
        (BOTH, [(91, 30)], "Trial 6 gives the best balance, with y 91 and cost 30; nothing before"),
        (BOTH, [(91, 500)], "The best balance was known before the trials: row 2, with y 90 and"),
        (BOTH, [(10, 500)], "1 trial found nothing better: the best balance is still row 3,"),
        ({"constraints": "y > 95"}, [(96, 1)], "1 of 6 rows meets the rules, 1 of them from the"),
    ],
)
def test_the_conclusion(settings, results, sentence):
    assert review(study_with(settings, *results)).conclusion.sentence.startswith(sentence)


def test_the_baseline_is_the_best_row_and_not_a_poor_but_balanced_one():
    study = study_with(BOTH, (91, 30))
    assert review(study).baseline == 2
    study.configure(weights={"cost": 2})
    assert review(study).baseline == 1


def test_a_best_row_counts_though_it_lacks_another_result():
    found = review(study_with(BOTH, (70, 30), first=FIRST | {"cost": [1, None, 90, 5, 95]}))
    assert (found.baseline, found.findings.gains[0].first) == (2, 90)


def test_a_file_counts_as_known_only_if_it_came_before_the_first_result():
    study = study_with(HIGH)
    study.append({"x": 7, "y": 95, "cost": 1})
    study.record({"x": 8, "y": 93, "cost": 1})
    assert (review(study).baseline, review(study).conclusion.is_gain) == (6, False)
    study.append({"x": 9, "y": 99, "cost": 1})
    assert review(study).baseline == 6
    assert review(study).conclusion.sentence.startswith("Row 8 (from a later file) raised y by 4")


def test_measuring_the_best_row_again_is_no_gain():
    study = study_with(HIGH)
    study.record({"x": 2, "y": 98, "cost": 1})
    assert review(study).conclusion.sentence.endswith("the best is still row 2, with y 94.")


def test_a_study_from_nothing_is_held_against_its_first_results():
    study = gapminer.create_study("s", space={"x": (0, 99)}, maximize="y")
    study.record({"x": FIRST["x"], "y": FIRST["y"]})
    assert review(study).conclusion.sentence == "After 5 trials, the best is trial 2, with y 90."
    study.record({"x": 9, "y": 99})
    assert "the best among the first results was 90." in review(study).conclusion.sentence


@pytest.mark.parametrize(
    ("known", "unit", "after", "text"),
    [
        ([40, 50], "", 55, "5 (10%) higher"),
        ([0, 0.01], "", 3, "2.99 higher"),
        ([-5, 0.5], "", 0.6, "0.1 higher"),
        ([-5, -2], "", 1, "3 higher"),
        ([10, 20], "°C", 22, "2 higher"),
        ([40, 50], "%", 55, "5 points higher"),
        ([0.4, 0.5], FRACTION, 0.55, "5 points higher"),
    ],
)
def test_a_percentage_is_given_only_where_it_means_something(known, unit, after, text):
    table = pd.DataFrame({"x": [1, 2], "y": known})
    study = gapminer.create_study("s", table, maximize="y", units={"y": unit} if unit else {})
    assert change(study.handle.snapshot().measured, "y", known[1], after).text == text


REPEATED = {"x": [1, 1, 2, 2, 3, 3, 4, 4], "y": [9, 11, 19, 21, 29, 31, 39, 41]}


@pytest.mark.parametrize(
    ("results", "verdict"),
    [
        # The scatter is the root of 2. One try must gain 2.13 x 1.73, and six 3.96 x 1.73.
        ([(43.5,)], "The gain may be chance"),
        ([(44,)], "The gain is more than chance"),
        ([(44,), *[(5,)] * 5], "The gain may be chance"),
        ([(39,)], "The mean of 2 runs"),
    ],
)
def test_a_gain_is_held_against_the_scatter_of_repeats(results, verdict):
    found = review(study_with(HIGH, *results, first=REPEATED))
    assert certainty_of(found.snapshot, found.findings, found.conclusion).verdict == verdict


def test_without_repeats_it_says_so_and_tells_what_the_model_expected():
    study = study_with(HIGH)
    trial = study.add({"x": 9})
    with study.handle.writing() as transaction:
        transaction.change_trial(trial, predicted={"y": [80, 5]})
    study.record({"trial": trial, "y": 95})
    found = review(study)
    sure = certainty_of(found.snapshot, found.findings, found.conclusion)
    assert sure.verdict == "Measured once"
    assert "run it again" in sure.reasons[0]
    assert (
        sure.reasons[1]
        == "Before the run, the model's likely range was 70 to 90; it came out above."
    )
