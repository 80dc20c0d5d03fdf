"""Relations that a new study finds among its parameters, and those that it must not."""

import subprocess
import sys
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import hadamard

import gapminer
from gapminer.studies.setup.relations.found import found_relations


def study_of(values, names=None, **settings):
    table = pd.DataFrame(values)
    table.columns = list(names or "abcdefghijklmnopqrstuvwx"[: table.shape[1]])
    parameters = list(table)
    table["y"] = np.random.default_rng(0).random(len(table))
    return gapminer.create_study("s", table, maximize="y", parameters=parameters, **settings)


def settings_of(study):
    return study.handle.snapshot().settings


def blends(count, parts, total, decimals, seed=0):
    return (np.random.default_rng(seed).dirichlet(np.ones(parts), count) * total).round(decimals)


WHOLE = np.random.default_rng(1).integers(1, 40, (25, 3))
CELSIUS = np.random.default_rng(2).uniform(0, 90, 20).round(1)
LATTICE = [p for p in product([0, 0.25, 0.5, 0.75, 1], repeat=3) if sum(p) == 1]


@pytest.mark.parametrize(
    ("values", "rules"),
    [
        (blends(12, 3, 1, 3), ["a + b + c == 1"]),
        (blends(30, 4, 100, 0).astype(int), ["a + b + c + d == 100"]),
        (blends(20, 3, 37.5, 2), ["a + b + c == 37.5"]),
        (LATTICE, ["a + b + c == 1"]),
        (
            np.c_[blends(25, 3, 100, 1), blends(25, 2, 1, 2, 1), WHOLE[:, 0] / 1e4][
                :, [0, 3, 5, 1, 4, 2]
            ],
            ["a + d + f == 100", "b + e == 1"],
        ),
        ([(*p, t) for p in blends(8, 3, 100, 1) for t in (20, 40, 60)], ["a + b + c == 100"]),
        (np.c_[WHOLE, WHOLE @ [2, 3, 0] - 5], ["d == 2 * a + 3 * b - 5"]),
        (np.c_[CELSIUS, (1.8 * CELSIUS + 32).round(1)], ["b == 1.8 * a + 32"]),
    ],
)
def test_proposals_keep_to_an_equation(values, rules):
    study = study_of(values)
    settings = settings_of(study)
    assert list(settings.found_constraints) == rules
    assert not settings.follows
    assert study.status()["rows_breaking_rules"] == 0
    proposed = study.propose(5, "random")
    assert len(proposed) == 5
    for left, right in (rule.split("==") for rule in rules):
        assert np.allclose(proposed.eval(f"{left} - ({right})"), 0, atol=1e-6)


def test_mistyped_rows_hide_no_sum_and_are_counted():
    values = np.c_[blends(100, 3, 100, 1), np.random.default_rng(0).random((100, 12))]
    values[[3, 9], 1] = values[[3, 9], 1] * 10 + 100
    study = study_of(values[:, [0, 3, 4, 1, *range(5, 15), 2]])
    assert settings_of(study).constraints == ("a + d + o == 100",)
    assert study.status()["rows_breaking_rules"] == 2


def test_a_relation_of_the_sample_is_confirmed_on_all_rows(monkeypatch):
    monkeypatch.setattr("gapminer.studies.setup.relations.finding.sample_positions", first)
    values = np.r_[blends(2000, 3, 100, 1), blends(200, 3, 80, 1)]
    assert not settings_of(study_of(values)).constraints


def first(count, most):
    return np.arange(min(count, most))


