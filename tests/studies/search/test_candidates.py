"""A list to choose from."""

import itertools

import numpy as np
import pandas as pd
import pytest

import gapminer
from gapminer import GapMinerError, GapMinerWarning, SpaceExhaustedError
from gapminer.cli import main
from gapminer.compute.propose import listed
from gapminer.compute.propose.strategies import STRATEGIES

NAMES = ["x", "y", "resin"]


def catalogue(size=40, seed=0):
    rng = np.random.default_rng(seed)
    return pd.DataFrame(
        {
            "sample": [f"C{seed}-{n:05}" for n in range(size)],
            "x": rng.random(size),
            "y": 10 * rng.random(size),
            "resin": rng.choice(["epoxy", "acrylic", "alkyd"], size),
        }
    )


def loss(row):
    return (row["x"] - 0.7) ** 2 + (row["y"] / 10 - 0.2) ** 2


def create(table, name="s", measured=8, **settings):
    rows = table[:measured][NAMES].assign(loss=loss)
    return gapminer.create_study(name, rows, minimize="loss", candidates=table, **settings)


def tables_of(study):
    return {path.name for path in study.handle.snapshot().folder.glob("*.parquet")}


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_every_strategy_gives_each_open_row_once_and_exactly(strategy):
    table = catalogue(15)
    study = create(table, explore=0.3)
    first, second = (study.propose(1, strategy).trial.item() for _ in range(2))
    study.reject(first)
    study.fail(second)
    for count in (1,) * 5 if strategy == "blank" else (3, 2):
        study.propose(count, strategy)
    trials = study.trials().sort_values("sample")[["sample", *NAMES]]
    assert trials.to_dict("records") == table[8:].to_dict("records")
    with pytest.raises(SpaceExhaustedError, match=r"list is used up.*candidates=None"):
        study.propose(1, strategy)
    assert study.status()["candidates_left"] == 0


def test_rows_that_differ_in_a_late_digit_are_different():
    table = pd.DataFrame({"x": [0, 1, 0.5, 0.5000001, 0.5000002, 0.5]})
    study = gapminer.create_study("s", minimize="loss", parameters="x", candidates=table)
    with pytest.warns(GapMinerWarning, match="Only 5 of 6.*list is now used up"):
        assert sorted(study.propose(6).x) == sorted(set(table.x))


def test_stated_bounds_rules_and_the_focus_hold():
    table = catalogue(200).assign(vendor=["a", "b"] * 100)
    study = create(table, space={"x": (0.2, 0.9)}, constraints=["y <= 10 * x"])
    focus = {"levels": {"resin": ["epoxy"], "vendor": ["b"]}}
    with pytest.warns(GapMinerWarning, match="no more in focus"):
        batch = study.propose(50, focus=focus)
    rule = "0.2 <= x <= 0.9 and y <= 10 * x and resin == 'epoxy' and vendor == 'b'"
    assert set(batch["sample"]) == set(table[8:].query(rule)["sample"])
    with pytest.raises(SpaceExhaustedError, match="none in focus"):
        study.propose(1, focus=focus)


def test_the_list_overrules_what_a_few_rows_suggested():
    a = np.array([1, 2, 3, 4, 5, 6, 7, 8])
    rows = pd.DataFrame({"a": a, "b": 9 - a, "oven": "old", "loss": np.sin(a)})
    study = gapminer.create_study("s", rows, minimize="loss", parameters=["a", "b"])
    assert study.settings.found_constraints
    table = pd.DataFrame({"a": [2.5, 40, 1], "b": [0, 3, 8], "oven": ["old", "new", "new"]})
    study.configure(candidates=table)
    assert study.propose(3).sort_values("a")[[*table]].to_dict("records") == (
        table.sort_values("a").to_dict("records")
    )


def test_labels_come_along_and_results_in_the_list_do_not(tmp_path):
    table = catalogue().assign(loss=-5.0, code=[f"{n:04}" for n in range(40)])
    table.to_csv(path := tmp_path / "list.csv", index=False)
    study = create(table)
    study.configure(candidates=path)
    study.configure(rename={"sample": "name", "x": "dose"})
    batch = study.propose(2)
    assert "loss" not in batch
    assert study.pending().equals(batch)
    study.export(sheet := tmp_path / "sheet.csv", "pending")
    filled = pd.read_csv(sheet, dtype=str)
    assert (filled.code.tolist(), filled.loss.isna().all()) == (batch.code.tolist(), True)
    study.record({"trial": batch.trial[0], "loss": 1.0}, retrain=False)
    study.verify(lambda given: {"loss": len(given)})
    rows = study.to_frame().loc[batch.trial]
    assert (rows.name.tolist(), rows.loss.tolist()) == (batch.name.tolist(), [1, 3])

    other = table[8:][~table["sample"][8:].isin(batch.name)].iloc[0]
    (number,) = study.record({**other[NAMES], "loss": 2.0}, retrain=False).measured
    assert study.to_frame().name[number] == other["sample"]


