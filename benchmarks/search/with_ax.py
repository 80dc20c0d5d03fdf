"""Ax's `Client` with its defaults.

Ax takes no list of candidates, so on a list each proposal gives way to the nearest untried row.
"""

import logging
from typing import Any

import pandas as pd
from ax import ChoiceParameterConfig, Client, RangeParameterConfig
from ax.utils.common.logger import set_ax_logger_levels

from benchmarks.search.problem import BATCH, Problem, Row, Search


def _parameter(name: str, allowed: Any) -> Any:
    if isinstance(allowed, tuple):
        return RangeParameterConfig(name, allowed, "float")
    kind = type(allowed[0]).__name__
    return ChoiceParameterConfig(name, allowed, kind, is_ordered=kind != "str")


def _nearest_untried(listed: pd.DataFrame, wanted: Row, tried: list[Row]) -> Row:
    distances = (((listed - pd.Series(wanted)) / (listed.max() - listed.min())) ** 2).sum(axis=1)
    nearest_first = listed.loc[distances.sort_values(kind="stable").index].to_dict("records")
    return next(row for row in nearest_first if row not in tried)


def search(problem: Problem, first: list[Row], seed: int) -> Search:
    set_ax_logger_levels(logging.ERROR)
    # Ax parses its goals as formulas, in which a name like "yield" or "Latency-" cannot stand.
    alias = {name: f"metric{i}" for i, name in enumerate([*problem.goals, *problem.limits])}
    client = Client(random_seed=seed)
    client.configure_experiment([_parameter(*each) for each in problem.space.items()])
    client.configure_optimization(
        ", ".join("-" * (sign > 0) + alias[name] for name, sign in problem.goals.items()),
        [f"{alias[name]} <= 0" for name in problem.limits],
    )
    tried = [{name: row[name] for name in problem.space} for row in first]
    trials, rows = [client.attach_trial(parameters) for parameters in tried], first
    while True:
        for trial, row in zip(trials, rows, strict=True):
            client.complete_trial(trial, {alias[name]: float(row[name]) for name in alias})
        trials, proposed = [], client.get_next_trials(BATCH)
        for trial, parameters in proposed.items():
            if problem.listed is not None:
                client.mark_trial_failed(trial)  # An abandoned trial would count as pending.
                parameters = _nearest_untried(problem.listed, parameters, tried)
                trial = client.attach_trial(parameters)
            trials.append(trial)
            tried.append(parameters)
        rows = yield tried[-len(proposed) :]
