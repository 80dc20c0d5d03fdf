"""Exports of experiment trackers, and Optuna itself."""

import optuna
import pandas as pd
import pytest

import gapminer
from gapminer import GapMinerError

pytestmark = pytest.mark.usefixtures("no_model")

# The third run of each did not finish.
EXPORTS = {
    "MLflow's search_runs": (
        "run_id,experiment_id,status,artifact_uri,metrics.top1,params.lr,params.kind,tags.mlflow.user",
        "a{n},0,{state},file:///a{n},{y},{x},{kind},u{kind}",
        ("FINISHED", "KILLED"),
        (["params.lr", "params.kind"], ["metrics.top1"]),
    ),
    "MLflow's page": (
        "Start Time,Duration,Run ID,Name,Source Type,Source Name,User,Status,lr,kind,val_loss",
        "2024-03-0{n} 10:00:00,{n}.5min,a{n},run-{n},LOCAL,t.py,u,{state},{x},{kind},{y}",
        ("FINISHED", "FAILED"),
        (["lr", "kind"], ["val_loss"]),
    ),
    "Weights & Biases' page": (
        '"Name","State","Notes","User","Created","Runtime","Sweep","lr","kind","_step","val/acc"',
        '"r-{n}","{state}","-","u","2024-03-0{n}T10:00:00.000Z","{n}7","","{x}","{kind}","{n}","{y}"',
        ("finished", "crashed"),
        (["lr", "kind"], ["val/acc"]),
    ),
    "Weights & Biases' script": (
        ",summary,config,name,state",
        """{n},"{{'top1': {y}, 'gap': nan, '_step': {n}}}","""
        """"{{'lr': {x}, 'kind': '{kind}'}}",r{n},{state}""",
        ("finished", "running"),
        (["config.lr", "config.kind"], ["summary.top1", "summary.gap"]),
    ),
    "Ray Tune": (
        "top1,done,training_iteration,trial_id,time_total_s,pid,config/lr,config/kind,logdir",
        "{y},{state},t_{n},{n}.5,9{n},{x},{kind},d{n}",
        ("False,20", "True,4"),
        (["config/lr", "config/kind"], ["top1"]),
    ),
}


@pytest.mark.parametrize("tool", EXPORTS)
def test_roles_are_suggested_and_unfinished_runs_are_no_measurements(tmp_path, tool):
    header, row, (good, bad), roles = EXPORTS[tool]
    rows = [
        row.format(n=n, x=n / 10, y=n / 8, kind="ab"[n % 2], state=bad if n == 3 else good)
        for n in range(1, 6)
    ]
    (path := tmp_path / "export.csv").write_text("\n".join([header, *rows]))
    study = gapminer.create_study("s", path)
    assert (study.settings.names("parameter"), study.settings.names("outcome")) == roles
    assert study.to_frame()[roles[1][0]].tolist() == [1 / 8, 2 / 8, 4 / 8, 5 / 8]
    assert len(study.to_frame(excluded=True)) == 5
    assert "row 3, which are kept, but excluded" in study.handle.snapshot().imports[0].notes[-1]

    empty = gapminer.create_study(
        "later", space=dict(zip(roles[0], [(0.0, 1.0), ["a", "b"]], strict=True)), outcomes=roles[1]
    )
    assert len(empty.record(path).measured) == 4


def test_mlflows_parameters_are_numbers_though_it_stores_text():
    table = {"run_id": ["a", "b"], "status": "FINISHED", "params.lr": ["0.1", "1e-3"]}
    study = gapminer.create_study("s", pd.DataFrame(table).assign(**{"metrics.f": [1, 2]}))
    assert study.to_frame()["params.lr"].tolist() == [0.1, 0.001]


def test_of_ray_tunes_reports_only_each_trials_last_counts():
    table = {"trial_id": [*"aabb"], "training_iteration": [2, 1, 1, 2], "config/x": [1, 1, 2, 2]}
    study = gapminer.create_study("s", pd.DataFrame(table).assign(done=False, f=[5, 6, 7, 8]))
    assert study.to_frame()["f"].tolist() == [5, 8]


