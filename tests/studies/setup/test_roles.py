"""Which columns are settings, which results, and which only describe a row."""

import io
import itertools

import numpy as np
import pandas as pd
import pytest

import gapminer
from gapminer.studies.catalog import create_from_file, study_of_file
from gapminer.studies.storage.home import Home
from gapminer.studies.views.data.columns import inspected

pytestmark = pytest.mark.usefixtures("no_model")

SWEEP = """run_name,lr,heads,dev_bleu,test_bleu,chrf,wall_time,status,out_dir,comment
a,0.1,2,21.3,20.9,48.21,311.2,done,./a,fine
b,0.03,4,24.8,24.1,51.77,402.9,done,./b,
c,0.01,8,26.4,26.2,53.02,577.4,timeout,./c,rerun
d,0.003,4,25.1,24.4,52.13,398.1,done,./d,fine
e,0.001,2,19.7,19.9,46.58,309.6,done,./e,
"""


def table(text):
    return pd.read_csv(io.StringIO(text))


def roles(study):
    return study.settings.names("parameter"), study.settings.names("outcome")


def sampled(names, rows=40):
    """Independent settings, and in `y` what they give."""
    frame = pd.DataFrame(np.random.default_rng(0).uniform(1, 9, (rows, len(names))), columns=names)
    return frame.assign(y=frame.drop(columns="y").sum(axis=1))


def crossed(**levels):
    frame = pd.DataFrame(itertools.product(*levels.values()), columns=list(levels))
    return frame.assign(y=np.random.default_rng(0).normal(50, 9, len(frame)).round(2))


def test_every_door_gives_the_same_roles_and_a_reason_for_each(tmp_path):
    (path := tmp_path / "sweep.csv").write_text(SWEEP)
    served = gapminer.open_study(study_of_file(Home(), path))
    studies = [
        served,
        create_from_file(Home(), path, "upload.csv"),
        gapminer.create_study("bare", path),
        gapminer.create_study("named", path, maximize="dev_bleu"),
        gapminer.create_study("frame", table(SWEEP), maximize="test_bleu"),
    ]
    for study in studies:
        assert roles(study) == (["lr", "heads"], ["dev_bleu", "test_bleu", "chrf", "wall_time"])
    shown = [(c["role"], c["why"], c["doubtful"]) for c in inspected(path, {})["columns"]]
    assert shown == [(c.role, c.why, c.doubtful) for c in served.settings.columns]
    assert all(why and not doubtful for _, why, doubtful in shown)


@pytest.mark.parametrize("place", [1, 2])
@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("batch_size", [16, 32, 64, 128, 256, 48]),
        ("time", [10, 20, 30, 45, 60, 90]),
        ("hold time", [12, 27, 33, 41, 58, 19]),
        ("temperature", [63.2, 81.7, 99.4, 72.1, 90.3, 58.8]),
        ("max_iter", [137, 412, 998, 251, 763, 584]),
        ("loss_weight", [0.137, 0.412, 0.998, 0.251, 0.763, 0.584]),
        ("target_accuracy", [0.81, 0.87, 0.92, 0.94, 0.97, 0.99]),
        ("loss", ["hinge", "log", "huber"] * 2),
        ("rank", [4, 8, 16] * 2),
        ("precision", [16, 32, 16, 16, 16, 16]),
        ("cost", [0.1, 1, 10] * 2),
        ("p", [1, 2] * 3),
        ("seed", [41, 7, 1234, 99, 3, 2024]),
    ],
)
def test_settings_that_sound_like_results_stay_settings(name, values, place):
    frame = pd.DataFrame({"k": [3, 11, 6, 23, 14, 8], "acc": [0.71, 0.83, 0.64, 0.92, 0.77, 0.58]})
    frame.insert(place, name, values)
    assert roles(gapminer.create_study("s", frame, maximize="acc")) == (["k", name], ["acc"])


@pytest.mark.parametrize(
    "names",
    [["x1", "x2", "y"], ["y", "a", "b"], ["a", "y", "b", "c"], ["a", "price", "viscosity", "y"]],
)
def test_sampled_settings_stay_settings_wherever_the_objective_stands(names):
    study = gapminer.create_study("s", sampled(names), maximize="y")
    assert roles(study) == ([name for name in names if name != "y"], ["y"])


def test_an_svms_cost_and_a_coordinate_are_settings():
    frame = sampled(["gamma", "cost", "y"]).rename(columns={"y": "error"})
    assert roles(gapminer.create_study("svm", frame)) == (["gamma", "cost"], ["error"])
    frame = frame.rename(columns={"gamma": "x", "cost": "y"})
    assert roles(gapminer.create_study("map", frame)) == (["x", "y"], ["error"])


def test_a_result_of_unknown_name_is_told_by_its_values():
    frame = sampled(["a", "b", "y"]).eval("glanz = a * b")
    assert roles(gapminer.create_study("s", frame, maximize="y")) == (["a", "b"], ["y", "glanz"])
    grid = crossed(a=[1, 2, 3], b=["u", "v", "w"]).rename(columns={"y": "Rate"}).eval("q = Rate**2")
    assert roles(gapminer.create_study("grid", grid)) == (["a", "b"], ["Rate", "q"])


