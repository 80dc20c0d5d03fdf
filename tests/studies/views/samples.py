"""A study small enough to work out by eye."""

import numpy as np
import pandas as pd

import gapminer
from gapminer.studies.state.focus import Focus
from gapminer.studies.views.discover.settings import DiscoverView
from gapminer.studies.views.discover.state import DiscoverState

LADDER = pd.DataFrame(
    [
        (0.0, 1e-4, "a", 0.0, 1.0, 5.0),
        (1.0, 1e-3, "b", 10.0, 4.0, 4.0),
        (2.0, 1e-2, "c", 20.0, 2.0, 3.0),
        (3.0, 1e-1, "a", 30.0, 6.0, 0.0),
        (4.0, 1.0, "b", 40.0, 5.0, 6.0),
        (5.0, 1e-4, None, 50.0, 10.0, 7.0),
        (6.0, None, "c", 80.0, 8.0, 8.0),
        (8.0, 1e-2, "a", None, 3.0, 9.0),
    ],
    columns=["size", "rate", "mode", "speed", "cost", "heat"],
    index=range(1, 9),  # as the study numbers them
)
FRONT = [7, 5, 3, 1]


def ladder_study(table=LADDER, **changes):
    settings = {
        "goals": {"speed": "maximize", "cost": "minimize"},
        "outcomes": ["speed", "cost", "heat"],
        "kinds": {"size": "continuous", "rate": "log"},
    }
    return gapminer.create_study("ladder", table, **(settings | changes))


def large_study(rows):
    x = np.random.default_rng(0).random((rows, 3))
    table = pd.DataFrame(x, columns=["a", "b", "c"]).assign(y=x.sum(axis=1))
    return gapminer.create_study("large", table, maximize="y")


def add(study, size=7.0, rate=0.5, mode="b"):
    return study.add({"size": size, "rate": rate, "mode": mode})


def state_of(study, focus=None, **view):
    return DiscoverState(study.handle.snapshot(), DiscoverView(**view), Focus.of(focus))


def ids(state, which):
    return state.measured.rows.index[which].tolist()
