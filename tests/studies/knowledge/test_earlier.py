"""Learning from earlier studies."""

import numpy as np
import pandas as pd
import pytest

from gapminer import GapMinerError
from gapminer.studies.search.training import model_key
from tests.studies.knowledge.samples import height, hill, last_year, tables_of, this_year


def from_earlier(study):
    return [bool(trial.details.get("earlier")) for trial in study.handle.snapshot().trials]


def test_half_of_a_first_batch_is_its_advice_within_the_rules():
    last_year()
    study = this_year(constraints=["b >= 0.4"])
    batch = study.propose(5)
    assert from_earlier(study) == [True] * 3 + [False] * 2
    assert (batch.b >= 0.4).all()
    assert height(batch)[0] > 9.6
    assert batch.height_predicted.isna().all()
    study.propose(1), study.propose(1)
    assert from_earlier(study)[5:] == [False, True]
    assert study.status()["learn_from"][0]["trust"] is None


def test_other_names_ranges_parameters_scale_and_direction():
    rng, table = np.random.default_rng(0), hill(40, 1)
    table = table[table.a > 0.3].assign(oven=lambda t: rng.choice(["x", "y"], len(t)))
    table["loss"] = 500 - 30 * table.pop("height") + 9 * (table.oven == "x")
    last_year(table=table.rename(columns={"a": "A"}), maximize=(), minimize="loss")
    study = this_year(space={"a": (0.0, 1.0), "b": (0.0, 1.0), "lid": ["on", "off"]})
    batch = study.propose(6)
    assert height(batch)[0] > 9.7
    study.record(batch.assign(height=height))
    assert study.trust().sources.trust.item() > 0.9


@pytest.mark.parametrize(("then", "now"), [(-12, 0), (0, -12)])
def test_outcomes_below_zero_keep_their_direction(then, now):
    last_year(table=hill(25, 1).assign(height=lambda rows: rows.height + then))
    batch = (study := this_year()).propose(6)
    assert height(batch)[0] > 9.7
    study.record(batch.assign(height=height(batch) + now))
    assert study.trust().sources.trust.item() > 0.8


def test_one_name_with_opposite_goals_is_tried_at_both_ends():
    last_year(maximize=(), minimize="height")
    heights = height(this_year().propose(4))
    assert heights[0] > 9.7
    assert heights[1] < -3


def test_levels_that_only_one_study_has_and_a_list_to_choose_from():
    old = pd.DataFrame({"salt": [*"pqrs"] * 5, "dose": np.repeat(range(5), 4)})
    last_year(table=old.assign(height=old.dose + 9 * (old.salt == "q")), parameters=[*old])
    listed = pd.DataFrame({"salt": [*"PQZ"] * 3, "dose": np.repeat([0, 2, 4], 3)})
    study = this_year(space={}, candidates=listed, parameters=[*listed])
    batch = study.propose(9)
    assert batch.loc[0, ["salt", "dose"]].tolist() == ["Q", 4]
    assert len(batch.drop_duplicates(["salt", "dose"])) == 9


def test_each_study_is_trusted_as_far_as_the_results_bear_it_out():
    table, fresh = hill(25, 1), hill(100, 2)
    last_year("good", table)
    last_year("other", table.assign(height=np.sin(9 * table.b)))
    last_year("backwards", table.assign(height=-table.height))
    study = this_year(8, learn_from=[])

    def error():
        return (study.predict(fresh).height_predicted - fresh.height).abs().mean()

    alone = error()
    study.configure(learn_from=["good", "other"])
    good, other = study.trust().sources.itertuples()
    assert (good.trust > 0.9, other.trust < 0.5, "is trusted" in good.verdict) == (True,) * 3
    assert error() < 0.5 * alone
    study.configure(learn_from="backwards")
    assert error() < 0.5 * alone
    (backwards,) = study.status()["learn_from"]
    assert backwards["trust"] < 0.1
    assert "in reverse" in backwards["verdict"]


def test_the_copy_outlives_its_source_and_is_renewed_on_request():
    old = last_year()
    study = this_year(6)
    first = model_key(study.handle.snapshot())
    old.append(hill(5, 3))
    old.rename("older")
    study.configure(rename={"a": "alpha", "height": "top"})
    assert model_key(study.handle.snapshot()) == first
    study.configure(learn_from=["old", "older"])
    assert [(each.name, each.rows) for each in study.settings.learn_from] == [("older", 30)]
    assert model_key(study.handle.snapshot()) != first
    old.delete()
    study.configure(learn_from=["older"])
    assert study.trust().sources.trust.item() > 0.8
    assert len(tables_of(study)) == 2
    study.configure(learn_from=None)
    assert (study.status()["learn_from"], len(tables_of(study))) == ([], 1)


def test_a_study_that_cannot_help_is_refused(home):
    with pytest.raises(GapMinerError, match="no study 'old'"):
        this_year()
    assert not home.exists()
    last_year()
    last_year("few", hill(4))
    last_year("apart", hill(9).rename(columns={"a": "x", "b": "y"}))
    last_year("kelvin", hill(9).drop(columns="b"), units={"a": "K"})
    last_year("two", hill(9).rename(columns={"height": "p"}).assign(q=1), maximize=["p", "q"])
    study = this_year(units={"a": "°C"})
    before = study.settings, tables_of(study)
    for names, said in (
        ("olde", "did you mean 'old'"),
        ("new", "its own rows"),
        ("few", "fewer than 5 configurations"),
        ("apart", "no parameter in common"),
        ("kelvin", "one name and one unit"),
        ("two", "no outcome in common"),
        ([*"abcdef"], "limit of 5 earlier studies"),
    ):
        with pytest.raises(GapMinerError, match=said):
            study.configure(learn_from=names)
    assert (study.settings, tables_of(study)) == before
