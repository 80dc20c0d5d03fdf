"""Every door takes a column's name as it looks, and a rename loses nothing."""

import sys

import numpy as np
import pandas as pd
import pytest

import gapminer
from gapminer import GapMinerError
from gapminer.studies.setup import keywords, renaming
from gapminer.studies.setup.configure import Changes
from gapminer.studies.state.settings import Column, Settings
from gapminer.studies.trials import attempts, unsaved
from gapminer.studies.trials.evaluators.base import Result

WATER, AGE, STRENGTH = "Water  (part 4)(kg/m^3)", "Age (day)", "Strength(MPa)"
SHORT = {WATER: "water_kg", AGE: "days", "mix": "recipe", STRENGTH: "mpa"}


@pytest.fixture
def table():
    rng = np.random.default_rng(0)
    rows = pd.DataFrame({WATER: rng.uniform(120, 240, 16).round(1), AGE: rng.integers(1, 90, 16)})
    rows["mix"] = ["007", "lean"] * 8
    return rows.assign(**{STRENGTH: (rows[AGE] - rows[WATER] / 9).round(2)})


@pytest.fixture
def study(table, tmp_path):
    table.to_csv(tmp_path / "mixes.csv", index=False)
    settings = {"maximize": "strength", "parameters": ["water", "AGE", "Mix"]}
    return gapminer.create_study("mixes", tmp_path / "mixes.csv", home=tmp_path / "h", **settings)


def test_every_setting_and_keyword_is_accounted_for():
    assert renaming.HOLD_NAMES.keys() | renaming.HOLD_NO_NAMES == Settings.model_fields.keys()
    lists = ("LISTS", "BY_COLUMN", "BY_OBJECTIVE", "OTHERS", "WITHOUT_NAMES")
    assert {k for each in lists for k in getattr(keywords, each)} == Changes.__annotations__.keys()
    of_itself = {"type", "role", "why", "doubtful", "unit", "kind", "low", "high", "values"}
    of_itself |= {"step", "failure_values"}
    assert Column.model_fields.keys() - of_itself == {"name"}


def test_keywords_store_exact_names(study):
    study.configure(
        space={"water (part 4)": (130.0, 200.0)},
        constraints=["Water (part 4)(kg/m^3) + age <= 600"],
        derived={"age": "2 * `water`"},
        minimize="Water / strength",
        reference={"STRENGTH": -30},
        trial_cost="Age",
    )
    settings = study.settings
    assert settings.column(WATER).high == 200
    assert settings.constraints == (f"`{WATER}` + age <= 600",)
    assert settings.derived == {
        "age": f"2 * `{WATER}`",
        "Water / strength": f"`{WATER}` / `{STRENGTH}`",
    }
    assert settings.reference == {STRENGTH: -30}
    with pytest.raises(GapMinerError, match="did you mean 'Water  "):
        study.configure(ignore="Wate")


def test_methods_and_sheets_take_names_as_they_look(study, tmp_path):
    number = study.add({"water": 150, "age": 7, "MIX": "007"})
    batch = study.propose(2, "random", focus={"ranges": {"water": (130, 140)}})
    assert batch[WATER].between(130, 140).all()
    assert len(study.predict({"water": 150, "age": 7, "mix": "lean"})) == 1
    (tmp_path / "back.csv").write_text(f"trial,\uff4dix,strength (MPa)\n{number},007,3.5\n")
    assert study.record(tmp_path / "back.csv", retrain=False).measured == [number]
    assert study.to_frame().loc[number].tolist() == [150, 7, "007", 3.5]
    with pytest.raises(GapMinerError, match="is 'Watr' meant to be 'Water"):
        study.append({"Watr": 150, "age": 7, "mix": "lean", "strength": 1})


def test_a_rename_carries_everything_along(study, table):
    study.configure(
        constraints=["water + age <= 300"],
        minimize=f"`{WATER}` / `{AGE}`",
        parameters=[WATER, AGE],
        when={"age": "mix == 'lean' or mix == '007'"},
        reference={"strength": -30},
        trial_cost="age / 7",
    )
    study.record(study.propose(2).assign(**{STRENGTH: 5.0})[:1])
    before = [study.to_frame(), study.trials(), study.errors(), study.hypervolume()]
    study.configure(rename=SHORT)

    settings = study.settings
    assert settings.constraints == ("water_kg + days <= 300",)
    assert settings.objectives == {"mpa": "maximize", "water_kg / days": "minimize"}
    assert settings.when == {"days": "recipe == 'lean' or recipe == '007'"}
    assert (settings.reference, settings.trial_cost) == ({"mpa": -30}, "days / 7")
    for old, new in zip(before, [study.to_frame(), study.trials()], strict=False):
        pd.testing.assert_frame_equal(old.set_axis(new.columns, axis=1), new)
    assert study.trials()["mpa_predicted"].notna().all()
    assert study.hypervolume() == before[3]
    study.trust()
    assert study.errors()["outcome"].tolist() == ["mpa"] * len(before[2])
    assert {move[0] for move in study.handle.snapshot().trials[1].details["differs"]} <= {
        *SHORT.values()
    }
    with study.handle.reading() as transaction:
        assert all(e.text.startswith("renamed the column") for e in transaction.journal.latest(5))
    study.reread()
    assert study.settings == settings
    with pytest.raises(GapMinerError, match="already"):
        study.append(table)


