import io
import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import gapminer
from gapminer.cli import app
from tests.studies.samples import GOALS, PARAMETERS, filled, runs, statuses
from tests.support import require

pytestmark = pytest.mark.usefixtures("no_model")
ROOT = Path(__file__).parents[2]


def table_in(printed):
    return pd.read_csv(io.StringIO(printed.out))


def test_create_propose_fill_in_and_record(cli):
    created = cli("create cache runs.csv --maximize throughput --minimize cost").out
    assert re.search(r"cost +outcome +minimize", created)
    proposed = cli("propose cache -n 3")
    batch = table_in(proposed)
    assert proposed.err == ""
    assert list(batch)[:4] == ["trial", *PARAMETERS]
    assert batch[["throughput", "cost"]].isna().all(axis=None)
    assert cli("export cache --pending").out == proposed.out

    Path("batch.csv").write_text(proposed.out)
    assert "fill them in" in cli("record cache batch.csv", 1).err
    filled(batch).to_csv("batch.csv", index=False, sep=";", decimal=",")
    assert cli("record cache batch.csv").out.startswith("Recorded 3 results.")
    assert "Skipped 3 rows recorded before" in cli("record cache batch.csv").out
    state = json.loads(cli("status cache --json").out)
    assert (state["rows"], state["trials"]["measured"]) == (15, 3)
    assert table_in(cli("export cache"))["l1"].tolist() == [*runs()["l1"], *batch["l1"]]


def test_awkward_levels_survive_the_round_trip(cli, monkeypatch):
    levels = ["=1+1", "007", "NA", 'a,"b"', "é\x1b[2J", "-x", "true"]
    space = {"level": levels, "on": [True], "n": [1e-7]}
    study = gapminer.create_study("s", space=space, maximize="y")
    header, *lines = cli("propose s -n 7").out.splitlines()
    assert not any(",=" in line for line in lines)
    text = "\n".join([header, *(line + "1" for line in lines)])
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    assert cli("record s -").out == "Recorded 7 results.\n"
    assert sorted(study.to_frame()["level"]) == sorted(levels)
    assert "\x1b" not in cli("status s").out + cli("configure s").out


def test_flags_set_and_unset_settings(cli):
    cli(
        "create s runs.csv --maximize value --derive 'value=throughput / cost' --seed 3 "
        "--space l1=1.0:64 --space policy=lru,fifo --kind l1=log --constraint 'l1 <= l2' "
        "--budget 9 --trial-cost l1 --evaluator rig"
    )
    study = gapminer.open_study("s")
    settings, l1 = study.settings, study.settings.column("l1")
    assert (l1.kind, l1.low, l1.high) == ("log", 1, 64)
    assert settings.column("policy").values == ("lru", "fifo")
    assert (settings.seed, settings.budget, settings.trial_cost) == (3, 9, "l1")
    assert (settings.objectives, settings.constraints) == ({"value": "maximize"}, ("l1 <= l2",))

    cli("configure s --t1 0.5")
    assert study.settings == settings.model_copy(update={"t1": 0.5})
    cli("configure s --maximize '' --derive value= --space l1= --constraint '' --budget ''")
    settings = study.settings
    assert (settings.objectives, settings.derived, settings.constraints) == ({}, {}, ())
    assert (settings.budget, settings.column("l1").high) == (None, None)


def test_append_exclude_reject_and_export(cli, study):
    runs(2, seed=5).to_csv("more.csv", index=False)
    assert cli("append cache more.csv").out == "Added 2 rows, with ids from 13.\n"
    cli("exclude cache 1 2 3")
    cli("exclude cache 2 --undo")
    assert table_in(cli("export cache --ids"))["id"].tolist() == [2, *range(4, 15)]
    assert table_in(cli("export cache --front --ids"))["id"].tolist() == [*study.front().index]
    cli("propose cache -n 2 --strategy random -o batch.csv")
    cli("reject cache 15 --reason 'too hot'")
    trials = table_in(cli("export cache --trials"))
    assert trials["status"].tolist() == ["rejected", "proposed"]
    assert trials["reason"][0] == "too hot"
    assert re.search(r"Trials: +1 proposed, 1 rejected", cli("status cache").out)


def test_an_output_file_keeps_its_permissions_and_a_link_stays_a_link(cli, study):
    file, link = Path("out.csv"), Path("link.csv")
    file.touch(0o600)
    link.symlink_to(file)
    cli("export cache -o link.csv")
    assert link.is_symlink()
    assert file.read_text() == cli("export cache").out
    assert cli("export cache --front -o out.csv").out == ""
    assert file.read_text() == cli("export cache --front").out
    assert file.stat().st_mode & 0o777 == 0o600


def test_home_may_come_before_or_after_the_command(cli):
    cli("example wine --home there")
    assert cli("list").out == ""
    assert cli("--home there list").out == "wine\n"


def test_inspect_makes_no_study(cli):
    found = json.loads(cli("inspect runs.csv --json").out)
    assert found["rows"] == 12
    assert [column["name"] for column in found["columns"]] == list(runs())
    assert re.search(r"policy +text +parameter +categorical", cli("inspect runs.csv").out)
    assert gapminer.list_studies() == []