def test_a_row_that_was_run_with_other_settings_does_not_come_again():
    study = create(catalogue(9))
    study.record(study.propose(1).assign(x=0.5, loss=1.0), retrain=False)
    with pytest.raises(SpaceExhaustedError):
        study.propose(1)


def test_a_list_and_a_goal_make_a_study_that_finds_a_good_row():
    table = catalogue(300)
    study = gapminer.create_study("s", minimize="loss", candidates=table)
    assert study.settings.names("parameter") == NAMES
    study.run(lambda given: {"loss": loss(given)}, 20)
    assert study.front()["sample"].item() in set(table["sample"][loss(table).nsmallest(3).index])


def test_the_best_rows_are_found_in_any_chunk(monkeypatch):
    monkeypatch.setattr(listed, "_CHUNK_ROWS", 500)
    monkeypatch.setattr(listed, "_SAMPLE", 10)
    table = catalogue(4000).assign(resin="epoxy")
    table = pd.concat([table[:30], table[30:].sort_values("x", key=lambda x: -abs(x - 0.7))])
    batch = create(table, measured=30).propose(1)
    assert loss(batch).item() < loss(table).quantile(0.01)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (catalogue().drop(columns="y"), "no column 'y'"),
        (catalogue()[:0], "no rows"),
        (catalogue().assign(x=np.nan), "None of the candidates"),
        (catalogue().assign(x="much"), "'x'"),
        (catalogue(51), "GAPMINER_MAX_CANDIDATES"),
        ([1, 2], "cannot be a list"),
        ("absent.csv", "absent.csv"),
    ],
)
def test_a_bad_list_changes_nothing(given, cause, monkeypatch):
    monkeypatch.setenv("GAPMINER_MAX_CANDIDATES", "50")
    study = create(catalogue())
    before = study.settings, tables_of(study)
    with pytest.raises(GapMinerError, match=cause):
        study.configure(candidates=given, seed=3)
    assert (study.settings, tables_of(study)) == before
    with pytest.raises(GapMinerError, match=cause):
        gapminer.create_study("t", study.to_frame(), minimize="loss", candidates=given)
    assert gapminer.list_studies() == ["s"]


def test_a_column_that_the_list_lacks_cannot_become_a_parameter():
    table = catalogue()
    rows = table[:8].assign(loss=loss, oven=[1, 2] * 4)
    study = gapminer.create_study("s", rows, minimize="loss", labels="oven", candidates=table)
    with pytest.raises(GapMinerError, match="no column 'oven'"):
        study.configure(parameters="oven")


def test_a_list_is_replaced_and_removed_without_orphans():
    study = create(catalogue())
    study.configure(candidates=catalogue(5, seed=1))
    assert tables_of(study) == study.handle.snapshot().files
    assert study.propose(2)["sample"].str.startswith("C1").all()
    study.configure(candidates=None)
    assert len(tables_of(study)) == 1
    assert len(study.propose(10, "random")) == 10


def test_the_list_outlasts_a_new_reading_a_copy_and_a_backup(tmp_path, monkeypatch):
    monkeypatch.setattr("gapminer.studies.storage.files._ORPHAN_SECONDS", -1)
    table = catalogue(10)
    table[:8].assign(loss=loss).to_csv(path := tmp_path / "rows.csv", index=False)
    study = gapminer.create_study("s", path, minimize="loss", candidates=table)
    study.reread()
    study.copy("t")
    study.configure(candidates=None)
    archive, other = str(tmp_path / "backup.zip"), str(tmp_path / "other")
    for command in (["backup", archive], ["restore", archive, "--home", other]):
        with pytest.raises(SystemExit, match="0"):
            main(command)
    batch = gapminer.open_study("t", other).propose(2)
    assert set(batch["sample"]) == set(table["sample"][8:])


