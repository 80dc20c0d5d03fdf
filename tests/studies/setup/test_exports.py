"""Tables as other tools write them. Those in exports/ were written by the tools themselves."""

import json
from pathlib import Path

import pandas as pd
import pytest

import gapminer

pytestmark = pytest.mark.usefixtures("no_model")

EXPORTS = Path(__file__).parent / "exports"
SVM, TIMES = ["param_C", "param_kernel", "param_degree"], ["mean_fit_time", "mean_score_time"]
SCORES = [f"mean_{on}_{score}" for score in ("accuracy", "f1_macro") for on in ("test", "train")]
AX = (["x1", "cost", "solvent"], ["gloss", "haze", "tack"], [3, 5, 8])
WRITTEN = {  # parameters, outcomes, and the rows that are no measurements
    "ax": AX,
    "ax-service": AX,
    "mlflow": (
        ["params.loss_weight", "params.max_depth", "params.loss"],
        ["metrics.neg_log_loss", "metrics.kappa"],
        [3],
    ),
    "ray-asha": (["config/lr"], ["loss"], [2, 4, 6]),
    "ray-asha-to-the-limit": (["config/lr"], ["loss"], [2, 4, 6]),
    "ray-epochs": (["config/lr", "config/epochs"], ["loss"], []),
    "ray-last-results": (["config/lr", "config/epochs"], ["loss"], []),
    "sklearn-grid": (SVM, TIMES + SCORES, []),
}


def roles(study):
    return study.settings.names("parameter"), study.settings.names("outcome")


def study_of(tmp_path, text, **settings):
    (path := tmp_path / "export.csv").write_text(text)
    return gapminer.create_study("s", path, **settings)


@pytest.mark.parametrize("read", [Path, pd.read_csv])
@pytest.mark.parametrize("name", WRITTEN)
def test_files_that_the_tools_wrote(name, read):
    parameters, outcomes, unfinished = WRITTEN[name]
    study = gapminer.create_study("s", read(EXPORTS / f"{name}.csv"))
    assert [*map(set, roles(study))] == [{*parameters}, {*outcomes}]
    assert sorted({*study.to_frame(excluded=True).index} - {*study.to_frame().index}) == unfinished


def test_of_a_halving_search_each_candidates_last_round_counts():
    written = pd.read_csv(EXPORTS / "sklearn-halving.csv")
    study = gapminer.create_study("s", written, maximize="mean_test_score")
    last = written.groupby("params")["iter"].max()
    assert study.to_frame().set_index("params")["iter"].to_dict() == last.to_dict()
    assert study.settings.when == {"param_degree": "param_kernel == 'poly'"}


def test_scikit_learns_results_cut_down_to_their_dicts():
    written = pd.read_csv(EXPORTS / "sklearn-grid.csv")
    cut = written[["params"]].assign(mean_test_score=written["mean_test_accuracy"])
    assert gapminer.create_study("s", cut).to_frame()["param_C"].tolist() == [*written["param_C"]]


def test_a_limit_on_a_tools_own_measurement_does_not_vary_it():
    limit = "std_test_accuracy < 0.02"
    study = gapminer.create_study("s", EXPORTS / "sklearn-grid.csv", constraints=limit)
    assert study.settings.column("std_test_accuracy").role == "outcome"


def test_ax_without_an_unfinished_trial_to_show_its_metrics():
    written = pd.read_csv(EXPORTS / "ax.csv").dropna(subset="gloss").drop(columns=["haze", "tack"])
    study = gapminer.create_study("s", written.rename(columns={"gloss": "hartmann6"}))
    assert roles(study) == (["x1", "cost", "solvent"], ["hartmann6"])


def test_ray_trials_that_each_stop_on_a_plateau_all_count():
    steps = {"training_iteration": [11, 17, 23, 14, 31, 26], "trial_id": [*"abcdef"], "done": True}
    frame = pd.DataFrame({"loss": range(6), **steps, "config/lr": range(6)})
    assert len(gapminer.create_study("s", frame).to_frame()) == 6


def test_mlflow_without_prefixes_keeps_whole_numbers():
    written = pd.read_csv(EXPORTS / "mlflow.csv")
    written.loc[written["status"] == "FAILED", "params.max_depth"] = None
    bare = written.rename(columns=lambda name: name.split(".", 1)[-1])
    study = gapminer.create_study("s", bare, maximize="neg_log_loss")
    assert roles(study) == (["loss_weight", "max_depth", "loss"], ["neg_log_loss", "kappa"])
    assert (study.propose(8, "random")["max_depth"] % 1 == 0).all()