def test_a_file_is_read_again_under_the_new_names(study):
    study.configure(rename=SHORT, constraints="water_kg < 230")
    before = study.to_frame()
    assert "Dropped" not in study.reread()
    pd.testing.assert_frame_equal(study.to_frame(), before)


def test_a_sheet_comes_back_under_the_old_headers_once(study, tmp_path):
    study.propose(2, "random")
    study.export(sheet := tmp_path / "bench.csv", "pending")
    filled = pd.read_csv(sheet, dtype=str).assign(**{STRENGTH: [1.5, 2.5]})
    filled.to_csv(sheet, index=False)
    study.configure(rename=SHORT)
    study.configure(rename={"mpa": "final"})
    assert len(study.record(sheet, retrain=False).measured) == 2
    assert study.settings.names() == ["water_kg", "days", "recipe", "final"]
    assert study.to_frame()["final"].tolist()[-2:] == [1.5, 2.5]
    with pytest.raises(GapMinerError, match="twice"):
        study.record(filled.assign(final=9))


def test_the_unit_in_a_former_name_still_holds(study):
    study.configure(rename=SHORT)
    (row,) = study.append({"water_kg": 150, "days": "48 h", "recipe": "lean", "mpa": 1.0})
    assert study.to_frame()["days"][row] == 2


def test_a_result_that_waits_on_disk_is_recorded(study):
    number = study.add({"water": 150, "age": 7, "mix": "lean"})
    snapshot = study.handle.snapshot()
    attempt = attempts.attempt_at(snapshot.settings, snapshot.trial(number))
    held = unsaved.Unsaved.of(study.handle, attempt, Result({STRENGTH: 4.0, AGE: 8}), "job", "rig")
    study.configure(rename=SHORT)
    unsaved.keep(study.handle.home, held)
    assert study.to_frame().loc[number].tolist() == [150, 7, "lean", 4.0]


def test_evaluators_go_on_under_either_name(study, table):
    script = f"import json, sys; print(json.dumps({{{STRENGTH!r}: json.load(sys.stdin)[{AGE!r}]}}))"
    mine = {"water": table[WATER][0], "age": table[AGE][0], "mix": "007"}
    study.configure(rename=SHORT)
    for evaluator in (
        lambda p: {STRENGTH: p[AGE]},
        lambda p: {"mpa": p["days"] * (list(p) == ["water_kg", "days", "recipe"])},
        gapminer.Function(lambda p, age=AGE: p.get(age), isolated=True),
        gapminer.Command([sys.executable, "-c", script]),
        gapminer.LookupTable(table.assign(**{STRENGTH: table[AGE]}).rename(columns={AGE: "days"})),
    ):
        assert study.verify(evaluator, study.add(mine))["mpa"].tolist() == [mine["age"]]
    assert study.settings.names() == list(SHORT.values())


def test_a_rename_during_a_run(study):
    def evaluate(parameters):
        study.configure(rename=SHORT)
        return {STRENGTH: parameters[AGE]}

    done = study.run(evaluate, 2, 1, "random", focus={"ranges": {AGE: (5, 9)}})
    assert done["mpa"].between(5, 9).tolist() == [True, True]


def test_a_name_is_never_two_columns(study):
    study.configure(rename={"mix": "recipe"})
    for changes, cause in (
        ({"rename": {AGE: "mix"}}, "was the name of 'recipe'"),
        ({"derived": {"mix": "2 * age"}}, "was the name of 'recipe'"),
        ({"rename": {AGE: "recipe"}}, "Another column"),
        ({"rename": {AGE: "x", WATER: "x"}}, "Another column"),
        ({"rename": {AGE: " "}}, "cannot be called"),
        ({"rename": {AGE: "trial"}}, "cannot be called"),
        ({"rename": {"nothing": "x"}}, "no column"),
    ):
        with pytest.raises(GapMinerError, match=cause):
            study.configure(**changes)
    study.configure(rename={"recipe": "mix"})
    assert study.to_frame()["mix"].notna().all()


def test_a_new_name_does_not_change_what_a_rule_means(study):
    study.configure(rename={WATER: "a", AGE: "b"}, derived={"gap": "a - b"})
    before = study.to_frame()["gap"]
    study.configure(rename={STRENGTH: "a - b"})
    assert study.to_frame()["gap"].equals(before)


def test_a_study_is_created_under_new_names(table, tmp_path):
    study = gapminer.create_study(
        "short", table, home=tmp_path, rename=SHORT, maximize="mpa", constraints="days < 80"
    )
    assert study.settings.constraints == ("days < 80",)
    assert study.to_frame()["mpa"].tolist() == table[STRENGTH].tolist()