@pytest.mark.parametrize(
    "values",
    [
        hadamard(8)[:, 1:],
        np.tile(hadamard(16)[:, 1:] > 0, (2, 1)).astype(int),
        np.tile(20 + 10 * np.eye(5, dtype=int), (3, 1)),
        np.tile(np.r_[np.eye(4, dtype=int), [[0] * 4]], (4, 1)),
        [(20 * i, 5 * i, t) for i in (1, 2, 3) for t in (1, 2, 3, 4)],
        [(name, t, x) for name, t in zip("ABC", (20, 40, 60), strict=True) for x in range(6)],
        [(f"L{i}", *point) for i, point in enumerate(WHOLE.tolist())],
        [(*point, t) for point in WHOLE[:8] + 0.3 for t in (20, 40, 60)],
        [(f"L{i}", 25 if i < 4 else 60, t) for i in range(8) for t in (1, 2, 3)],
        [(10, 90), (30, 70), (60, 40)] * 5,
    ],
    ids=[
        *("saturated", "replicated", "one at a time", "ablation", "moved together"),
        *("run together", "levels once", "crossed points", "campaigns", "three rows"),
    ],
)
def test_accidents_are_no_relations(values):
    assert found_relations(settings_of(study_of(values))) == []


@pytest.mark.parametrize(
    "rules", [["c == 100 - a - b"], ["a + b + c <= 100"], ["a + b == 50", "c == 50"], ["a+b < 1"]]
)
def test_stated_rules_win(rules):
    space = {"a": (0.0, 90.0), "b": (0.0, 90.0), "c": (0.0, 90.0)}
    study = study_of(blends(15, 3, 100, 1), constraints=rules, space=space)
    assert list(settings_of(study).constraints) == rules


def test_a_found_equation_is_explained_and_can_be_undone():
    study = study_of(blends(15, 3, 100, 1), ["oil (g)", "water", "and"], constraints="y < 2")
    (relation,) = found_relations(settings_of(study))
    assert relation.message.startswith("'oil (g)', 'water', 'and' add up to 100 in your rows")
    study.configure(**relation.undo)
    assert settings_of(study).constraints == ("y < 2",)
    assert settings_of(study).found_constraints == ()


def test_a_found_equation_lapses_with_its_column():
    study = study_of(blends(15, 3, 100, 1))
    study.configure(ignore="c")
    assert settings_of(study).constraints == ()


BULK = {"La": 31.5, "Lb": 44.2, "Lc": 38.9, "Ld": 52.3}
LIGANDS = [(name, bulk, t) for name, bulk in BULK.items() for t in (21.0, 48.5, 77.0)]


def ligand_study(**settings):
    space = {"temp": (20.0, 80.0)} | settings.pop("space", {})
    return study_of(LIGANDS, ["ligand", "bulk", "temp"], space=space, **settings)


@pytest.mark.parametrize("strategy", ["auto", "gaps", "extrapolate", "pareto", "random", "blank"])
def test_proposals_follow_the_level(strategy):
    proposed = ligand_study().propose(4, strategy)
    assert proposed["bulk"].tolist() == proposed["ligand"].map(BULK).tolist()


def test_add_and_predict_follow_the_level():
    study = ligand_study()
    study.add({"ligand": "Lb", "temp": 30})
    assert study.pending()["bulk"].tolist() == [44.2]
    with pytest.raises(gapminer.GapMinerError, match=r"'Lb' comes with bulk 44\.2, not 31\.5"):
        study.add({"ligand": "Lb", "bulk": 31.5, "temp": 30})
    short = pd.DataFrame({"ligand": ["Ld"], "temp": [30]})
    assert study.predict(short).equals(study.predict(short.assign(bulk=52.3)))


def test_limits_on_a_follower_choose_levels():
    study = ligand_study()
    assert {*study.propose(6, "random", focus={"ranges": {"bulk": [40, 50]}})["ligand"]} == {"Lb"}
    study.record({"ligand": "La", "bulk": 31.5, "temp": 33, "y": 9}, retrain=False)
    assert {*study.propose(3, "random", focus={"columns": ["bulk"]})["bulk"]} == {44.2, 38.9, 52.3}
    with pytest.raises(gapminer.GapMinerError, match="leaves no allowed value of 'ligand'"):
        study.propose(focus={"ranges": {"bulk": [40, 50]}, "levels": {"ligand": ["La"]}})
    study.configure(constraints="bulk * temp <= 700")
    assert {*study.propose(6, "random")["ligand"]} == {"La"}


