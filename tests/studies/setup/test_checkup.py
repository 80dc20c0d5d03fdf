"""Each kind of finding, its answers, and what they do to the search."""

import pickle

import numpy as np
import pandas as pd
import pytest

import gapminer
from gapminer import GapMinerError
from gapminer.studies.setup.checkup.findings import findings_of
from gapminer.studies.setup.checkup.question import question_of


def bowl(count=24):
    """Lowest at (0.3, 0.6)."""
    table = pd.DataFrame(np.random.default_rng(3).random((count, 2)).round(3), columns=["x", "y"])
    return table.assign(loss=(0.2 + (table.x - 0.3) ** 2 + (table.y - 0.6) ** 2).round(4))


def with_cell(column, value, row=4):
    table = bowl()
    table.loc[row, column] = value
    return table


def beside(**columns):
    return bowl().assign(**columns).pipe(lambda t: t[[*t.columns.drop("loss"), "loss"]])


def create(table, name="s", **settings):
    return gapminer.create_study(name, table, **{"minimize": "loss"} | settings)


def findings(study):
    return findings_of(study.handle.snapshot().measured)


BLANK = [1, 7, 12]
FAULTS = {
    "penalty": (with_cell("loss", 1e9), {}, ["loss"], [5]),
    "penalty best": (with_cell("loss", -1), {}, ["loss"], [5]),
    "typo outcome": (with_cell("loss", 43.21), {}, ["loss"], [5]),
    "typo setting": (with_cell("x", 61.2), {}, ["x"], [5]),
    "typo code": (with_cell("y", 9999), {}, ["y"], [5]),
    "no-outcome": (with_cell("loss", np.nan, BLANK), {}, ["loss"], [2, 8, 13]),
    "leak": (
        beside(z=lambda t: 3 * t.loss + 1),
        {"parameters": ["x", "y", "z"]},
        ["z", "loss"],
        [],
    ),
    "role": (beside(seed=[11, 42, 7] * 8), {}, ["seed"], []),
    "relation": (beside(w=lambda t: (3 - t.x - t.y).round(3)), {}, ["x", "y", "w"], []),
    "broken-rule": (
        bowl(),
        {"constraints": "x <= 0.85"},
        ["x"],
        [*bowl().query("x > 0.85").index + 1],
    ),
    "together": (beside(rate=lambda t: np.exp(3 * t.x).round(2)), {}, ["x", "rate"], []),
    "constant": (beside(pressure=2.5), {}, ["pressure"], []),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named_and_each_answer_settles_it(fault):
    table, settings, columns, rows = FAULTS[fault]
    study = create(table, **settings)
    (found,) = study.checkup().to_dict("records")
    assert (found["kind"], found["columns"], found["rows"]) == (fault.split()[0], columns, rows)
    answers = findings(study)[0].answers
    assert found["fix"] == answers[0].changes
    for number, answer in enumerate(answers):
        study = create(table, f"s{number}", **settings)
        study.configure(**answer.changes)
        assert found["kind"] not in [*study.checkup()["kind"]], answer.label


def test_clean_tables_have_no_finding():
    table = bowl()
    decided = table.assign(loss=10 * table.x + 0.01 * table.y)  # by one setting
    epochs = pd.concat([table.assign(epoch=n, loss=table.loss / n) for n in (1, 2, 3)])
    for number, each in enumerate([table, table[:0], table[:1], decided, epochs]):
        space = {"x": (0.0, 1.0), "y": (0.0, 1.0)} if len(each) < 2 else {}
        found = create(
            each, f"s{number}", space=space, parameters=[*each.columns.drop("loss")]
        ).checkup()
        assert found.empty
        assert [*found] == ["kind", "message", "columns", "rows", "fix"]


@pytest.mark.parametrize(
    "name", ["SS-K.csv", "crossed_barrel.csv", "hiplot_ml1.csv", "forestfires.csv"]
)
def test_real_tables_raise_no_false_alarm(data, name):
    assert gapminer.create_study("s", data(name)).checkup().empty


def test_the_most_serious_comes_first():
    table = beside(pressure=2.5)
    table.loc[[3, 9], "loss"] = np.nan, 9999
    assert [*create(table).checkup()["kind"]] == ["penalty", "no-outcome", "constant"]


def test_the_question_is_one_sentence():
    study = create(bowl().assign(val_acc=lambda t: 1 - t.loss, test_acc=lambda t: 0.9 - t.loss))
    said = question_of(study.handle.snapshot().measured)
    assert said == "Varying x and y to minimize loss; 2 other results are kept."


@pytest.mark.parametrize("value", [1e9, -999])
def test_a_penalty_spoils_neither_the_search_nor_the_scale(value):
    study, clean = create(with_cell("loss", value)), create(bowl().drop(4), "clean")
    assert np.hypot(*(study.propose(3)[["x", "y"]] - [0.3, 0.6]).to_numpy().T).max() < 0.2
    scales = [each.handle.snapshot().measured.scale.unit for each in (study, clean)]
    assert scales[0] == scales[1]
    assert study.to_frame().loss[5] == value


def test_a_value_that_is_real_is_learnt():
    study = create(with_cell("loss", 1e9))
    assert study.trust().unseen["measured"].max() < 1
    study.configure(**findings(study)[0].answers[-1].changes)
    assert study.trust().unseen["measured"].max() == 1e9


def test_a_breakthrough_is_asked_about_but_believed():
    study = create(
        with_cell("loss", 4321.5).rename(columns={"loss": "gain"}), minimize=[], maximize="gain"
    )
    measured = study.handle.snapshot().measured
    assert len(study.checkup()) == 1
    assert measured.believed is measured


def test_a_stated_failure_leaves_the_front_and_is_not_lost():
    study = create(with_cell("loss", -1))
    assert [*study.front().index] == [5]
    study.configure(failure_values={"loss": -1})
    assert study.front().loss.item() == bowl().drop(4).loss.min()
    assert study.to_frame(excluded=True).loss[5] == -1
    assert study.status()["failed_rows"] == 1


def test_the_search_avoids_rows_that_failed():
    table = bowl(30).assign(loss=lambda t: (1 - t.x + (t.y - 0.5) ** 2).where(t.x < 0.6))
    study = create(table)
    study.configure(**study.checkup()["fix"][0])
    assert study.propose(4).x.max() < 0.7


@pytest.mark.parametrize("cell", ["", "PENDING"])
def test_planned_rows_may_be_proposed(tmp_path, cell):
    done = [f"{a},{b},{n}" for n, (a, b) in enumerate(["Au", "Av", "Bu", "Bv"])]
    (path := tmp_path / "plan.csv").write_text(
        "\n".join(["metal,salt,loss", *done, f"C,u,{cell}", f"C,v,{cell}"])
    )
    study = create(path)
    if not cell:
        assert study.checkup()["fix"].item() == {"blank_rows": "planned"}
        study.configure(blank_rows="planned")
    assert study.checkup().empty
    batch = study.propose(2)
    assert [*batch.metal] == ["C", "C"]
    study.record([{"trial": batch.trial[0], "loss": -3}])
    assert study.status()["planned_rows"] == 1
    assert study.front().loss.item() == -3


def test_a_dismissal_covers_one_value_and_outlasts_a_new_name():
    study = create(with_cell("loss", 9999))
    study.configure(**findings(study)[0].answers[-1].changes)
    study.configure(rename={"loss": "error"})
    assert study.checkup().empty
    study.append([{"x": 0.5, "y": 0.5, "error": 1e12}])
    assert study.checkup()["rows"].tolist() == [[25]]
    study.configure(dismiss=[])
    assert len(study.checkup()) == 2


def test_rows_can_be_excluded_from_the_start():
    assert [*create(bowl(), exclude=[1, 24]).to_frame().index] == [*range(2, 24)]


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"blank_rows": "lost"}, "must be one of"),
        ({"failure_values": {"x": 1}}, "no outcome"),
        ({"failure_values": {"loss": "high"}}, "finite number"),
        ({"dismiss": "all"}, "names no finding"),
        ({"exclude": [1, 99]}, "the id 99"),
        ({"exclude": 1, "seed": -1}, "seed"),
    ],
)
def test_a_bad_answer_changes_nothing(changes, said):
    study = create(bowl())
    with pytest.raises(GapMinerError, match=said):
        study.configure(**changes)
    assert len(study.to_frame()) == 24
    with pytest.raises(GapMinerError, match=said):
        create(bowl(), "other", **changes)


def test_settings_that_were_pickled_before_there_were_answers_get_the_defaults():
    settings = create(bowl()).settings
    old = settings.model_copy(deep=True)
    del vars(old)["dismissed"], vars(old.columns[0])["failure_values"]
    assert pickle.loads(pickle.dumps(old)) == settings


def test_a_coordinate_that_decides_a_result_is_no_leak():
    table = bowl().assign(gloss=lambda t: 100 * t.y)
    assert gapminer.create_study("s", table, outcomes=["loss", "gloss"]).checkup().empty