@pytest.mark.parametrize(
    "way",
    [
        "--lookup answers.csv",
        "--function rig.py:double --parallel 2",
        f"--command '{sys.executable} -Sc \"print(2 * {{x}})\"' --timeout 60",
        "--evaluator table",
    ],
)
def test_each_way_to_run(cli, home, way):
    study = gapminer.create_study("s", space={"x": [1, 2]}, maximize="y")
    Path("answers.csv").write_text("x,y\n1,2\n2,4\n")
    Path("rig.py").write_text("def double(tried):\n    return 2 * tried['x']\n")
    (home / "evaluators.toml").write_text("[table]\nlookup = '../answers.csv'\n")
    printed = cli(f"run s --budget 3 {way}")
    assert printed.out == "Ran 2 trials. The best results have improved (hypervolume 1, from 0).\n"
    assert "2 of 3 done\nThe space is used up" in printed.err
    assert sorted(study.to_frame()["y"]) == [2, 4]


def test_a_run_in_which_every_trial_fails_fails(cli, study):
    command = f"{sys.executable} -Sc \"raise SystemExit('no licence')\""
    printed = cli(f"run cache --budget 2 --strategy random --command {shlex.quote(command)}", 1)
    assert "Every trial failed" in printed.err
    assert statuses(study) == ["failed", "failed"]
    assert cli("log cache 13").out == "no licence\n"


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("create s absent.csv", 1, "no file 'absent.csv'"),
        ("create s runs.csv --maximize thruput", 1, "did you mean 'throughput'"),
        ("create s runs.csv --space l1", 1, "join them with '='"),
        ("create s runs.csv --budget lots", 1, "must be a number"),
        ("create cache runs.csv", 1, "already a study"),
        ("create s", 1, "give a table"),
        ("append cache", 2, "FILE"),
        ("configure cache --constraint 'l1 > 999'", 1, "No configuration"),
        ("example beer", 1, "no example 'beer'"),
        ("append cache runs.csv", 1, "in the study already"),
        ("exclude cache 99", 1, "No measured row"),
        ("propose cahce", 1, "did you mean 'cache'"),
        ("propose cache -n 0", 1, "at least 1"),
        ("propose cache -n many", 2, "'gapminer propose --help'"),
        ("propose cache --strategy random -o absent/batch.csv", 1, "export --pending"),
        ("record cache .", 1, "is a folder"),
        ("reject cache 99", 1, "no trial 99"),
        ("log cache 99", 1, "no trial 99"),
        ("run cache", 1, "--budget"),
        ("run cache --budget 1", 1, "no way to run"),
        ("run cache --budget 1 --command a --lookup b", 1, "choose one"),
        ("run cache --budget 1 --lookup runs.csv --parallel 2", 1, "leave them out"),
        ("run cache --budget 1 --evaluator rig", 1, "no evaluator 'rig'"),
        ("status cache --home runs.csv", 1, "data folder"),
        ("status cache --jsn", 2, "--json"),
        ("export cache --front --trials", 1, "choose one"),
        ("export cache -o .", 1, "Cannot write"),
        ("export cache -o runs.csv/inside", 1, "Cannot write"),
        ("inspect absent.csv", 1, "no file"),
        ("worker --evaluators absent.toml", 1, "cannot be read"),
        ("serve --port 99999", 2, "--port"),
        ("frobnicate", 2, "No such command"),
    ],
)
def test_a_mistake_is_one_line_on_standard_error(cli, study, line, status, message):
    printed = cli(line, status)
    assert printed.out == ""
    assert message in printed.err
    assert printed.err.count("\n") == 1
    assert gapminer.list_studies() == ["cache"]


def test_every_command_has_help_and_a_place_in_the_docs(cli):
    page, overview = (ROOT / "docs/cli.md").read_text(encoding="utf-8"), cli("").out
    for command in app.registered_commands:
        name = command.name or command.callback.__name__
        assert f"\n  {name} " in overview
        assert f"`{name}" in page
        flags = set(re.findall(r"--[a-z][\w-]+", cli(f"{name} --help").out))
        assert [flag for flag in flags if flag not in page] == []
    assert cli("--version").out == f"{gapminer.__version__}\n"


@pytest.mark.parametrize("rows", [3, 5000], ids=["still buffered", "in mid-write"])
def test_a_closed_pipe_is_no_error_to_report(rows):
    gapminer.create_study("s", runs(rows), **GOALS)
    command = [sys.executable, "-m", "gapminer", "export", "s"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 1


def test_a_full_disk_is_one_line(study):
    require(Path("/dev/full").exists(), "this system has no /dev/full")
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "gapminer", "export", "cache"]
        ended = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert ended.returncode == 1
    assert re.fullmatch(r"Cannot write the output, because the disk is full.*\n", ended.stderr)


def test_trials_share_a_value_and_fail_by_hand(cli, study, no_model):
    cli("propose cache -n 3 --same l2")
    assert study.pending()["l2"].nunique() == 1
    assert "2 trials as failed" in cli("fail cache 13 14 --reason 'no power'").out
    assert study.trials()["reason"][:2].tolist() == ["no power"] * 2
    assert statuses(study) == ["failed", "failed", "proposed"]
