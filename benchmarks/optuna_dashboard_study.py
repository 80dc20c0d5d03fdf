"""A table as an Optuna study in SQLite, served by optuna-dashboard."""

import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path

import optuna
import pandas as pd

from benchmarks.browsing import serving

_COPIES = {
    "trials": """INSERT INTO trials (trial_id, number, study_id, state, datetime_start,
        datetime_complete) SELECT ?1, ?1 - 1, study_id, state, datetime_start, datetime_complete
        FROM trials WHERE trial_id = 1""",
    "parameters": """INSERT INTO trial_params (trial_id, param_name, param_value, distribution_json)
        SELECT ?1, ?2, ?3, distribution_json FROM trial_params
        WHERE trial_id = 1 AND param_name = ?2""",
    "values": """INSERT INTO trial_values (trial_id, objective, value, value_type)
        VALUES (?, ?, ?, 'FINITE')""",
}


def store(file: Path, table: pd.DataFrame, goals: Mapping[str, str]) -> None:
    """Optuna adds the first row, and SQL the others in its image: Optuna would take minutes."""
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    settings = table.drop(columns=list(goals)).to_dict("records")
    results = table[list(goals)].to_numpy().tolist()
    ranges = dict.fromkeys(settings[0], optuna.distributions.FloatDistribution(0, 1))
    study = optuna.create_study(storage=f"sqlite:///{file}", directions=list(goals.values()))
    study.add_trial(
        optuna.create_trial(params=settings[0], distributions=ranges, values=results[0])
    )
    ids = range(2, len(table) + 1)
    rows = {
        "trials": [(id,) for id in ids],
        "parameters": [(id, *cell) for id in ids for cell in settings[id - 1].items()],
        "values": [(id, *cell) for id in ids for cell in enumerate(results[id - 1])],
    }
    with closing(sqlite3.connect(file)) as database, database:
        for part, statement in _COPIES.items():
            database.executemany(statement, rows[part])
    storage = optuna.storages.RDBStorage(f"sqlite:///{file}")
    last = storage.get_trial(len(table))
    assert (last.number, last.params, last.values) == (len(table) - 1, settings[-1], results[-1])


@contextmanager
def dashboard(file: Path) -> Iterator[str]:
    """The address of the study's page."""
    with serving("optuna-dashboard", f"sqlite:///{file}") as origin:
        # It works these out once, long after its page is drawn, which would slow the next opening.
        with closing(HTTPConnection(origin.removeprefix("http://"))) as connection:
            connection.request("GET", "/api/studies/1/param_importances")
            connection.getresponse().read()
        yield f"{origin}/dashboard/studies/1"