def test_mlflows_page_sorts_parameters_then_metrics_and_guards_a_minus(tmp_path):
    own = "Start Time,Duration,Run ID,Name,Source Type,Source Name,User,Status"
    rows = [
        f'"2025-01-0{n} 10:00:00","{n}s","r{n}","n{n}","LOCAL","t.py","u","FINISHED",'
        f'"{n % 2}","{n * 0.137}","\'-{n}","{n * 0.713}","{n % 3}","\'-0.{n}7"'
        for n in range(1, 6)
    ]
    header = ",".join(
        f'"{name}"' for name in f"{own},bias,noise,zoom,cohen,hits,neg_mse".split(",")
    )
    study = study_of(tmp_path, "\n".join([header, *rows]))
    assert roles(study) == (["bias", "noise", "zoom"], ["cohen", "hits", "neg_mse"])
    assert study.to_frame().loc[2, ["zoom", "neg_mse"]].tolist() == [-2, -0.27]


def wandb_runs():
    for n in range(1, 5):
        image = {"_type": "image-file", "size": 900 + n, "width": 28 * n, "sha256": f"f{n}"}
        summary = {"gini": n / 7, "_step": n, "_runtime": 9.5 * n, "_wandb": {"runtime": n}}
        config = {"lr": n / 100, "bias": n > 2, "init": None, "output_dir": f"out/{n}"}
        yield {**summary, "sample": image, "trainer/global_step": 50 * n}, config, f"run-{n}"


@pytest.mark.parametrize("spell", [lambda cell: cell, json.dumps])
def test_weights_and_biases_script_with_logged_media(tmp_path, spell):
    rows = [(spell(summary), spell(config), name) for summary, config, name in wandb_runs()]
    study = study_of(tmp_path, pd.DataFrame(rows, columns=["summary", "config", "name"]).to_csv())
    assert roles(study) == (["config.lr", "config.bias"], ["summary.gini"])


def test_weights_and_biases_flat_script_and_page_without_states(tmp_path):
    flat = pd.DataFrame([{"name": n, **config, **summary} for summary, config, n in wandb_runs()])
    assert roles(study_of(tmp_path, flat.to_csv(), maximize="gini")) == (["lr", "bias"], ["gini"])
    page = flat[["lr", "gini"]].assign(Name=flat["name"], Runtime=[61, 75, 58, 90], ID=[*"wxyz"])
    assert roles(gapminer.create_study("page", page, maximize="gini")) == (["lr"], ["gini"])


def test_optuna_dashboard_with_named_objectives(tmp_path):
    rows = [f"{n},COMPLETE,{n / 7},{n / 3},{n / 10},{n}" for n in range(4)]
    study = study_of(tmp_path, "\n".join(["Number,State,gini,lag,Param x,UserAttribute u", *rows]))
    assert roles(study) == (["Param x"], ["gini", "lag"])


def test_edbos_priority_and_predictions_are_labels(tmp_path):
    text = """base,conc,priority,dr,dr_predicted_mean,dr_predicted_variance,dr_expected_improvement
K,0.1,1.0,PENDING,4.41,1.61,0.47
K,0.2,0.0,PENDING,3.12,1.02,0.11
Cs,0.1,-1.0,3.9,3.88,0.13,0.0
Cs,0.2,-1.0,2.2,2.27,0.12,0.0
"""
    study = study_of(tmp_path, text)
    assert roles(study) == (["base", "conc"], ["dr"])
    assert len(study.to_frame()) == 4


def test_a_priority_that_is_a_setting_is_no_sign_of_edbo():
    frame = pd.DataFrame({"priority": [-1, 0, 1, 0], "latency": [9.1, 7.3, 4.2, 7.7]})
    assert roles(gapminer.create_study("s", frame)) == (["priority"], ["latency"])


RUNS = ["80,40,7.4,53", "90,40,5.1,62", "80,50,8.8,57", "90,50,7.1,66", "85,45,8.3,59"]
DESIGNS = {  # the header, and what comes before each run
    "Minitab": (
        "StdOrder,RunOrder,CenterPt,Blocks,Bath,Soak,Size,Time",
        ["1,3,1,1", "2,1,1,1", "3,5,1,2", "4,2,1,2", "5,4,0,2"],
    ),
    "JMP": ("Pattern,Block,Bath,Soak,Size,Time", ["--,1", "+-,1", "-+,2", "++,2", "00,2"]),
    "Design-Expert": (
        ",,Factor 1,Factor 2,Response 1,Response 2\n"
        "Std,Run,A:Bath,B:Soak,Size,Time\n,,deg C,min,nm,",
        ["1,3", "2,1", "3,5", "4,2", "5,4"],
    ),
}


@pytest.mark.parametrize("tool", DESIGNS)
def test_a_design_has_ranges_for_factors_and_then_responses(tmp_path, tool):
    header, own = DESIGNS[tool]
    study = study_of(tmp_path, "\n".join([header, *map(",".join, zip(own, RUNS, strict=True))]))
    factors, responses = roles(study)
    assert ([name[-4:] for name in factors], responses) == (["Bath", "Soak"], ["Size", "Time"])
    assert {study.settings.column(name).kind for name in factors} == {"continuous"}
    assert study.to_frame()["Size"].tolist() == [7.4, 5.1, 8.8, 7.1, 8.3]
    assert tool in study.handle.snapshot().imports[0].notes[0]
