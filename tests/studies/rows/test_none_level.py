"""None as a level beside numbers, from a file to an evaluator and back."""

import io
from math import nan

import numpy as np
import pandas as pd
import pytest

import gapminer
from gapminer.cli.settings import _allowed
from gapminer.compute.errors import GapMinerError
from gapminer.compute.space.space import Space
from gapminer.studies.state.axes import axis_of

RUNS = (
    "depth,trees,acc\nNone,50,0.93\nNone,110,0.95\n4,50,0.80\n4,120,0.81\n"
    "12,60,0.86\n12,200,0.88\n30,100,0.90\n,70,0.85\n"
)


@pytest.fixture
def made(tmp_path):
    def create(text=RUNS, name="s", **settings):
        (path := tmp_path / "runs.csv").write_text(text)
        return gapminer.create_study(name, path, **{"maximize": "acc"} | settings)

    return create


def spelled(values):
    return [repr(value) for value in values]


def test_it_is_told_from_a_blank(made):
    study = made()
    expected = ["None", "None", "4", "4", "12", "12", "30", "nan"]
    assert spelled(study.to_frame()["depth"]) == expected
    assert "as a level beside the numbers: 'None'" in study.handle.snapshot().imports[0].notes[0]
    again = gapminer.create_study("again", study.to_frame(), maximize="acc")
    assert spelled(again.to_frame()["depth"]) == expected


def test_it_is_as_far_from_every_number_and_they_keep_their_order(made):
    values = pd.Series(["None", "30", "4", "12"])
    axis = axis_of(made().settings.column("depth"), values, values)
    assert axis.levels == ("4", "12", "30", "None")
    space, codes = Space((axis,)), np.arange(4.0)[:, None]
    assert space.distances(codes, codes[3]) == pytest.approx([1, 1, 1, 0])
    assert space.distances(codes, codes[0]) == pytest.approx([0, 0.52, 1, 1], abs=0.01)


def test_the_best_rows_level_is_proposed_and_reaches_an_evaluator(made):
    study, seen = made(), []
    assert None in study.propose(3)["depth"].tolist()
    study.verify(lambda given: seen.append(given["depth"]) or {"acc": 0.9})
    assert None in seen
    assert {*seen} <= {None, 4, 12, 30}
    assert spelled(study.trials()["depth"]) == spelled(seen)


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_a_sheet_says_none_and_comes_back(made, tmp_path, format):
    study = made()
    numbers = [study.add({"depth": depth, "trees": 77}) for depth in (None, 12)]
    study.export(sheet := tmp_path / f"sheet.{format}", "pending")
    table = (pd.read_csv if format == "csv" else pd.read_excel)(sheet, keep_default_na=False)
    assert table["depth"].tolist() == ["None", "12"]
    table.assign(acc=0.9).drop(columns="trial").to_csv(back := tmp_path / "back.csv", index=False)
    recorded = study.record(back, retrain=False)
    assert (recorded.measured, recorded.altered) == (numbers, [])
    assert spelled(study.to_frame()["depth"][numbers]) == ["None", "12"]


def test_programs_give_it_as_none(made):
    study = made()
    rows = [{"depth": depth, "trees": 9, "acc": 0.5} for depth in (None, 4, nan)]
    study.record(rows, retrain=False)
    study.append(rows)
    assert spelled(study.to_frame()["depth"][-6:]) == ["None", "4", "nan"] * 2
    with pytest.raises(GapMinerError, match="a number or None"):
        study.record({"depth": "deep", "trees": 9, "acc": 0.5})


@pytest.mark.parametrize("allowed", [[None, 5, 10], _allowed("None,5,10")])
def test_it_can_be_stated(allowed):
    study = gapminer.create_study("s", space={"depth": allowed}, maximize="acc")
    assert sorted(spelled(study.propose(3)["depth"])) == ["10", "5", "None"]


def test_it_can_be_stated_later_and_taken_back(made):
    study = made("depth,acc\n4,0.5\n12,0.7\n")
    study.configure(space={"depth": [None, 4]})
    assert study.propose(1)["depth"].tolist() == [None]
    study.configure(space={"depth": (1, 9)})
    assert study.settings.column("depth").kind == "integer"
    assert study.to_frame()["depth"].tolist() == [4, 12]


@pytest.mark.parametrize(
    ("rule", "allowed", "best"),
    [
        ("depth <= 12", {4, 12}, 0.88),
        ("depth > 12", {30, None}, 0.95),
        ("depth != None", {4, 12, 30}, 0.9),
        ("depth == None or depth < 5", {4, None}, 0.95),
    ],
)
def test_in_a_rule_it_is_no_limit(made, rule, allowed, best):
    study = made(constraints=[rule])
    assert {*study.propose(20, "random")["depth"]} == allowed
    assert study.front()["acc"].tolist() == [best]


def test_it_stays_missing_in_an_outcome_and_where_a_parameter_does_not_apply(made):
    rows = (
        [f"sgd,0.{n},0.{n + 1}" for n in range(1, 5)] + ["adam,None,0.7"] * 2 + ["adam,None,None"]
    )
    study = made("optimizer,momentum,acc\n" + "\n".join(rows))
    assert study.settings.when == {"momentum": "optimizer == 'sgd'"}
    assert study.to_frame().isna().sum().tolist() == [0, 3, 1]


def test_one_number_and_none_vary_and_a_change_of_role_loses_nothing(made):
    study = made("depth,trees,acc\nNone,1,0.5\n8,2,0.6\nNone,3,0.7\n8,7,0.6\n")
    assert study.settings.column("depth").has_none
    study.configure(outcomes="depth")
    assert spelled(study.to_frame()["depth"]) == ["nan", "8.0"] * 2
    study.configure(kinds={"depth": "numbers-or-none"})
    study.reread()
    assert spelled(study.to_frame()["depth"]) == ["None", "8"] * 2


def test_pandas_may_lose_it_from_a_sheet_that_has_trial_numbers(made):
    study = made()
    number = study.add({"depth": None, "trees": 77})
    sheet = pd.read_csv(io.StringIO(f"trial,depth,trees,acc\n{number},None,77,0.9\n"))
    assert not study.record(sheet, retrain=False).altered
    assert study.to_frame()["depth"][number] is None
