"""A known standard deviation of one measurement."""

import pytest

import gapminer
from gapminer import GapMinerError
from tests.studies.knowledge.samples import hill


def test_the_model_allows_for_it_in_the_outcomes_units():
    table = hill(15).assign(height=lambda rows: 100 * rows.height)
    study = gapminer.create_study("s", table, maximize="height")
    exact = study.predict(table).height_std.median()
    study.configure(noise={"Height": 150}, rename={"height": "top"})
    assert study.settings.noise == {"top": 150}
    assert exact < 100 < study.predict(table).top_std.median() < 300


def test_it_is_a_size_of_a_measured_number_and_lapses_with_its_outcome():
    study = gapminer.create_study("s", hill(6), outcomes="height", derived={"twice": "2 * height"})
    for size in (-1, float("inf"), float("nan"), True, "much", [1, 2]):
        with pytest.raises(GapMinerError, match="standard deviation of one measurement"):
            study.configure(noise={"height": size})
    for name in ("a", "twice"):
        with pytest.raises(GapMinerError, match="no measured outcome"):
            study.configure(noise={name: 1})
    study.configure(noise={"height": 0})
    assert study.status()["noise"] == {"height": 0}
    study.configure(labels="height")
    assert study.settings.noise == {}
