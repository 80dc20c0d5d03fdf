"""The quick form of each case study."""

import gzip
import runpy
import struct
from pathlib import Path

import numpy as np
import pytest
from sklearn.datasets import load_digits

import gapminer

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    """MuJoCo leaves a log in the working folder."""
    monkeypatch.chdir(tmp_path)


def run(name, *arguments):
    return runpy.run_path(str(EXAMPLES / f"{name}.py"))["main"]([*map(str, arguments)])


def opens(name):
    """The study, once the dashboard has laid out its Discover page."""
    inputs = [
        {"id": "location", "property": "pathname", "value": f"/studies/{name}/discover"},
        {"id": "rebuild", "property": "data"},
    ]
    asked = {
        "output": "content.children",
        "outputs": {"id": "content", "property": "children"},
        "inputs": inputs,
        "state": [{"id": "location", "property": "search"}],
        "changedPropIds": [],
    }
    answer = gapminer.create_app().server.test_client().post("/_dash-update-component", json=asked)
    assert "neighbour-count" in answer.text
    return gapminer.open_study(name)


def test_thin_classes_are_filled_from_the_known_rows_alone(data):
    found = run("thin_classes", data("winequality-red.csv"), "--label", "quality", "--splits", 1)
    study = opens("thin-classes")
    assert len(study.to_frame()) == 951, "seven tenths of the 1,359 distinct wines"
    assert set(study.trials()["status"]) == {"proposed"}
    had = study.to_frame()["quality"].value_counts()[[3, 4, 8]]
    assert (study.trials()["quality_estimate"].value_counts()[had.index] > 5 * had).all()
    accuracy = found["accuracy", "mean"]
    assert accuracy["filled, and only then split"] > accuracy["filled with gaps"] > 0.4


@pytest.mark.parametrize("files", [False, True], ids=["digits", "a folder"])
def test_blind_spots_are_trials_with_images(files, tmp_path):
    digits = load_digits()
    for part, array in (("images-idx3", digits.images * 15), ("labels-idx1", digits.target)):
        head = struct.pack(f">HBB{array.ndim}I", 0, 8, array.ndim, *array.shape)
        content = gzip.compress(head + array.astype(np.uint8).tobytes())
        (tmp_path / f"train-{part}-ubyte.gz").write_bytes(content)
    found = run("blind_spots", *[tmp_path] * files, "--steps", 400, "--agents", 300)
    assert ((found > 0) & (found < 1)).all(axis=None)
    study = opens("blind-spots")
    spots = study.to_frame().query("source == 'gap'")
    assert len(spots)
    assert (spots.said != spots.expected).all()
    assert all(study.image(number).startswith(b"\x89PNG") for number in (1, *spots.index))


@pytest.mark.parametrize("task", ["Pendulum-v1", "Ant-v5"])
def test_policies_are_judged_on_episodes_that_did_not_choose_them(task, monkeypatch):
    import gymnasium

    monkeypatch.setattr(gymnasium.spec(task), "max_episode_steps", 20)
    found = run("policies", "--task", task, "--steps", 240, "--episodes", 1)
    rows = opens("policies").to_frame()
    assert rows.kind.value_counts().tolist() == [20, 20, 1]
    assert (rows.reward != rows.fresh_reward).all()
    gaps = rows.query("kind == 'gaps'")
    assert found.loc["gaps", "best"] == gaps.fresh_reward[gaps.reward.idxmax()]


def test_the_cheetahs_actions_are_all_tried_in_one_state():
    found = run("cheetah_actions", "--steps", 150, "--budget", 10)
    rows = opens("cheetah").to_frame()
    assert len(rows) == 70
    np.testing.assert_allclose(
        rows["control cost"], 0.1 * (rows.iloc[:, :6] ** 2).sum(axis=1), 1e-5
    )
    assert found["hypervolume"].iloc[-1] > found["hypervolume"].iloc[0]


def test_extrapolation_moves_further_with_each_round():
    found = run("extrapolation", "--rounds", 4, "--agents", 60)
    assert (found.diff().dropna() > 0.05).all(axis=None)
    study = opens("extrapolation")
    rows, trials = study.to_frame(), study.pending().drop(columns="trial")
    beyond = np.maximum(trials - rows.max(), rows.min() - trials).clip(lower=0) / np.ptp(rows, 0)
    by_round = np.linalg.norm(beyond, axis=1).reshape(4, 10).mean(axis=1)
    assert (np.diff(by_round) > 0).all()
