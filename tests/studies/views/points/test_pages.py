"""What the Projection and Navigate pages are told, and the jobs behind them."""

import base64
import json
import shutil
from types import SimpleNamespace

import numpy as np
import pytest

import gapminer
from gapminer.callbacks.pages import ANSWERS
from gapminer.compute.progress import CancelledError, Progress
from gapminer.studies.examples.generated import blobs
from gapminer.studies.state.focus import Focus
from gapminer.studies.views.navigate import indexing
from gapminer.studies.views.points.table import PointTable
from gapminer.studies.views.projection.settings import ProjectionView
from gapminer.studies.views.projection.state import ProjectionState


def ask(study, question, **asked):
    return json.loads(json.dumps(ANSWERS[question](study.handle, asked), allow_nan=False))


def unpacked(text, kind="<f4"):
    return np.frombuffer(base64.b64decode(text), kind)


def table_of(study):
    return PointTable(study.handle.snapshot(), Focus())


@pytest.fixture
def study():
    return gapminer.create_study("blobs", blobs(3000, 4), labels=["blob"])


@pytest.fixture
def large(study, monkeypatch):
    monkeypatch.setattr(indexing, "INSTANT_VALUES", 100)
    return study


def test_a_trained_network_places_new_rows_and_proposals_without_retraining(study):
    view = {"method": "isomap", "fraction": 0.05, "highest": 8}
    assert "weighted" in ask(study, "projection", view=view)
    plane = ProjectionState(table_of(study), ProjectionView(**view))
    assert plane.train(Progress()) == "Trained Isomap on 150 rows."
    first = study.to_frame().head(1)
    study.append(first.assign(blob=99))
    study.add(first.drop(columns="blob").iloc[0])
    answer = ask(study, "projection", view=view)
    assert "from earlier rows" in answer["notes"][1]
    frames = unpacked(answer["source"]).reshape(3001, -1)
    old, new = (frames[answer["ids"].index(number)] for number in (1, 3001))
    assert new == pytest.approx(old, abs=1e-5)
    assert unpacked(answer["proposals"]) == pytest.approx(old, abs=1e-5)
    assert "source" not in ask(study, "projection", view=view, key=answer["key"])
    assert "network" not in ask(study, "projection", view=view, columns=["x1", "x2"])


def test_marks_give_the_focus_and_colours_and_pass_over_a_row_that_is_gone(study):
    study.exclude([2])
    labels = study.to_frame()["blob"]
    marks = ask(study, "marks", ids=[3, 2, 1], focus={"rows": [1, 2]}, colour="blob")
    assert unpacked(marks["inside"], "u1").tolist() == [0, 0, 1]
    assert unpacked(marks["shading"]["codes"], "u1").tolist() == [labels[3] - 1, 255, labels[1] - 1]
    assert ask(study, "row", id=3, colour="x2")["facts"][0][0] == "x2"


def test_a_large_index_is_built_by_a_job_and_mapped_from_disk(large, home):
    assert ask(large, "navigate")["unindexed"]
    assert indexing.store_index(table_of(large), Progress()) == "Indexed 3,000 rows."
    assert isinstance(indexing.index_of(table_of(large)).index.vectors.base, np.memmap)
    assert not ask(large, "navigate")["unindexed"]
    for number in range(1, 5):
        large.exclude([number])
        stale = ask(large, "navigate")
        assert stale["unindexed"]
        assert len(stale["ids"]) == 1000
        indexing.store_index(table_of(large), Progress())
    assert len([*(home / "indexes").iterdir()]) == 3
    shutil.rmtree(home / "indexes")
    assert "obstacle" in ask(large, "navigate")
    indexing.store_index(table_of(large), Progress())
    assert ask(large, "navigate")["total"] == 2996


@pytest.mark.parametrize("step", ["Writing", "Saving"])
def test_an_index_that_is_deleted_as_it_is_built_is_built_again(large, home, step):
    deletions = [home / "indexes"]

    def delete(progress):
        if step in progress.message and deletions:
            shutil.rmtree(deletions.pop())

    indexing.store_index(table_of(large), Progress(listener=delete))
    assert not deletions
    assert ask(large, "navigate")["total"] == 3000


def test_a_cancelled_index_or_a_full_disk_leaves_nothing_behind(large, home, monkeypatch):
    cancelling = Progress(listener=lambda p: "Writing" in p.message and p.cancelled.set())
    with pytest.raises(CancelledError):
        indexing.store_index(table_of(large), cancelling)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=1000))
    with pytest.raises(gapminer.GapMinerError, match="make room"):
        indexing.store_index(table_of(large), Progress())
    assert not [*(home / "indexes").iterdir()]


def test_a_path_replays_and_a_return_to_the_overview_shortens_it(study):
    start, inward, outward = ["start", 0, 0, 0], ["in", 0.3, 0.3, 0], ["out", 0, 0, 0]

    def at(*path):
        return ask(study, "navigate", view={"path": path, "visible": 500})

    deep = at(start, inward, inward, inward)
    assert deep["shares"][:3] == [1, 0.5, 0.25]
    table = study.to_frame()
    shifts = (table.loc[deep["ids"]].mean() - table.mean()).drop("blob") / table.std()
    assert deep["differences"][0]["name"] == shifts.abs().idxmax()
    assert at(start, inward, outward, outward) == at(start) == at("nonsense")
    assert len(set(at(["start", 0, 0, 1])["ids"]) & set(at(start)["ids"])) == 0
