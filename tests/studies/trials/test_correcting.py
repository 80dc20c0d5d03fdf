"""Correcting values and reopening trials."""

import numpy as np
import pandas as pd
import pytest

import gapminer
from gapminer import GapMinerError
from gapminer.studies.search.training import model_key
from gapminer.studies.state.handle import Handle, local_user
from gapminer.studies.storage.backups.making import back_up
from gapminer.studies.storage.backups.restoring import restore
from gapminer.studies.storage.home import Home
from gapminer.studies.storage.journal import ConflictError
from gapminer.studies.tables.units import FRACTION
from gapminer.studies.trials.budget import Spending
from gapminer.studies.trials.correcting import correct
from tests.studies.samples import GOALS, cache_study, runs, statuses

pytestmark = pytest.mark.usefixtures("no_model")
PLACE = {"l1": 20.0, "l2": 70.0, "policy": "arc"}


def test_a_corrected_study_is_the_one_that_was_typed_right(setup, study):
    table = runs()
    table.loc[2, ["throughput", "l1", "policy"]] = [653.7, 2500.0, "rac"]
    typo = gapminer.create_study("typo", table, **GOALS)
    result = PLACE | {"throughput": 99.5, "cost": 50.5}
    study.record(result)
    typo.record(result | {"cost": 5.05})
    before = model_key(typo.handle.snapshot())
    assert typo.hypervolume() != study.hypervolume()

    typo.correct(3, runs().loc[2, ["throughput", "l1", "policy"]], reason="typo")
    typo.correct(13, {"cost": 50.5})
    assert model_key(typo.handle.snapshot()) != before
    assert typo.settings.columns == study.settings.columns
    pd.testing.assert_frame_equal(typo.to_frame(), study.to_frame())
    pd.testing.assert_frame_equal(typo.front(), study.front())
    assert (typo.hypervolume(), len(typo.trials())) == (study.hypervolume(), 1)
    first = typo.history(3).iloc[0]
    assert first[["column", "old", "reason"]].tolist() == ["throughput", 653.7, "typo"]
    assert first["by"] == local_user()
    assert abs(pd.Timestamp.now("UTC") - first["at"]) < pd.Timedelta(hours=1)
    assert (len(typo.history()), len(typo.history(4))) == (4, 0)


def test_a_backup_carries_corrections(study, tmp_path):
    study.correct(1, {"cost": 1.5})
    back_up(Home(), tmp_path / "all.zip")
    restore(Home(tmp_path / "other", lazy=True), tmp_path / "all.zip")
    back = gapminer.open_study("cache", tmp_path / "other")
    assert (back.to_frame().loc[1, "cost"], back.history(1)["new"].tolist()) == (1.5, [1.5])


@pytest.fixture
def mixed(tmp_path):
    (file := tmp_path / "mixed.csv").write_text(
        "depth,share,n,hot,lot,day,size (mm),y\n"
        "None,0.10,1,true,1,2024-01-01,1.5,1.5\n5,0.12,2,false,2,2024-01-02,2.5,inf\n"
        "10,0.14,3,true,3,2024-01-03,3.5,3.5\nNone,0.11,4,true,4,2024-01-04,4.5,2.5\n"
    )
    roles = {"parameters": ["depth", "share", "n", "hot"], "labels": ["lot", "day"]}
    return gapminer.create_study("mixed", file, maximize="y", units={"share": FRACTION}, **roles)


@pytest.mark.parametrize(
    ("name", "given", "stored"),
    [
        ("depth", None, None),
        ("depth", "None", None),
        ("depth", 10, 10),
        ("share", "11.5%", 0.115),
        ("share", 0.13, 0.13),
        ("n", 2.5, 2.5),
        ("hot", "yes", True),
        ("lot", "B-7", "B-7"),
        ("day", "2024-02-03", "2024-02-03"),
        ("y", " 65,37 ", 65.37),
        ("size (mm)", "2 cm", 20),
    ],
)
def test_values_are_typed_as_in_a_sheet(mixed, name, given, stored):
    mixed.correct(2, {name: given})
    assert mixed.to_frame().loc[2, name] == stored
    assert len(mixed.history(2)) == 1


def test_any_cell_can_be_emptied(mixed):
    before = mixed.to_frame()
    mixed.correct(2, dict.fromkeys(before, "") | {"y": None, "depth": np.nan})
    after = mixed.to_frame()
    assert after.loc[2].isna().all()
    pd.testing.assert_frame_equal(after.drop(2), before.drop(2), check_dtype=False)
    assert mixed.history(2).set_index("column").loc["y", "old"] == np.inf


