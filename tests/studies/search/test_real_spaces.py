"""Spaces and results as they come in practice."""

import numpy as np
import pandas as pd
import pytest

import gapminer
from gapminer import GapMinerError, GapMinerWarning

SQUARE = {"a": (0.0, 1.0), "b": (0.0, 1.0)}


def study_of(evaluate, space, rows=12, name="s", **settings):
    """A study whose first rows are random proposals."""
    study = gapminer.create_study(name, space=space, **settings)
    study.run(evaluate, rows, batch=rows, strategy="random")
    return study


def test_a_huge_categorical_space_is_searched_without_listing_it():
    space = {f"c{i}": list("uvwxyz") for i in range(10)}  # 60 million configurations
    study = study_of(lambda p: sum(v == "w" for v in p.values()), space, 50, maximize="y")
    before = study.to_frame()["y"].max()
    assert study.run(lambda p: sum(v == "w" for v in p.values()), 20)["y"].max() >= max(
        8, before + 2
    )


def test_a_mixture_keeps_its_sum_and_finds_the_best_blend():
    def taste(p):
        return -((p["a"] - 60) ** 2 + (p["b"] - 30) ** 2 + (p["c"] - 10) ** 2 + p["d"] ** 2)

    space = dict.fromkeys("abcd", (0.0, 100.0))
    study = study_of(taste, space, 15, maximize="y", constraints="a + b + c + d == 100")
    study.run(taste, 15)
    np.testing.assert_allclose(study.to_frame()[list("abcd")].sum(axis=1), 100, rtol=1e-8)
    np.testing.assert_allclose(study.front()[list("abcd")].iloc[0], [60, 30, 10, 0], atol=5)


def speed_and_latency(p):
    return {"speed": p["a"] + p["b"], "latency": 10 * (p["a"] ** 2 + p["b"] ** 2)}


def test_a_limit_on_an_outcome_is_approached_from_the_right_side():
    study = study_of(
        speed_and_latency, SQUARE, maximize="speed", outcomes="latency", constraints="latency < 5"
    )
    found = study.run(speed_and_latency, 10)
    best = study.front().iloc[0]
    assert best["latency"] < 5
    assert 0.98 < best["speed"] < study.to_frame()["speed"].max()  # The limit allows up to 1.
    assert (found["latency"] < 5.5).all()
    assert {"latency_predicted", "latency_std"} <= {*study.propose(1)}


def test_with_no_feasible_row_the_front_says_so_and_the_search_finds_one():
    points = pd.DataFrame(np.random.default_rng(0).uniform(0.4, 1, (12, 2)), columns=["a", "b"])
    table = points.assign(**speed_and_latency(points))
    study = gapminer.create_study(
        "s", table, space=SQUARE, maximize="speed", constraints="latency < 0.3"
    )
    assert study.settings.column("latency").role == "outcome"
    with pytest.warns(GapMinerWarning, match="No measured row meets the constraints"):
        assert study.front().empty
    assert (study.hypervolume(), study.status()["feasible_rows"]) == (0, 0)
    study.run(speed_and_latency, 15)
    assert study.front()["latency"].lt(0.3).all()


def kernels(p):
    assert (p["gamma"] is None) == (p["kernel"] == "linear")
    return -p["c"] if p["gamma"] is None else 1 - p["c"] - 4 * (p["gamma"] - 0.7) ** 2


def test_a_parameter_that_applies_to_some_rows_is_recognised_and_left_empty():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(
        {"kernel": ["linear", "rbf"] * 8, "c": rng.random(16), "gamma": rng.random(16)}
    )
    table.loc[::2, "gamma"] = np.nan
    table["y"] = [kernels(p) for p in table.astype(object).replace(np.nan, None).to_dict("records")]
    study = gapminer.create_study("s", table, maximize="y", constraints="gamma > 0.2")
    assert study.settings.when == {"gamma": "kernel == 'rbf'"}
    assert set(study.run(kernels, 12, batch=12, strategy="random")["kernel"]) == {"linear", "rbf"}
    assert study.run(kernels, 5)["status"].eq("measured").all()
    assert study.front()["gamma"].iloc[0] == pytest.approx(0.7, abs=0.06)
    number = study.add({"kernel": "linear", "c": 0.5, "gamma": 0.3})
    assert study.pending().set_index("trial").loc[number].isna()["gamma"]


def test_nested_conditions_make_a_smaller_finite_space():
    space = {"cache": [False, True], "policy": ["lru", "arc"], "ghosts": [1, 2, 3]}
    when = {"ghosts": "policy == 'arc'", "policy": "cache == true"}
    study = gapminer.create_study("s", space=space, when=when)
    with pytest.warns(GapMinerWarning, match="Only 5 of 12"):
        assert study.propose(12)["ghosts"].count() == 3
    with pytest.raises(GapMinerError, match="circle"):
        study.configure(when={"cache": "ghosts > 1"})
    with pytest.raises(GapMinerError, match="did you mean 'arc'"):
        study.configure(constraints="policy != 'arcc'")


def test_a_lucky_repeat_does_not_reach_the_front():
    table = pd.DataFrame({"x": [1, 1, 1, 2, 2, 3], "y": [9.0, 1.0, 2.0, 5.0, 7.0, 3.0]})
    study = gapminer.create_study("s", table, maximize="y")
    assert study.front().to_dict("index") == {4: {"x": 2, "y": 6.0}}
    assert study.to_frame()["y"].tolist() == table["y"].tolist()


