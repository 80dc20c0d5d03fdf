"""Overruling the reader, exports and Optuna, from the command line."""

import json
from pathlib import Path

import optuna
import pandas as pd
import pytest

import gapminer

pytestmark = pytest.mark.usefixtures("no_model")


def test_inspect_shows_each_decision_and_takes_the_flags_that_create_does(cli):
    Path("typed.txt").write_text("fs;wait\next4;1 s\nEXT4;5 ms\nxfs;hung\n")
    shown = cli("inspect typed.txt").out
    assert "'EXT4' as 'ext4'" in shown
    found = json.loads(cli("inspect typed.txt --json --keep-case --number wait").out)
    assert [(c["type"], c["unit"]) for c in found["columns"]] == [("text", None), ("number", "ms")]
    assert "merged" not in " ".join(found["notes"])

    assert "wait (ms)" in cli("create s typed.txt --number wait --minimize wait").out
    cli("reread s --number wait --keep-case")
    assert gapminer.open_study("s").to_frame()["fs"].tolist() == ["ext4", "EXT4", "xfs"]
    assert "0, 1 or 2" in cli("inspect typed.txt --header 7", 1).err


def test_exports_follow_the_outputs_name_and_the_focus(cli):
    cli("create s runs.csv --maximize throughput --unit l1=MB")
    cli("""export s -o arc.xlsx --focus '{"levels": {"policy": ["arc"]}}'""")
    table = gapminer.read_table("arc.xlsx")
    assert (table["policy"].tolist(), table.attrs["units"]) == (["arc"] * 6, {"l1": "MB"})
    assert "not valid JSON" in cli("export s --focus {", 1).err


def test_optuna_by_its_database(cli):
    def objective(trial):
        return trial.suggest_float("x", 0, 9)

    theirs = optuna.create_study(storage="sqlite:///theirs.db")
    theirs.optimize(objective, 3)
    assert "0 to 9" in cli("optuna import s theirs.db").out
    cli("propose s -n 2")
    assert cli("optuna send s sqlite:///theirs.db").out == "Queued 2 trials.\n"
    theirs.optimize(objective, 2)
    assert cli("optuna fetch s theirs.db").out == "Recorded 2 results.\n"
    assert "no Optuna study 'x'" in cli("optuna import t theirs.db --study x", 1).err
    assert "cannot open" in cli("optuna import t runs.csv", 1).err
    assert "no file" in cli("optuna import t absent.db", 1).err
    assert not Path("absent.db").exists()


def test_the_bench_sheet_says_what_it_left_out_and_comes_back(cli, no_model):
    cli("create cache runs.csv --maximize throughput --minimize cost")
    study = gapminer.open_study("cache")
    kept, lapsed = (study.add({"l1": l1, "l2": 80, "policy": "lru"}) for l1 in (20, 22))
    study.configure(constraints=["l1 <= 21"])
    assert f"Left out trial {lapsed}," in cli("export cache --sheet -o sheet.xlsx").err
    sheet = pd.read_excel("sheet.xlsx", engine="calamine")
    sheet.assign(throughput="failed").to_excel("sheet.xlsx", index=False)
    assert f"trial {kept}." in cli("record cache sheet.xlsx").out