@pytest.mark.parametrize(
    ("id", "values", "said"),
    [
        (9, {"y": 1}, "no row or trial 9"),
        (1, {"yy": 1}, "yy"),
        (1, {"n": 2, "y": "high"}, "high"),
        (1, {"y": np.inf}, "infinite"),
        (1, {"y": [1, 2]}, "one value"),
        (1, {"share": 11.5}, "11.5%"),
        (1, {"twice": 1}, "worked out"),
        (1, {}, "give a dict"),
    ],
)
def test_a_mistake_changes_nothing(mixed, id, values, said):
    mixed.configure(derived={"twice": "2 * y"})
    before = mixed.handle.snapshot().header
    with pytest.raises(GapMinerError, match=said):
        mixed.correct(id, values)
    assert mixed.handle.snapshot().header == before


@pytest.mark.parametrize("numbered", [True, False])
def test_a_sheet_that_still_has_the_typos_undoes_nothing(study, tmp_path, numbered):
    sheet = pd.DataFrame([PLACE | {"throughput": 653.7, "cost": 7.5, "trial": study.add(PLACE)}])
    sheet = sheet if numbered else sheet.drop(columns="trial")
    sheet.to_csv(file := tmp_path / "log.csv", index=False)
    study.record(file)
    study.correct(13, {"throughput": 65.37, "l1": 21.0})
    study.correct(13, {"cost": None})
    expected = study.to_frame()
    for again in (sheet, sheet.assign(l1=21.0), sheet.assign(throughput=65.37, l1=21.0)):
        again.to_csv(file, index=False)
        assert study.record(file).repeated == [13]
        pd.testing.assert_frame_equal(study.to_frame(), expected)
    pd.concat([sheet, sheet.assign(l2=71.0, trial=None)]).to_csv(file, index=False)
    assert study.record(file).measured == [14]


def test_a_waiting_trial_loses_its_prediction_and_keeps_its_correction(study):
    number = study.add(PLACE)
    with study.handle.writing() as transaction:
        transaction.change_trial(number, predicted={"cost": [5.0, 1.0]})
    for values, said in (({"l1": 999}, "could then not be run"), ({"cost": 1}, "record its")):
        with pytest.raises(GapMinerError, match=said):
            study.correct(number, values)
    study.correct(number, {"l1": 22.5})
    assert study.pending()["cost_predicted"].isna().all()
    recorded = study.record(PLACE | {"trial": number, "throughput": 1.0, "cost": 2.0})
    assert "keeps its corrected 'l1'" in str(recorded)
    assert study.to_frame().loc[number, "l1"] == 22.5


def test_a_sheet_without_numbers_finds_a_trial_by_the_settings_that_it_had(study, tmp_path):
    study.correct(study.add(PLACE), {"l1": 22.5})
    sheet = pd.DataFrame([PLACE | {"throughput": 1.5, "cost": 2.5}])
    sheet.to_csv(file := tmp_path / "sheet.csv", index=False)
    assert (study.record(file).measured, study.record(file).repeated) == ([13], [13])
    assert study.trials()["l1"].tolist() == [22.5]


def test_corrections_outlast_a_new_name_and_a_new_reading(tmp_path):
    runs().to_csv(file := tmp_path / "runs.csv", index=False)
    study = gapminer.create_study("file", file, **GOALS)
    study.correct(2, {"cost": 1.25})
    study.configure(rename={"cost": "price"})
    study.reread(decimal=".")
    assert study.to_frame().loc[2, "price"] == 1.25
    assert study.history(2)["column"].tolist() == ["price"]
    assert "Corrections of the old rows" in study.reread(skip=0, header=True)
    assert 1.25 not in study.to_frame()["price"].tolist()


def test_the_second_to_correct_a_cell_is_told_of_the_first(study):
    kim, lee = (Handle(study.handle.home, study.handle.uid, name) for name in ("kim", "lee"))
    seen = kim.snapshot().header.revision
    correct(kim, 1, {"cost": 5}, None, seen)
    correct(lee, 1, {"throughput": 7}, None, seen)
    with pytest.raises(ConflictError, match="kim has just corrected row 1: cost"):
        correct(lee, 1, {"cost": 6}, None, seen)
    assert study.to_frame().loc[1, ["cost", "throughput"]].tolist() == [5, 7]


def spent(study):
    return Spending.of(study.settings, study.handle.snapshot().trials).spent


def test_the_budget_follows_a_corrected_cost():
    study = cache_study(trial_cost="cost", budget=100)
    study.record(PLACE | {"throughput": 1.0, "cost": 500.0})
    study.correct(13, {"cost": 50})
    assert spent(study) == 50


def test_reopening_undoes_a_rejection_or_a_failure_but_not_its_cost(study):
    failed, rejected = study.add(PLACE), study.add(PLACE | {"l1": 21.0})
    study.fail(failed, "spilt")
    study.reject(rejected)
    for _ in range(2):
        study.reopen([failed, rejected], "by mistake")
    assert (statuses(study), spent(study)) == (["proposed"] * 2, 1)
    assert study.trials()["reason"].isna().all()
    assert study.history()["old"].tolist() == ["failed: spilt", "rejected"]
    study.record({"trial": failed, "throughput": 1.0, "cost": 2.0})
    assert spent(study) == 2
    with pytest.raises(GapMinerError, match="correct its values"):
        study.reopen(failed)
