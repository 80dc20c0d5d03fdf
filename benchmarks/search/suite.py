"""The sixteen problems on which GapMiner meets BayBE and Ax: 10 first rows, then 8 batches."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from benchmarks.search import functions
from benchmarks.search.problem import Problem, Row
from benchmarks.search.problems import from_table, problem, read

FIRST_ROWS, BATCHES = 10, 8
# Set aside before any tuning. Whoever changes a default must not look at these until the end.
HELD_OUT = ("rastrigin12", "noisy-michalewicz4", "oer-plate", "ss-e")


def from_function(function: functions.Function, among: int = 0, noise: float = 0.0) -> Problem:
    """`among` is the number of settings, if only a few of them are the function's."""
    size = len(function.optimum)
    names = [f"x{index}" for index in range(among or size)]
    active = np.random.default_rng(among).choice(names, size, replace=False) if among else names

    def evaluate(row: Row) -> Row:
        return {"loss": float(function.loss(np.array([row[name] for name in active])))}

    space = dict.fromkeys(names, (0.0, 1.0))
    return Problem(space, {"loss": 1}, evaluate, noise=noise, ideal=-function.least)


def _x264() -> Problem:
    """Two settings of three values each are stored as switches. Rejoined, the table is a grid."""
    table = read("X264.csv", "no_asm", "rc_lookahead", "ref")
    for name, values in {"rc_lookahead": (20, 40, 60), "ref": (1, 5, 9)}.items():
        table[name] = sum(value * table.pop(f"{name}_{value}") for value in values)
    return from_table(table, {"Performance-": 1})


ONE_OBJECTIVE: dict[str, Callable[[], Problem]] = {
    "hartmann6": lambda: from_function(functions.hartmann6()),
    "ackley5": lambda: from_function(functions.ackley(5)),
    "rastrigin12": lambda: from_function(functions.rastrigin(12)),
    # The noise is about a fifth of the standard deviation over random configurations.
    "noisy-bowl8": lambda: from_function(functions.bowl(8), noise=0.35),
    "noisy-michalewicz4": lambda: from_function(functions.michalewicz(4), noise=0.12),
    "branin-in-30": lambda: from_function(functions.branin(), among=30),
    "hartmann3-in-60": lambda: from_function(functions.hartmann3(), among=60),
    "amination": lambda: from_table(read("amination_c.csv"), {"yield": -1}),
    "x264": _x264,
    "oer-plate": lambda: from_table(read("oer_plate.csv"), {"overpotential": 1}),
}
# Each ideal is the hypervolume of the front that `python -m benchmarks.search.ideals` finds.
SEVERAL_OBJECTIVES: dict[str, Callable[[], Problem]] = {
    "zdt1": lambda: replace(problem("zdt1"), ideal=1.13),
    "dtlz2": lambda: replace(problem("dtlz2"), ideal=0.7879),
    "kursawe": lambda: replace(problem("kursawe"), ideal=1.0616),
    "welded-beam": lambda: replace(problem("welded-beam"), ideal=1.0117),
    "arylation": lambda: problem("arylation"),
    "ss-e": lambda: from_table(read("SS-E.csv"), {"Throughput+": -1, "Latency-": 1}),
}
SUITE = ONE_OBJECTIVE | SEVERAL_OBJECTIVES
TUNING = tuple(name for name in SUITE if name not in HELD_OUT)


@cache
def task(name: str) -> Problem:
    return replace(SUITE[name](), first_rows=FIRST_ROWS, batches=BATCHES)
