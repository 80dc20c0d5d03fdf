"""Sheets as they come back from the bench: failures, blanks, notes and typos."""

import numpy as np
import pandas as pd
import pytest

import gapminer
from gapminer import GapMinerError
from tests.studies.samples import statuses

pytestmark = pytest.mark.usefixtures("no_model")


@pytest.fixture
def study():
    """Its proposals are 9 to 12."""
    table = pd.DataFrame(
        {"x": np.linspace(0.1, 0.8, 8), "gloss": [41, 55, 62, 70, 48, 66, 59, 52.5]}
    )
    study = gapminer.create_study("paint", table, maximize="gloss", units={"gloss": "%"})
    study.propose(4, "random")
    return study


@pytest.fixture
def sheet(tmp_path):
    def write(text):
        (tmp_path / "sheet.csv").write_text(text, encoding="utf-8")
        return tmp_path / "sheet.csv"

    return write


@pytest.mark.parametrize(
    "word",
    ["failed", "FAIL", "Failed!", "error", "timed out", "failed - gelled", "(crashed)", "失败"],
)
def test_a_word_fails_its_trial_and_a_blank_waits(study, sheet, word):
    path = sheet(f"trial;gloss\n9;60,5 %\n10;\n11;{word}\n")
    recorded = study.record(path)
    assert (recorded.measured, recorded.blank, recorded.failed) == ([9], 1, [11])
    assert statuses(study) == ["measured", "proposed", "failed", "proposed"]
    assert (study.to_frame().loc[9, "gloss"], study.trials()["reason"][2]) == (60.5, word)
    assert study.record(path).repeated == [9, 11]
    assert study.status()["spent"] == 2


@pytest.mark.parametrize("form", ["frame", "xlsx", "dict"])
def test_every_form_can_say_failed(study, tmp_path, form):
    given = pd.DataFrame({"trial": [9, 10], "gloss": [60.25, "failed"]})
    if form == "xlsx":
        given.to_excel(given := tmp_path / "sheet.xlsx", index=False)
    if form == "dict":
        study.record({"trial": 9, "gloss": 60.25})
        given = {"trial": 10, "gloss": "failed"}
    assert study.record(given).failed == [10]
    assert study.to_frame().loc[9:, "gloss"].tolist() == [60.25]


@pytest.mark.parametrize("word", ["fair", "errata", "failsafe"])
def test_another_word_is_still_refused(study, sheet, word):
    with pytest.raises(GapMinerError, match=f"must be a number, not '{word}'"):
        study.record(sheet(f"trial,gloss\n9,failed\n10,{word}\n"))
    assert statuses(study) == ["proposed"] * 4


def test_the_settings_used_and_a_note_come_back(study, sheet):
    study.record(sheet("trial,x,gloss,Note\n9,0.95,61,dusty\n10,0.97,failed,it gelled\n"))
    assert study.to_frame().loc[9].tolist() == [0.95, 61, "dusty"]
    assert study.trials().loc[1, ["x", "reason"]].tolist() == [0.97, "failed: it gelled"]


def test_a_failure_without_a_number_is_neither_a_result_nor_doubled(study, sheet):
    study.record(sheet("x,gloss\n0.95,61\n"))
    path = sheet("x,gloss\n0.95,failed\n0.95,61\n")
    first, second = study.record(path), study.record(path)
    assert (first.failed, first.repeated, second.repeated) == ([14], [13], [14, 13])


def test_a_result_cannot_fail_but_a_failure_can_be_measured(study):
    study.record({"trial": 9, "gloss": "failed"})
    assert study.record({"trial": 9, "gloss": 50}).measured == [9]
    with pytest.raises(GapMinerError, match="Trial 9 has a result already"):
        study.record({"trial": 9, "gloss": "failed"})


def test_a_class_may_be_called_failed():
    table = pd.DataFrame({"x": [1.0, 2.0], "test": ["passed", "failed"]})
    study = gapminer.create_study("s", table, outcomes="test")
    assert study.record({"x": 3, "test": "failed"}).measured == [3]


@pytest.mark.parametrize(
    ("value", "said"),
    [(653.7, "typo for 65.37,"), (6.537, "typo for 65.37,"), (-200, "typo,"), (95, ""), (20, "")],
)
def test_a_far_result_is_recorded_and_named(study, value, said):
    recorded = study.record({"trial": [9, 10], "gloss": [value, 60]})
    assert (recorded.measured, recorded.unusual) == ([9, 10], [9] if said else [])
    assert ("typo" in str(recorded), said in str(recorded)) == (bool(said), True)
    assert study.to_frame().loc[9, "gloss"] == value


def test_a_far_result_that_was_predicted_is_no_surprise(study):
    with study.handle.writing() as transaction:
        transaction.change_trial(9, predicted={"gloss": [180, 10]})
    assert study.record({"trial": [9, 10], "gloss": [200, 200]}).unusual == [10]


def test_a_first_batch_is_judged_by_itself():
    study = gapminer.create_study("s", space={"x": (0.0, 1.0)}, maximize="y")
    results = {"x": [0.1, 0.3, 0.5, 0.7, 0.9], "y": [61, 55, 653.7, 70, 48]}
    assert study.record(results).unusual == [3]
