"""A settings file reads back unchanged, and takes a person's edits."""

import tomllib
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import gapminer
from gapminer.studies.setup import changing
from gapminer.studies.state.settings import Column, Settings
from gapminer.studies.tables.units import FRACTION

ODD = 'größe "x.y" \\e [1] = #'
NOTE = "Two lines,\nwith \x1b, \\e, \x7f and '''"


def table():
    rng, count = np.random.default_rng(0), 24
    salt = np.resize([*"pqr"], count)
    share = rng.uniform(0.1, 0.9, count).round(2)
    return pd.DataFrame(
        {
            "sample": [f"S{number}" for number in range(count)],
            ODD: rng.uniform(1, 2, count).round(3),
            "old": rng.uniform(8, 9, count).round(1),
            "depth": pd.Series(np.resize([None, 5, 10, 20], count), dtype=object),
            "solver": rng.choice(["sgd", "a, b"], count),
            "momentum": rng.random(count).round(2),
            "salt": salt,
            "mass": pd.Series(salt).map({"p": 58.44, "q": 74.55, "r": 42.39}),
            "a": share,
            "b": (1 - share).round(2),
            "stir": rng.random(count) > 0.5,
            "score": rng.random(count),
            "gloss": rng.uniform(70, 90, count),
            "pH": rng.uniform(5, 9, count),
            "gain": rng.uniform(0.9, 1.4, count),
        }
    )


def doubting_the_first(measured):
    first, *rest = measured.settings.columns
    columns = (first.model_copy(update={"doubtful": True}), *rest)
    return replace(measured, settings=measured.settings.model_copy(update={"columns": columns}))


@pytest.fixture(scope="module")
def full(tmp_path_factory):
    folder = tmp_path_factory.mktemp("full")
    study = gapminer.create_study(
        "full",
        table(),
        home=folder / "home",
        space={"old": (8.0, 9.8, 0.1), ODD: (0.1 + 0.2, None), "depth": [None, 5, 10, 20, 40]},
        goals={"pH": (None, 8), "gloss": 80.1, "gain": 1.2, "gloss / pH": "minimize"},
        weights={"gloss": 2.5},
        units={"gain": FRACTION, "old": "g"},
        when={"momentum": "solver == 'sgd'"},
        derived={"twice": "2 * gloss", "more": "twice + 1"},
        reference={"gloss / pH": 20},
        failure_values={"gloss": [-1]},
        noise={"gloss": 1.5, "gain": "2%"},
        same=["stir"],
        seed=7,
        explore=0.25,
        t1=0.3,
        t2=0.05,
        budget=40.5,
        trial_cost="1 + a",
        evaluator="oven",
        description=NOTE,
        blank_rows="failed",
        dismiss=["value:gloss"],
    )
    changing.configure(study.handle, {"rename": {"old": "binder"}}, prepare=doubting_the_first)
    study.save_settings(path := folder / "full.toml")
    return study, path


def made(tmp_path, text, rows=None, **changes):
    (path := tmp_path / "given.toml").write_text(text, encoding="utf-8")
    return gapminer.create_study("made", rows, home=tmp_path / "home", settings=path, **changes)


def test_the_example_sets_every_field(full):
    """A new field of `Settings` or `Column` needs a value above, and so a place in the file."""

    def unset(models, kind):
        fields = kind.model_fields.items()
        return {n for n, field in fields if all(getattr(m, n) == field.default for m in models)}

    settings = full[0].settings
    # These bring tables, and have tests of their own.
    assert unset([settings], Settings) == {"candidates", "descriptors", "learn_from"}
    assert unset(settings.columns, Column) == set()


@pytest.mark.parametrize("headers", [{}, {"old": "binder"}])
def test_beside_its_table_every_setting_comes_back(full, tmp_path, headers):
    study, path = full
    again = made(tmp_path, path.read_text("utf-8"), table().rename(columns=headers))
    assert again.settings.model_dump_json() == study.settings.model_dump_json()
    pd.testing.assert_frame_equal(again.to_frame(), study.to_frame())
    again.save_settings(tmp_path / "again.toml")
    assert (tmp_path / "again.toml").read_bytes() == path.read_bytes()


