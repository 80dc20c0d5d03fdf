"""The comparison of the paper's section VIII-C, on the cache simulator.

Usage: python -m benchmarks.paper

From the same 1,500 starts, random sampling stays put, a random walk takes 400 steps, and the
empty-space search takes as many. The model picks the best place on each path by throughput per
dollar; with 3,000 rows it also refines that place by gradient. The predicted front of the 1,500
places is then simulated, and the reward is its hypervolume as in benchmarks.search.
"""

from dataclasses import replace

import numpy as np
from scipy.stats import ttest_rel

from benchmarks.search.problems import Problem, cache_problem
from gapminer.compute.arrays import Array
from gapminer.compute.fronts import on_front
from gapminer.compute.gaps.search import PAPER_MOMENTUM, Walk, search
from gapminer.compute.surrogate.fitting import fit_outcome
from gapminer.compute.surrogate.model import OutcomeModel

AGENTS, REPEATS, ASCENT_STEPS, ASCENT_SIZE = 1500, 10, 20, 0.01
WALK = replace(Walk(), momentum=PAPER_MOMENTUM, every=40)


def _paths(rows: Array, rng: np.random.Generator) -> dict[str, Array]:
    starts = rng.random((AGENTS, rows.shape[1]))
    steps = rng.standard_normal((AGENTS, WALK.steps, rows.shape[1]))
    steps *= WALK.step_size / np.linalg.norm(steps, axis=2, keepdims=True)
    steps[:, 0] = 0
    walked = np.clip(starts[:, None] + steps.cumsum(axis=1)[:, :: WALK.every], 0, 1)
    gaps = search(rows, starts, WALK, paths=True)
    return {"empty space": gaps, "random sampling": starts[:, None], "random walk": walked}


def _reward(problem: Problem, models: list[OutcomeModel], paths: Array, ascend: bool) -> float:
    flat = paths.reshape(-1, paths.shape[2])
    speed, cost = (model.mean_and_std(flat)[0].reshape(AGENTS, -1) for model in models)
    places = paths[np.arange(AGENTS), (speed / cost).argmax(axis=1)]
    for _ in range(ASCENT_STEPS if ascend else 0):
        (speed, up), (cost, dearer) = (
            model.optimistic(places, np.zeros(AGENTS)) for model in models
        )
        way = up / speed[:, None] - dearer / cost[:, None]
        places = np.clip(
            places + ASCENT_SIZE * way / np.linalg.norm(way, axis=1, keepdims=True), 0, 1
        )
    speed, cost = (model.mean_and_std(places)[0] for model in models)
    front = places[on_front(np.column_stack([speed, -cost]))]
    return problem.score([problem.measured(problem.at(place)) for place in front])


def main() -> None:
    problem, rng = cache_problem(), np.random.default_rng(0)
    rows = rng.random((3000, len(problem.space)))
    results = [problem.measured(problem.at(row)) for row in rows]
    print(
        "| rows | empty space | random sampling | random walk | p, first two |\n" + "|---" * 5 + "|"
    )
    for count in (1000, 3000):
        outcomes = (np.array([row[name] for row in results[:count]]) for name in problem.goals)
        models = [model for y in outcomes if (model := fit_outcome(rows[:count], y, 0))]
        rewards = np.array(
            [
                [
                    _reward(problem, models, p, count > 1000)
                    for p in _paths(rows[:count], rng).values()
                ]
                for _ in range(REPEATS)
            ]
        ).T
        cells = [f"{each.mean():.3f} ± {each.std(ddof=1):.3f}" for each in rewards]
        chance = ttest_rel(rewards[0], rewards[1]).pvalue
        print(f"| {count:,} | {' | '.join(cells)} | {chance:.1g} |", flush=True)


if __name__ == "__main__":
    main()
