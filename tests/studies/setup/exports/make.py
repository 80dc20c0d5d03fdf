"""Has each tool write a small export into this folder.

Needs `pip install ax-platform mlflow "ray[tune]" scikit-learn`, in an environment of its own.
Ray asks cloud providers' metadata addresses where it runs, so allow it only loopback:

    unshare -rn sh -c 'ip link set lo up && python make.py'

Written with Ax 1.3.1, MLflow 3.18.2, Ray 2.61.0 and scikit-learn 1.9.1.
"""

import os
import tempfile
from contextlib import suppress
from pathlib import Path

HERE = Path(__file__).parent
os.environ |= {
    "DO_NOT_TRACK": "true",
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # On any system, this makes Ray listen on loopback.
}
PLACEHOLDERS = {
    "hostname": "host",
    "tags.mlflow.user": "user",
    "tags.mlflow.source.name": "train.py",
    "tags.mlflow.source.git.commit": "0" * 40,
}


def save(table, name, folder, **options):
    table = table.assign(**{key: text for key, text in PLACEHOLDERS.items() if key in table})
    table = table.drop(columns=table.filter(regex="git.(branch|repoURL)").columns)
    (HERE / name).write_text(table.to_csv(**options).replace(folder, "/runs"))


def scikit_learn(folder):
    import pandas as pd
    from sklearn.datasets import load_iris
    from sklearn.experimental import enable_halving_search_cv  # noqa: F401
    from sklearn.model_selection import GridSearchCV, HalvingGridSearchCV
    from sklearn.svm import SVC

    x, y = load_iris(return_X_y=True)
    grid = [{"kernel": ["linear"], "C": [0.1, 1, 10]}, {"kernel": ["poly"], "C": [0.1, 1, 10]}]
    grid[1]["degree"] = [2, 3]
    scoring = {"scoring": ["accuracy", "f1_macro"], "refit": False}
    search = GridSearchCV(SVC(), grid, cv=2, return_train_score=True, **scoring).fit(x, y)
    save(pd.DataFrame(search.cv_results_), "sklearn-grid.csv", folder)
    search = HalvingGridSearchCV(SVC(), grid, cv=2, random_state=0).fit(x, y)
    save(pd.DataFrame(search.cv_results_), "sklearn-halving.csv", folder, index=False)


def mlflow_runs(folder):
    import mlflow

    mlflow.set_tracking_uri(f"sqlite:///{folder}/mlflow.db")
    experiment = mlflow.create_experiment("sweep", f"{folder}/artifacts")
    for depth, weight in [(-1, 0.5), (4, 1.0), (8, 0.5), (2, 3.0), (16, 2.0), (4, 2.0)]:
        with suppress(MemoryError), mlflow.start_run(experiment_id=experiment):
            loss = "hinge" if weight < 2 else "log"
            mlflow.log_params({"max_depth": depth, "loss_weight": weight, "loss": loss})
            mlflow.log_metric("neg_log_loss", -1 / (depth + 3))
            if depth == 2:
                raise MemoryError
            mlflow.log_metric("kappa", weight / (depth + 5))
    save(mlflow.search_runs([experiment]), "mlflow.csv", folder, index=False)


def ray_tune(folder):
    import ray
    from ray import tune
    from ray.tune.schedulers import ASHAScheduler

    def train(config):
        for epoch in range(1, config.get("epochs", 8) + 1):
            tune.report({"loss": abs(config["lr"] - 0.01) + 1 / epoch})

    def tuned(space, scheduler=None):
        settings = tune.TuneConfig(metric="loss", mode="min", scheduler=scheduler)
        place = tune.RunConfig(storage_path=folder, verbose=0)
        return tune.Tuner(train, param_space=space, tune_config=settings, run_config=place).fit()

    ray.init(num_cpus=1, include_dashboard=False, object_store_memory=10**8)
    rates = {"lr": tune.grid_search([0.02, 0.4, 0.012, 0.2, 0.01, 0.9])}
    for name, longest in [("ray-asha.csv", 100), ("ray-asha-to-the-limit.csv", 8)]:
        scheduler = ASHAScheduler(max_t=longest, grace_period=2, reduction_factor=3)
        save(tuned(rates, scheduler).get_dataframe(), name, folder)
    results = tuned({"lr": tune.grid_search([0.02, 0.4]), "epochs": tune.grid_search([2, 5])})
    save(results.get_dataframe(), "ray-epochs.csv", folder)
    save(results._experiment_analysis.results_df, "ray-last-results.csv", folder)
    ray.shutdown()


def ax_trials(folder):
    from ax.api.client import Client
    from ax.api.configs import ChoiceParameterConfig, RangeParameterConfig
    from ax.service.utils.report_utils import exp_to_df

    client = Client(random_seed=0)
    client.configure_experiment(
        [
            RangeParameterConfig("x1", (0.0, 1.0), "float"),
            RangeParameterConfig("cost", (1.0, 9.0), "float"),
            ChoiceParameterConfig("solvent", ["water", "ethanol"], "str", is_ordered=False),
        ]
    )
    client.configure_optimization("gloss, -haze", outcome_constraints=["tack <= 3"])
    client.configure_generation_strategy(method="random_search")
    for _ in range(8):
        ((index, values),) = client.get_next_trials(1).items()
        x = values["x1"]
        if index == 2:
            client.mark_trial_failed(index, "it gelled")
        elif index == 4:
            client.mark_trial_abandoned(index)
        elif index < 7:
            client.complete_trial(index, {"gloss": x * (1 - x), "haze": x / 3, "tack": 4 * x})
    save(client.summarize(), "ax.csv", folder, index=False)
    save(exp_to_df(client._experiment), "ax-service.csv", folder)


if __name__ == "__main__":
    for write in (scikit_learn, mlflow_runs, ax_trials, ray_tune):
        with tempfile.TemporaryDirectory() as scratch:
            write(scratch)
