"""Batches that a lab with one oven can run."""

import numpy as np
import pandas as pd
import pytest

import gapminer
from gapminer import GapMinerError, GapMinerWarning

SPACE = {"temperature": (100.0, 300.0), "a": (0.0, 1.0), "oven": ["old", "new", "gas"]}


def baked(seed, **settings):
    rng = np.random.default_rng(seed)
    t, a, oven = rng.uniform(100, 300, 30), rng.random(30), np.resize(SPACE["oven"], 30)
    y = (oven == "gas") - ((t - 240) / 60) ** 2 - 4 * (a - 0.3) ** 2
    table = pd.DataFrame({"temperature": t, "a": a, "oven": oven, "y": y})
    return gapminer.create_study(f"s{seed}", table, space=SPACE, maximize="y", **settings)


@pytest.mark.parametrize("seed", [0, 1])
def test_the_one_value_is_well_chosen(seed):
    batch = baked(seed).propose(6, same=["Temperature", "oven"])
    assert batch[["temperature", "oven", "a"]].nunique().tolist() == [1, 1, 6]
    assert (batch["oven"][0], abs(batch["temperature"][0] - 240) < 25) == ("gas", True)


@pytest.mark.usefixtures("no_model")
@pytest.mark.parametrize("strategy", ["auto", "gaps", "random", "pareto"])
def test_the_study_keeps_the_rule_for_every_strategy(strategy):
    study = baked(0, same="temperature", constraints="temperature + 200 * a <= 320")
    batch = study.propose(5, strategy)
    assert (len(batch), batch["temperature"].nunique()) == (5, 1)
    assert (batch["temperature"] + 200 * batch["a"] <= 320).all()
    assert study.propose(5, "random", same=[])["temperature"].nunique() > 1


def test_without_a_model_each_batch_takes_another_value():
    study = gapminer.create_study("s", space=SPACE, maximize="y", same="oven")
    assert {study.propose(4)["oven"][0] for _ in range(3)} == {*SPACE["oven"]}


@pytest.mark.usefixtures("no_model")
def test_a_value_that_can_fill_the_batch_is_preferred():
    table = pd.DataFrame({"t": [1, 1, 2, 2, 2], "a": [1, 2, 1, 2, 3], "y": 1.0})
    space = {"t": [1, 2, 3], "a": [1, 2, 3, 4]}
    study = gapminer.create_study("s", table, space=space, maximize="y")
    assert study.propose(4, same="t")["t"].tolist() == [3] * 4
    with pytest.warns(GapMinerWarning, match="Only 2 of 4.*one value of 't'"):
        assert study.propose(4, same="t")["t"].tolist() == [1, 1]


@pytest.mark.parametrize(
    ("same", "message"), [("y", "no parameter"), ("ovn", "'oven'"), ([*SPACE], "let one vary")]
)
def test_what_cannot_be_shared_changes_nothing(same, message):
    study = baked(0)
    for call in (study.propose, study.configure):
        with pytest.raises(GapMinerError, match=message):
            call(same=same)
    assert (study.settings.same, len(study.trials())) == ((), 0)


def test_the_rule_follows_a_rename_and_lapses_with_the_role():
    study = baked(0, same="oven")
    study.configure(rename={"oven": "kiln"})
    assert study.settings.same == ("kiln",)
    study.configure(labels="kiln")
    assert study.settings.same == ()
