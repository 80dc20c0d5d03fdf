"""The other methods. Each is told the first rows, then yields batches and is sent their results."""

from typing import Any

import numpy as np
import optuna
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem as PymooProblem

from benchmarks.search.problem import BATCH, Problem, Row, Search


def at_random(problem: Problem, first: list[Row], seed: int) -> Search:
    rng = np.random.default_rng([seed, 1])
    while True:
        yield [problem.at(point) for point in rng.random((BATCH, len(problem.space)))]


def nsga2(problem: Problem, first: list[Row], seed: int) -> Search:
    """pymoo's, with the first rows as its population and a batch as each generation's offspring."""
    sizes = {"n_obj": len(problem.goals), "n_ieq_constr": len(problem.limits)}
    algorithm = NSGA2(len(first), sampling=problem.start(seed), n_offsprings=BATCH)
    algorithm.setup(PymooProblem(len(problem.space), xl=0.0, xu=1.0, **sizes), seed=seed)
    population, rows = algorithm.ask(), first
    while True:
        losses = [[row[name] * sign for name, sign in problem.goals.items()] for row in rows]
        limits = [[row[name] for name in problem.limits] for row in rows]
        population.set(F=np.array(losses), G=np.array(limits), H=np.empty((len(rows), 0)))
        algorithm.tell(infills=population)
        population = algorithm.ask()
        rows = yield [problem.at(point) for point in population.get("X")]


def _distribution(allowed: Any) -> optuna.distributions.BaseDistribution:
    if isinstance(allowed, tuple):
        return optuna.distributions.FloatDistribution(*allowed)
    if isinstance(allowed[0], str):
        return optuna.distributions.CategoricalDistribution(allowed)
    return optuna.distributions.IntDistribution(0, len(allowed) - 1)  # Ranks keep the order.


def _with_optuna(
    sampler: optuna.samplers.BaseSampler, problem: Problem, first: list[Row]
) -> Search:
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    space = {name: _distribution(allowed) for name, allowed in problem.space.items()}
    ranked = [n for n, d in space.items() if isinstance(d, optuna.distributions.IntDistribution)]
    study = optuna.create_study(directions=["minimize"] * len(problem.goals), sampler=sampler)
    for row in first:
        ranks = {name: problem.space[name].index(row[name]) for name in ranked}
        study.enqueue_trial({name: row[name] for name in space} | ranks)
    trials, rows = [study.ask(space) for _ in first], first
    while True:
        for trial, row in zip(trials, rows, strict=True):
            for name in problem.limits:
                trial.set_constraint(name, row[name])
            study.tell(trial, [row[name] * sign for name, sign in problem.goals.items()])
        trials = [study.ask(space) for _ in range(BATCH)]
        rows = yield [
            trial.params | {name: problem.space[name][trial.params[name]] for name in ranked}
            for trial in trials
        ]


def tpe(problem: Problem, first: list[Row], seed: int) -> Search:
    return _with_optuna(optuna.samplers.TPESampler(seed=seed, constant_liar=True), problem, first)


def gp_sampler(problem: Problem, first: list[Row], seed: int) -> Search:
    return _with_optuna(optuna.samplers.GPSampler(seed=seed), problem, first)