def test_a_column_that_is_merely_called_state_means_nothing():
    table = pd.DataFrame({"state": ["FAIL", "ok", "ok"], "value": [1, 2, 3]})
    assert len(gapminer.create_study("s", table).to_frame()) == 3


def objective(trial):
    rate = trial.suggest_float("rate", 1e-4, 1, log=True)
    layers = trial.suggest_int("layers", 1, 8)
    drop = trial.suggest_float("drop", 0, 0.5, step=0.1)
    if trial.suggest_categorical("norm", [None, "batch", 2]) == "batch":
        rate *= trial.suggest_float("momentum", 0.5, 1)
    if trial.number in (3, 21):
        raise RuntimeError("out of memory")
    if trial.number == 4:
        raise optuna.TrialPruned
    return rate + drop, layers


@pytest.fixture
def theirs():
    sampler = optuna.samplers.RandomSampler(0)
    study = optuna.create_study(directions=["minimize", "maximize"], sampler=sampler)
    study.optimize(objective, 20, catch=RuntimeError)
    return study


def test_optunas_own_csv(theirs, tmp_path):
    theirs.trials_dataframe().to_csv(tmp_path / "trials.csv")
    study = gapminer.create_study("s", tmp_path / "trials.csv", minimize="values_0")
    assert study.settings.names("outcome") == ["values_0", "values_1"]
    assert all(name.startswith("params_") for name in study.settings.names("parameter"))
    assert sorted({*range(20)} - {*study.to_frame()["number"]}) == [3, 4]


def test_an_optuna_study_comes_with_its_ranges_and_directions(theirs):
    study = gapminer.from_optuna(theirs, "s")
    settings = study.settings
    assert settings.objectives == {"values_0": "minimize", "values_1": "maximize"}
    assert {c.name: (c.kind, c.values or (c.low, c.high)) for c in settings.columns if c.kind} == {
        "rate": ("log", (1e-4, 1)),
        "layers": ("integer", (1, 8)),
        "drop": ("set", (0, 0.1, 0.2, 0.3, 0.4, 0.5)),
        "norm": ("categorical", ("None", "batch", "2")),
        "momentum": ("continuous", (0.5, 1)),
    }
    assert settings.when == {"momentum": "norm == 'batch'"}
    assert sorted(study.front()["optuna_number"]) == [trial.number for trial in theirs.best_trials]
    assert len(study.to_frame()) == 18


def test_proposals_go_to_optuna_once_and_their_results_come_back(theirs):
    study = gapminer.from_optuna(theirs, "s")
    for norm in ("None", "2", "2"):
        study.add(
            {"rate": 0.01 * (len(study.pending()) + 1), "layers": 2, "drop": 0.3, "norm": norm}
        )
    assert gapminer.send_to_optuna(study, theirs) == [21, 22, 23]
    assert gapminer.send_to_optuna(study, theirs) == []
    theirs.optimize(objective, 3, catch=RuntimeError)
    assert theirs.trials[20].params == {"rate": 0.01, "layers": 2, "drop": 0.3, "norm": None}
    recorded = gapminer.fetch_from_optuna(study, theirs)
    assert (recorded.measured, recorded.failed, recorded.altered) == ([21, 23], [22], [])
    assert study.to_frame().loc[23, "values_0"] == pytest.approx(0.33)
    assert gapminer.fetch_from_optuna(study, theirs).measured == []


def test_optunas_constraints_limit_the_front():
    theirs = optuna.create_study()
    for x in (1, 2, 3):
        theirs.enqueue_trial({"x": x})
        trial = theirs.ask()
        trial.set_constraint("floor", 2 - trial.suggest_int("x", 0, 9))
        theirs.tell(trial, x)
    assert gapminer.from_optuna(theirs, "s").front()["x"].tolist() == [2]


def test_what_is_no_usable_optuna_study_is_refused():
    for source, message in [("name", "no Optuna study"), (optuna.create_study(), "no trial")]:
        with pytest.raises(GapMinerError, match=message):
            gapminer.from_optuna(source, "s")
    assert gapminer.list_studies() == []