def test_a_class_is_filled_from_the_list():
    table = catalogue(300)
    rows = table[:40].assign(loss=loss, kind=lambda t: np.where(t.x < 0.5, "low", "high"))
    study = gapminer.create_study("s", rows, minimize="loss", labels="kind", candidates=table)
    batch = study.fill("kind", "low", 3)
    assert len(batch.merge(table[40:])) == 3
    assert (batch.x < 0.5).all()


def grid(blank):
    table = pd.DataFrame(
        itertools.product(["a", "b", "c", "d"], [20, 40, 60]), columns=["glue", "heat"]
    )
    table.insert(0, "sample", [f"G{n}" for n in range(12)])
    full = table.assign(strength=np.linspace(10, 21.3, 12).round(2))
    return full, full.assign(strength=full.strength.mask(full.index.isin(blank)))


@pytest.mark.parametrize("blank", [[1, 3, 5, 6, 8, 10], range(7, 12), range(12)])
@pytest.mark.parametrize("proposed", [0, 2])
def test_a_planning_sheet_is_a_list_and_can_come_back(blank, proposed, tmp_path):
    full, sheet = grid(blank)
    sheet.to_csv(path := tmp_path / "plan.csv", index=False)
    study = gapminer.create_study("s", path, maximize="strength")
    assert study.status()["candidates_left"] == len(blank)
    if proposed:
        batch = study.propose(proposed)
        assert len(batch.merge(sheet[sheet.strength.isna()])) == proposed
        study.record(batch[:1].merge(full), retrain=False)
    full.to_csv(path, index=False)
    assert len(study.record(path, retrain=False).measured) == len(blank) - bool(proposed)
    assert not study.record(path).measured
    assert not study.record(full).measured
    rows = study.to_frame().sort_values("strength")
    assert rows.to_dict("records") == full.to_dict("records")
    assert (study.handle.snapshot().row_count, len(study.pending())) == (12, 0)
    with pytest.raises(SpaceExhaustedError, match=r"plan is used up.*blank_rows='ignored'"):
        study.propose(1)
    study.configure(blank_rows="ignored", space={"heat": (20, 60)})
    assert study.propose(1).heat.item() not in (20, 40, 60)


@pytest.mark.parametrize("blank", [[2, 5, 8, 11], [4], [11], [1, 9]])
def test_blanks_in_one_region_or_few_are_asked_about(blank):
    study = gapminer.create_study("s", grid(blank)[1], maximize="strength")
    assert study.status()["candidates_left"] is None
    assert "fail, or" in study.checkup().message[0]


def test_a_guessed_plan_is_stated_and_can_be_denied():
    study = gapminer.create_study("s", grid(range(8, 12))[1], maximize="strength")
    assert "taken as your plan" in study.checkup().message[0]
    study.configure(blank_rows="failed")
    assert (study.status()["candidates_left"], study.status()["failed_rows"]) == (None, 4)


def test_a_planned_blend_with_rounded_shares_is_proposed_and_run():
    shares = [s for s in itertools.product(range(4), repeat=3) if sum(s) == 3]
    table = (pd.DataFrame(shares, columns=["a", "b", "c"]) / 3).round(3)
    table["gloss"] = [61.2, 55.9, 70.4, 64.8, 58.1, *[np.nan] * 5]
    study = gapminer.create_study("s", table, maximize="gloss")
    assert study.settings.found_constraints
    assert 0.999 in study.propose(5)[["a", "b", "c"]].sum(axis=1).round(3).tolist()
    assert len(study.verify(lambda given: {"gloss": 60 + given["a"]})) == 5


def test_a_batch_from_a_list_can_share_a_value():
    table = catalogue(60)
    batch = create(table).propose(4, same=["resin"])
    assert (len(batch.merge(table[8:])), batch.resin.nunique()) == (4, 1)


def test_a_catalogue_number_is_a_label_and_a_name_alone_is_chosen():
    table = catalogue().assign(cat_no=np.random.default_rng(0).permutation(900)[:40] + 1000)
    study = gapminer.create_study("s", minimize="loss", candidates=table)
    assert study.settings.names("label") == ["sample", "cat_no"]
    names = gapminer.create_study("t", minimize="loss", candidates=table[["sample"]])
    assert names.propose(3)["sample"].isin(table["sample"]).all()


def test_a_plan_may_number_its_rows_in_a_column_called_trial():
    full, sheet = (table.assign(trial=range(1, 13)) for table in grid(range(7, 12)))
    study = gapminer.create_study("s", sheet, maximize="strength")
    study.propose(2)
    assert len(study.record(full, retrain=False).measured) == 5
    assert (len(study.to_frame()), len(study.pending())) == (12, 0)
