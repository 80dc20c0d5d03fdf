"""BayBE's `Campaign` with its defaults. It has no constraints on outcomes."""

from typing import Any

import pandas as pd
from baybe import Campaign, active_settings
from baybe.objectives import ParetoObjective
from baybe.parameters import (
    CategoricalParameter,
    NumericalContinuousParameter,
    NumericalDiscreteParameter,
)
from baybe.searchspace import SearchSpace
from baybe.targets import NumericalTarget

from benchmarks.search.problem import BATCH, Problem, Row, Search


def _parameter(name: str, allowed: Any) -> Any:
    if isinstance(allowed, tuple):
        return NumericalContinuousParameter(name, allowed)
    if isinstance(allowed[0], str):
        return CategoricalParameter(name, allowed)
    return NumericalDiscreteParameter(name, allowed)


def search(problem: Problem, first: list[Row], seed: int) -> Search:
    active_settings.random_seed = seed
    parameters = [_parameter(name, allowed) for name, allowed in problem.space.items()]
    targets = [NumericalTarget(name, minimize=sign > 0) for name, sign in problem.goals.items()]
    campaign = Campaign(
        SearchSpace.from_product(parameters)
        if problem.listed is None
        else SearchSpace.from_dataframe(problem.listed, parameters),
        ParetoObjective(targets) if len(targets) > 1 else targets[0].to_objective(),
    )
    rows = first
    while True:
        campaign.add_measurements(pd.DataFrame(rows))
        rows = yield campaign.recommend(BATCH).to_dict("records")