def test_without_its_table_the_space_and_the_rest_come_back(full, tmp_path):
    path = full[1]
    again = made(tmp_path, path.read_text("utf-8"))
    again.save_settings(tmp_path / "again.toml")
    first, second = (tomllib.loads(p.read_text("utf-8")) for p in (path, tmp_path / "again.toml"))
    for column in (*first["columns"].values(), *second["columns"].values()):
        column.pop("from_rows", None)
    assert second == first
    batch = again.propose(6)
    assert again.to_frame().empty
    assert {*zip(batch.salt, batch.mass, strict=True)} == {("p", 58.44), ("q", 74.55), ("r", 42.39)}


def test_its_own_file_changes_nothing(full):
    study, path = full
    before = study.handle.snapshot().header.revision
    study.configure(settings=path)
    assert study.handle.snapshot().header.revision == before


def test_edits_take_effect_and_keywords_overrule_them(full, tmp_path):
    study, path = full
    text = path.read_text("utf-8").replace("budget = 40.5", 'budget = ""')
    text = text.replace(f"high = {table()[ODD].max()}", "high = 7").replace('gain = "120%"\n', "")
    (edited := tmp_path / "edited.toml").write_text(text + "\n[columns.haze]\n", "utf-8")
    copy = study.copy("edited")
    copy.configure(settings=edited, seed=9)
    now = copy.settings
    assert (now.budget, now.seed, now.column(ODD).high) == (None, 9, 7)
    assert list(now.objectives) == ["pH", "gloss", "gloss / pH"]
    assert now.column("haze").role == "outcome"


def test_a_short_file_by_hand_is_enough(tmp_path):
    text = """
        goals = {y = "maximize"}
        [columns]
        x = {low = 0.0, high = 1.0, step = 0.1}
        n = {low = 1, high = 9}
        depth = {values = [5, 10, "None"]}
        hot = {values = [true, false]}
        solvent = {values = ["water", "007"]}
    """
    study = made(tmp_path, text, space={"extra": (1.0, 2.0)}, minimize="cost")
    kinds = [column.kind for column in study.settings.columns if column.role == "parameter"]
    assert kinds == ["stepped", "integer", "numbers-or-none", *["categorical"] * 2, "continuous"]
    assert study.settings.objectives == {"y": "maximize", "cost": "minimize"}
    assert {*study.propose(3).depth} == {5, 10, None}


def test_candidates_are_saved_beside_it(tmp_path):
    rows = pd.DataFrame({"name": [*"stuvwx"], "x": [1.5, 2.5, 4, 7, 8, 9.5], "k": [*"ababab"]})
    study = gapminer.create_study("s", home=tmp_path / "home", candidates=rows, maximize="y")
    study.save_settings(path := tmp_path / "s.toml")
    again, before = made(tmp_path, path.read_text()), study.settings
    assert again.settings.model_copy(update={"candidates": before.candidates}) == before
    assert sorted(again.propose(6).name) == [*"stuvwx"]
    next(tmp_path.glob("candidates-*.parquet")).unlink()
    study.configure(settings=path)
    assert study.settings == before
    with pytest.raises(gapminer.GapMinerError, match="is not beside"):
        gapminer.create_study("lost", home=tmp_path / "home", settings=path)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("constrains = []", "no key 'constrains'; did you mean 'constraints'"),
        ("[columns.x]\nhihg = 2", "no key 'hihg' of the column 'x'; did you mean 'high'"),
        ("[columns.x]\nseed = 2", "above the first"),
        ("[columns.x]\nrole = 'knob'", "'role' of the column 'x' cannot be 'knob'"),
        ("[columns]\nx = [0, 1]", "'x' is no table"),
        ("[columns.x]\nlow = 0\nhigh = 1\nvalues = [1]", "both a range and values"),
        ("[columns.x]\nlow = 2\nhigh = 1", "put the lower bound first"),
        ("[columns.x]\nlow = 0\nhigh = inf", "finite"),
        ("[columns.x]\nkind = 'logg'", "did you mean 'log'"),
        ("seed = 'one'", "'seed' cannot be 'one'"),
        ("seed = ", "not valid TOML"),
        ("", "needs columns"),
    ],
)
def test_a_mistake_is_named_and_makes_nothing(tmp_path, text, said):
    with pytest.raises(gapminer.GapMinerError, match=said):
        made(tmp_path, text)
    assert not (tmp_path / "home").exists()


def test_a_misspelt_column_is_not_added(tmp_path):
    with pytest.raises(gapminer.GapMinerError, match="did you mean 'momentum'"):
        made(tmp_path, "[columns.momentun]\nlow = 0\nhigh = 1", table())