def test_a_new_level_gets_nobody_elses_values():
    study = ligand_study(space={"ligand": [*BULK, "Le"]})
    assert study.propose(1, focus={"levels": {"ligand": ["Le"]}})["bulk"].isna().all()
    study.record({"ligand": "Le", "bulk": 60.1, "temp": 33, "y": 1}, retrain=False)
    assert study.propose(1, focus={"levels": {"ligand": ["Le"]}})["bulk"].tolist() == [60.1]


def test_following_can_be_overruled_undone_and_stated():
    study = ligand_study(space={"bulk": (30.0, 60.0)})
    assert settings_of(study).follows == {}
    study.configure(follows={"bulk": "ligand"})
    assert {*study.propose(5, "random")["bulk"]} <= {*BULK.values()}
    assert found_relations(settings_of(study)) == []
    with pytest.raises(gapminer.GapMinerError, match="follows 'ligand' itself"):
        study.configure(follows={"temp": "bulk"})
    study.configure(follows={"bulk": None})
    assert not {*study.propose(5, "random")["bulk"]} <= {*BULK.values()}


def test_hundreds_of_levels():
    rng = np.random.default_rng(0)
    described = rng.random((300, 3)).round(3)
    study = study_of([(f"L{i}", *described[i], rng.random()) for i in rng.integers(300, size=900)])
    proposed = study.propose(5, "random")
    levels = proposed["a"].str[1:].astype(int)
    assert np.array_equal(proposed[["b", "c", "d"]], described[levels])


def test_rows_that_wait_are_proposed_and_rereading_keeps_what_was_found(tmp_path):
    lines = [f"{n},{b},{t},{'PENDING' if t > 30 else b / 2 + 1}" for n, b, t in LIGANDS]
    (path := tmp_path / "plan.csv").write_text("\n".join(["ligand,bulk,temp,yield", *lines]))
    study = gapminer.create_study("s", path, maximize="yield", kinds={"temp": "set"})
    study.reread(separator=",")
    assert [r.columns for r in found_relations(settings_of(study))] == [("ligand", "bulk")]
    proposed = study.propose(8)[["ligand", "bulk", "temp"]]
    assert {*proposed.itertuples(index=False, name=None)} == {r for r in LIGANDS if r[2] > 30}


@pytest.mark.parametrize(
    ("name", "rules", "follows"),
    [
        ("ENB2012_data.xlsx", ["X2 == X3 + 2 * X4"], dict.fromkeys(["X2", "X3", "X4", "X5"], "X1")),
        ("oer_plate.csv", ["ni + fe + co + mn + ce + la == 1"], {}),
        *((name, [], {}) for name in ("SS-K.csv", "crossed_barrel.csv", "winequality-red.csv")),
        *((name, [], {}) for name in ("Concrete_Data.xls", "arylation_yield_and_cost.csv")),
    ],
)
def test_real_tables(data, name, rules, follows):
    settings = settings_of(gapminer.create_study("s", data(name)))
    assert (list(settings.constraints), settings.follows) == (rules, follows)


def test_create_and_status_count_the_rows_that_rounding_does_not_excuse(tmp_path):
    rows = ["a,b,c,y", "1,0,0,3", "0,1,0,4", "0,0,1,2", "0.333,0.333,0.333,9", "0.5,0.5,0.2,12"]
    (path := tmp_path / "thirds.csv").write_text("\n".join(rows))
    create = ["create", "s", str(path), "--maximize", "y", "--constraint", "a + b + c == 1"]
    for arguments in (create, ["status", "s"]):
        done = subprocess.run([sys.executable, "-m", "gapminer", *arguments], capture_output=True)
        assert b"broken by 1 row" in done.stdout
    assert gapminer.open_study("s").front()["y"].tolist() == [9]
