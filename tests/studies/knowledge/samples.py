"""Solvents whose polarity decides, and two studies of one hill."""

import numpy as np
import pandas as pd

import gapminer


def solvents(count=20):
    rng = np.random.default_rng(0)
    polarity = rng.permutation(np.linspace(0, 1, count))
    names = [f"Solvent {number}" for number in range(count)]
    return pd.DataFrame({"solvent": names, "polarity": polarity, "price": rng.random(count)})


def reactions(tried=10, count=20):
    """Only the first `tried` solvents occur."""
    table = solvents().iloc[np.arange(count) % tried].reset_index(drop=True)
    heat = np.random.default_rng(1).uniform(20, 80, count).round(1)
    gain = (50 * table.polarity + heat / 10).round(2)
    return pd.DataFrame({"solvent": table.solvent, "heat": heat, "gain": gain})


def described(name="new", **changes):
    changes = {"descriptors": {"solvent": solvents()}, "maximize": "gain"} | changes
    return gapminer.create_study(name, reactions(), **changes)


def height(rows):
    return 10 - 20 * (rows["a"] - 0.8) ** 2 - 10 * (rows["b"] - 0.25) ** 2


def hill(count, seed=0):
    points = np.random.default_rng(seed).random((count, 2)).round(3)
    return pd.DataFrame(points, columns=["a", "b"]).assign(height=height)


def last_year(name="old", table=None, **changes):
    table = hill(25, 1) if table is None else table
    return gapminer.create_study(name, table, **{"maximize": "height"} | changes)


def this_year(rows=0, name="new", **changes):
    stated = {"space": {"a": (0.0, 1.0), "b": (0.0, 1.0)}, "maximize": "height"}
    changes = stated | {"learn_from": ["old"]} | changes
    return gapminer.create_study(name, hill(rows) if rows else None, **changes)


def tables_of(study):
    return {path.name for path in study.handle.snapshot().folder.glob("*.parquet")}