def test_repeats_teach_the_model_how_noisy_a_measurement_is():
    rng = np.random.default_rng(0)
    x = np.repeat(np.linspace(0, 1, 15), 8)
    table = pd.DataFrame({"x": x, "y": np.sin(5 * x) + rng.normal(0, 0.3, len(x))})
    study = gapminer.create_study("s", table, maximize="y", kinds={"x": "continuous"})
    fresh = pd.DataFrame({"x": np.linspace(0.02, 0.98, 20)})
    predicted = study.predict(fresh)
    assert np.abs(predicted["y_predicted"] - np.sin(5 * fresh["x"])).mean() < 0.1
    assert predicted["y_std"].mean() == pytest.approx(0.3, rel=0.25)


def test_rows_with_only_some_outcomes_still_teach():
    points = pd.DataFrame(np.random.default_rng(0).random((30, 2)), columns=["a", "b"])
    table = points.assign(**speed_and_latency(points))
    table.loc[::2, "speed"] = table.loc[1::2, "latency"] = np.nan
    study = gapminer.create_study("s", table, maximize="speed", minimize="latency")
    assert study.front().empty
    batch = study.propose(4)
    np.testing.assert_allclose(batch["speed_predicted"], batch["a"] + batch["b"], atol=0.05)


@pytest.mark.filterwarnings("ignore::gapminer.GapMinerWarning")
def test_the_search_steers_away_from_where_trials_fail():
    def crashes_when_large(p):
        if p["a"] > 0.6:
            raise MemoryError
        return p["a"] + p["b"]

    study = study_of(crashes_when_large, SQUARE, 25, maximize="y")
    found = study.run(crashes_when_large, 20)
    assert found["a"].median() < 0.65  # The outcome alone would send every trial to a = 1.
    assert study.front()["y"].iloc[0] > 1.55

    failed = study.trials().query("status == 'failed'")["trial"]
    spent = study.status()["spent"]
    study.reject(failed)
    assert study.status()["spent"] == spent
    assert study.propose(1)["a"].iloc[0] > 0.9


@pytest.mark.parametrize("count", [1, 3, 5])
def test_any_number_of_objectives_beats_random(count):
    peaks = np.random.default_rng(1).uniform(0.3, 0.7, (count, 4))

    def distances(p):
        return {f"y{i}": ((np.array([*p.values()]) - at) ** 2).sum() for i, at in enumerate(peaks)}

    volumes = {}
    for strategy in ("auto", "random"):
        goals = [f"y{i}" for i in range(count)]
        study = study_of(distances, dict.fromkeys("abcd", (0.0, 1.0)), 15, strategy, minimize=goals)
        study.run(distances, 10, strategy=strategy)
        volumes[strategy] = study.hypervolume()
    assert volumes["auto"] > volumes["random"]


def phase(p):
    return {"phase": "gel" if (p["a"] - 0.7) ** 2 + (p["b"] - 0.3) ** 2 < 0.07 else "sol"}


def test_a_class_label_is_a_target_with_accuracy_as_its_error():
    study = study_of(phase, SQUARE, 60, maximize="phase == 'gel'")
    assert study.to_frame()["phase == 'gel'"].mean() < 0.35
    unseen = study.trust().unseen.query("outcome == 'phase = gel'")
    wrong = ((unseen["predicted"] > 0.5) != unseen["measured"]).mean()
    assert study.status()["error"] == pytest.approx(wrong)
    assert 0 < wrong < 0.2
    batch = study.propose(6)
    assert batch["phase == 'gel'_predicted"].between(0.5, 1).all()
    assert batch["phase_predicted"].eq("gel").all()
    assert study.verify(phase)["phase"].eq("gel").mean() > 0.8


def test_a_class_can_be_a_limit():
    def both(p):
        return {**phase(p), "y": p["a"]}

    study = study_of(both, SQUARE, 50, maximize="y", constraints="phase == 'gel'")
    assert study.front()["y"].item() < 0.9
    study.run(both, 20)
    assert study.front()["phase"].tolist() == ["gel"]
    assert 0.93 < study.front()["y"].item() < 0.97  # The gel ends at 0.965.


def test_a_start_from_no_rows_spreads_out_and_then_improves():
    study = gapminer.create_study("s", space=SQUARE, minimize="y")
    found = study.run(lambda p: (p["a"] - 0.3) ** 2 + (p["b"] - 0.8) ** 2, 25)
    assert found["y_predicted"].isna().tolist() == [True] * 5 + [False] * 20
    assert found["y"].min() < 1e-3


def test_a_share_of_each_batch_can_go_to_pure_gaps():
    study = study_of(speed_and_latency, SQUARE, maximize="speed", explore=0.4)
    batch = study.propose(5)
    details = [trial.details for trial in study.handle.snapshot().pending]
    assert [each.get("explores", False) for each in details] == [False] * 3 + [True] * 2
    assert batch["speed_predicted"].iloc[0] > batch["speed_predicted"].iloc[3:].max()
    with pytest.raises(GapMinerError, match="from 0 to 1"):
        study.configure(explore=40)
