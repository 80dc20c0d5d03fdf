"""Problems whose levels have descriptors, and pairs of related problems."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from benchmarks.search import functions
from benchmarks.search.problem import Problem, Row
from benchmarks.search.problems import from_table, read

Described = tuple[Problem, dict[str, pd.DataFrame]]

# Atoms of carbon, hydrogen, nitrogen and oxygen, and the hydrogens that are bound to nitrogen.
_IONS = {
    "acetamidinium": (2, 7, 2, 0, 4),
    "ammonium": (0, 4, 1, 0, 4),
    "azetidinium": (3, 8, 1, 0, 2),
    "butylammonium": (4, 12, 1, 0, 3),
    "dimethylammonium": (2, 8, 1, 0, 2),
    "ethylammonium": (2, 8, 1, 0, 3),
    "formamidinium": (1, 5, 2, 0, 4),
    "guanidinium": (1, 6, 3, 0, 6),
    "hydrazinium": (0, 5, 2, 0, 5),
    "hydroxylammonium": (0, 4, 1, 1, 3),
    "imidazolium": (3, 5, 2, 0, 2),
    "isopropylammonium": (3, 10, 1, 0, 3),
    "methylammonium": (1, 6, 1, 0, 3),
    "propylammonium": (3, 10, 1, 0, 3),
    "tetramethylammonium": (4, 12, 1, 0, 0),
    "trimethylammonium": (3, 10, 1, 0, 1),
}


@cache
def perovskites() -> Described:
    """The organic ion is described by its formula alone."""
    ions = pd.DataFrame.from_dict(_IONS, "index", columns=["C", "H", "N", "O", "N-H"])
    ions["mass"] = ions[["C", "H", "N", "O"]] @ [12.011, 1.008, 14.007, 15.999]
    problem = from_table(read("perovskites.csv"), {"band_gap": 1})
    return problem, {"organic": ions.rename_axis("organic").reset_index()}


@cache
def barrel() -> Described:
    """Three real settings become one category of 200 designs, which they then describe."""
    table, parts = read("crossed_barrel.csv"), ["n", "theta", "r"]
    table = table.groupby([*parts, "t"], as_index=False).mean()
    order = np.random.default_rng(0).permutation(len(table))
    table.insert(0, "design", [f"D{order[group]}" for group in table.groupby(parts).ngroup()])
    problem = from_table(table.drop(columns=parts), {"toughness": -1})
    return problem, {"design": table[["design", *parts]].drop_duplicates()}


@cache
def solvents() -> Described:
    """Of six properties of 60 solvents two matter, and each solvent has a whim of its own."""
    rng = np.random.default_rng(0)
    names, properties = [f"S{index}" for index in range(60)], rng.random((60, 6))
    whims, bowl = rng.normal(0, 0.05, 60), functions.bowl(4)

    def loss(solvent: int, heat: float, time: float) -> float:
        return float(bowl.loss(np.array([*properties[solvent, :2], heat, time])) + whims[solvent])

    def evaluate(row: Row) -> Row:
        return {"loss": loss(names.index(row["solvent"]), row["heat"], row["time"])}

    grid = np.linspace(0, 1, 41)
    least = min(loss(index, a, b) for index in range(60) for a in grid for b in grid)
    space = {"solvent": names, "heat": (0.0, 1.0), "time": (0.0, 1.0)}
    table = pd.DataFrame(properties, pd.Index(names, name="solvent")).add_prefix("property ")
    return Problem(space, {"loss": 1}, evaluate, ideal=-least), {"solvent": table.reset_index()}


DESCRIBED: dict[str, Callable[[], Described]] = {
    "perovskites": perovskites,
    "barrel": barrel,
    "solvents": solvents,
}


@dataclass(frozen=True)
class Related:
    earlier: Problem
    new: Problem


@cache
def amination() -> Related:
    """The two share no level of one of their four parameters."""
    return Related(*(from_table(read(f"amination_{part}.csv"), {"yield": -1}) for part in "cd"))


@cache
def arylation() -> Related:
    """The earlier study kept to one other solvent, and so has no such parameter."""
    table = read("arylation_yield_and_cost.csv", "new_index", "cost")
    before = table["solvent"] == table["solvent"].iloc[0]
    parts = (table[before].drop(columns="solvent"), table[~before])
    return Related(*(from_table(part, {"yield": -1}) for part in parts))


@cache
def bowls() -> Related:
    """Five settings of six in common, other ranges, and a score to raise for a loss to lower."""
    bowl, names = functions.bowl(6), [f"x{index}" for index in range(6)]
    drift = np.array([0.08, -0.08, 0.08, -0.08, 0.08, 0.0])

    def score(row: Row) -> Row:
        point = np.array([*(row[name] for name in names[:5]), 0.5])
        return {"score": 900 - 40 * (bowl.loss(point - drift) + row["batch size"])}

    def loss(row: Row) -> Row:
        return {"loss": float(bowl.loss(np.array([row[name] for name in names])))}

    space = dict.fromkeys(names[:5], (-0.1, 0.9)) | {"batch size": (0.0, 1.0)}
    new = Problem(dict.fromkeys(names, (0.0, 1.0)), {"loss": 1}, loss, ideal=-bowl.least)
    return Related(Problem(space, {"score": -1}, score), new)


RELATED: dict[str, Callable[[], Related]] = {
    "amination": amination,
    "arylation": arylation,
    "bowls": bowls,
}
