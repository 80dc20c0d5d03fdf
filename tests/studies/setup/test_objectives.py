import numpy as np
import pandas as pd
import pytest

import gapminer
from tests.studies.samples import PARAMETERS, cache_study, evaluate, runs

POINTS = pd.DataFrame(
    {
        "x": [0.1, 0.2, 0.3, 0.4, 0.5],
        "a": [1.0, 2.0, 3.0, 1.0, 0.0],
        "b": [1.0, 2.0, 4.0, 3.0, 5.0],
        "c": [0.0, 0.0, 0.0, 9.0, 0.0],
    }
)


@pytest.mark.parametrize(
    ("goals", "front"),
    [
        ({}, []),
        ({"maximize": "a"}, [3]),
        ({"minimize": "a"}, [5]),
        ({"maximize": "a", "minimize": "b"}, [3, 2, 1]),
        ({"maximize": ["a", "c"], "minimize": "b"}, [3, 2, 4, 1]),
        ({"maximize": "a / b"}, [1, 2]),
        ({"maximize": "a", "constraints": "x < 0.25"}, [2]),
    ],
)
def test_the_front_and_the_estimates_follow_the_objectives(goals, front):
    study = gapminer.create_study("s", POINTS, outcomes=["a", "b", "c"], **goals)
    assert study.front().index.tolist() == front
    assert (study.hypervolume() > 0) == bool(front)
    batch = study.propose(2)
    assert batch.shape == (2, 2 + 2 * len(study.settings.objectives))
    assert batch.notna().all(axis=None)


def test_a_parameter_as_an_objective_is_known_exactly():
    study = cache_study(minimize="l1", parameters="l1", ignore="cost")
    batch = study.propose(3)
    assert batch["l1_predicted"].tolist() == batch["l1"].tolist()
    assert (batch["l1_std"] == 0).all()
    assert (batch["throughput_std"] > 0).all()


def test_a_derived_objective_makes_outcomes_of_its_parts_and_follows_new_rows(no_model):
    study = gapminer.create_study(
        "s", runs(), derived={"value": "throughput / cost"}, maximize="value"
    )
    assert study.settings.names("parameter") == PARAMETERS
    study.run(evaluate, 2, strategy="random")
    table = study.to_frame()
    assert table["value"].tolist() == pytest.approx((table.throughput / table.cost).tolist())
    study.configure(derived={"value": None})
    assert study.settings.objectives == {}


def test_goals_change_one_objective_and_maximize_replaces_its_list(study):
    study.configure(goals={"cost": "maximize"})
    assert study.settings.objectives == {"throughput": "maximize", "cost": "maximize"}
    study.configure(maximize="cost")
    assert study.settings.objectives == {"cost": "maximize"}
    assert study.settings.names("outcome") == ["throughput", "cost"]


def test_the_scale_of_the_hypervolume_is_fixed_by_the_first_rows():
    study = gapminer.create_study("s", POINTS[["x", "a"]], maximize="a")
    assert study.hypervolume() == pytest.approx(1)
    study.record({"x": 0.6, "a": -1000}, retrain=False)
    study.append({"x": 0.7, "a": -2000})
    assert study.hypervolume() == pytest.approx(1)
    study.record({"x": 0.8, "a": 6.3}, retrain=False)
    assert study.hypervolume() == pytest.approx(2)
    assert study.status()["first_hypervolume"] == pytest.approx(1)


def test_a_reference_point_can_be_given():
    study = gapminer.create_study(
        "s", POINTS, maximize="a", minimize="b", reference={"a": 0, "b": 5}
    )
    assert study.hypervolume() == pytest.approx((4 + 3 + 1) / (3 * 4))


def test_the_loop_beats_random_picks_on_real_reactions(data):
    reactions = gapminer.read_table(data("arylation_yield_and_cost.csv")).drop(columns="new_index")
    space = {name: reactions[name].unique() for name in reactions.columns[:5]}
    settings = {"maximize": "yield", "minimize": "cost", "space": space}
    searched, random = [], []
    for seed in range(8):
        shuffled = reactions.sample(frac=1, random_state=seed)
        study = gapminer.create_study(f"search {seed}", shuffled[:20], seed=seed, **settings)
        done = study.run(gapminer.LookupTable(reactions), budget=40, batch=10)
        assert done["status"].tolist() == ["measured"] * 40
        searched.append(study.hypervolume())
        # The same first rows, and so the same scale.
        rival = gapminer.create_study(f"random {seed}", shuffled[:20], **settings)
        rival.append(shuffled[20:60])
        random.append(rival.hypervolume())
    print(f"searched {np.round(searched, 3)}, random {np.round(random, 3)}")
    assert np.mean(searched) > np.mean(random)
    # One seed with poor first rows has a scale that can decide the mean by itself.
    assert np.median(np.subtract(searched, random)) > 0
