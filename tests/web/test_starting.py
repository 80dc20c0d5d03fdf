"""A study from the form or from an uploaded settings file."""

import pytest

import gapminer
from tests.people import act

X = {"name": "x", "what": "range", "low": "0", "high": "1"}
Y = {"name": "y", "what": "maximize"}


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        ([X], "nothing to measure"),
        ([Y], "nothing to vary"),
        ([X, Y | {"name": "X"}], "used twice"),
        ([X | {"name": " "}, Y], "needs a name"),
        ([X | {"high": ""}, Y], "no upper end"),
        ([X | {"high": "1,5"}, Y], "cannot be '1,5'"),
        ([X | {"low": "2"}, Y], "lower bound first"),
        ([X | {"step": "3"}, Y], "wider than the range"),
        ([{"name": "k", "what": "choices", "choices": "a; b"}, Y], "two choices"),
        ([X, {"name": "y", "what": "window", "low": "8", "high": "6"}], "is empty"),
    ],
)
def test_a_contradiction_gets_its_cause_and_makes_nothing(client_of, lines, said):
    reply = client_of("editor").post("/_actions/start_study", json={"name": "s", "lines": lines})
    assert said in reply.json["error"]
    assert gapminer.list_studies() == []


def test_only_an_editor_starts_a_study_or_adds_to_it(client_of):
    viewer, editor = client_of("viewer"), client_of("editor")
    act(viewer, "start_study", 403, name="s", lines=[X, Y])
    act(editor, "start_study", name="s", lines=[X, Y])
    act(editor, "start_study", 400, name="s", lines=[X, Y])
    study = gapminer.open_study("s")
    batch = study.propose(6)
    study.record(batch[["trial"]].assign(y=batch.x))
    lines = [{"name": "x2", "what": "choices", "choices": "1, 2"}, Y | {"name": "y2"}]
    act(viewer, "add_columns", 403, study=study.handle.uid, lines=lines)
    act(editor, "add_columns", study=study.handle.uid, lines=lines)
    act(editor, "add_columns", 400, study=study.handle.uid, lines=lines)
    assert study.settings.objectives == {"y": "maximize", "y2": "maximize"}
    assert study.settings.column("x").kind == "continuous"
    assert len(study.to_frame()) == 6
    assert sorted(study.propose(4).x2) == [1, 1, 2, 2]


def test_a_downloaded_file_makes_the_same_study_and_opens_no_path(client_of, tmp_path):
    study = gapminer.create_study("s", space={"x": (0.0, 1.0)}, maximize="y")
    text = client_of("viewer").get("/files/studies/s/settings.toml").text
    editor, address = client_of("editor"), "/files/studies?filename=s-settings.toml"
    (listed := tmp_path / "list.csv").write_text("x\n0.25\n0.5\n")
    naming = text.replace('candidates = ""', f"candidates = '{listed}'")
    assert "did not come with it" in editor.post(address, data=naming).json["error"]
    assert editor.post(address, data=text).status_code == 201
    assert gapminer.open_study("s-2").settings == study.settings