def test_what_only_describes_a_row_is_a_label():
    frame = crossed(a=[1, 2, 5], b=[0.1, 0.3]).assign(
        rank=lambda t: t["y"].rank().astype(int),
        rep=[1, 2] * 3,
        commit=["9f2c", "77ab"] * 3,
        ended=["ok", "failed"] * 3,
        model_file=[f"m{n}.pt" for n in range(6)],
        notes=["", "cloudy", "redo"] * 2,
    )
    frame.insert(0, "mix", [f"M{n}" for n in range(6)])
    assert roles(gapminer.create_study("s", frame, maximize="y")) == (["a", "b"], ["y"])


@pytest.mark.parametrize(
    "stated",
    [
        {"parameters": "chrf"},
        {"space": {"chrf": (40.0, 60.0)}},
        {"kinds": {"chrf": "log"}},
        {"when": {"chrf": "heads > 1"}},
        {"when": {"heads": "chrf > 1"}},
    ],
)
def test_what_the_user_states_wins_then_and_later(stated):
    first = gapminer.create_study("first", table(SWEEP), maximize="dev_bleu", **stated)
    later = gapminer.create_study("later", table(SWEEP), maximize="dev_bleu")
    later.configure(**stated)
    for study in (first, later):
        assert roles(study) == (["lr", "heads", "chrf"], ["dev_bleu", "test_bleu", "wall_time"])
        assert study.settings.column("chrf").why == study.settings.column("dev_bleu").why == ""


def test_a_doubt_ends_when_the_role_is_confirmed():
    study = gapminer.create_study("s", sampled(["a", "y", "b"]), maximize="y")
    assert [column.name for column in study.settings.columns if column.doubtful] == ["b"]
    study.configure(parameters="b")
    assert not any(column.doubtful for column in study.settings.columns)


def test_reading_again_keeps_the_roles(tmp_path):
    (path := tmp_path / "sweep.csv").write_text(SWEEP)
    study = gapminer.create_study("s", path, maximize="dev_bleu", parameters="chrf", labels="lr")
    before = study.settings.columns
    study.reread(1, keep_case=True)
    assert study.settings.columns == before


def central_composite():
    corners = [*itertools.product([-1, 1], repeat=2), (0, 0), (0, 0)]
    coded = np.array([*corners, (-2, 0), (2, 0), (0, -2), (0, 2)])
    frame = pd.DataFrame(coded * [10, 4] + [60, 20], columns=["Nahrung", "Drehzahl"])
    return frame.assign(y=np.random.default_rng(0).normal(50, 9, len(frame)).round(2))


@pytest.mark.parametrize(
    ("frame", "ranged"),
    [
        (central_composite(), ["Nahrung", "Drehzahl"]),
        (crossed(A=[-1, 1], B=[-1, 1], C=[-1, 1]), ["A", "B", "C"]),
        (crossed(temp=[60, 80, 100], stirred=[0, 1], n_coats=[1, 3]), ["temp"]),
        (crossed(threads=[1, 2, 4], fsync=[0, 1], timeout=[10, 20, 30]), []),
        (crossed(splitters=[1, 2, 4], cached=[0, 1], wait=[10, 20, 30]), []),
        (crossed(lr=[0.001, 0.01, 0.1], temperature=[0.5, 1.0]), []),
        (crossed(temp=[60, 80, 100], pH=[5, 7, 9]).assign(y=[1.2, 3.4, 2.7] + [None] * 6), []),
    ],
)
def test_only_a_designs_levels_are_samples_of_a_range(frame, ranged):
    columns = gapminer.create_study("s", frame, maximize="y").settings.columns
    assert [column.name for column in columns if column.kind == "continuous"] == ranged


def test_proposals_lie_between_a_designs_levels_unless_told_otherwise():
    frame = crossed(temp=[60, 80, 100], pH=[5, 7, 9])
    study = gapminer.create_study("s", frame, maximize="y", kinds={"pH": "set"})
    batch = study.propose(6, "random")
    assert batch["temp"].between(60, 100).all()
    assert not batch["temp"].isin(frame["temp"]).all()
    assert batch["pH"].isin([5, 7, 9]).all()


@pytest.mark.parametrize("example", ["wine", "digits", "blobs"])
def test_tables_of_features_get_no_outcome(example):
    assert gapminer.create_example(example).settings.names("outcome") == []


def test_observed_conditions_that_move_together_are_no_results():
    rng = np.random.default_rng(0)
    season = rng.normal(size=(30, 1))
    weather = pd.DataFrame(season + rng.normal(0, 0.2, (30, 3)), columns=["dew", "fog", "uv"])
    frame = pd.DataFrame(rng.integers(1, 9, (30, 3)), columns=["east", "north", "day"])
    frame = frame.join(weather).assign(area=rng.exponential(size=30))
    assert gapminer.create_study("s", frame, minimize="area").settings.names("outcome") == ["area"]
