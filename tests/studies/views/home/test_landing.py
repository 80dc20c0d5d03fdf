"""What a dropped file is taken to want, and where it opens."""

import numpy as np
import pandas as pd
import pytest

from gapminer import Home
from gapminer.studies.catalog import create_from_file
from gapminer.studies.setup.guessing.aims import direction_of
from gapminer.studies.views.home.landing import first_page

RNG = np.random.default_rng(0)
SETTINGS = pd.DataFrame(RNG.uniform(20, 80, (20, 2)).round(1), columns=["temperature", "pressure"])
ONE, OTHER = RNG.uniform(30, 60, (2, 20)).round(2)


@pytest.fixture
def dropped(tmp_path):
    def drop(results):
        SETTINGS.assign(**results).to_csv(tmp_path / "runs.csv", index=False)
        return create_from_file(Home(), tmp_path / "runs.csv", "runs.csv")

    return drop


@pytest.mark.parametrize(
    ("name", "direction"),
    [
        ("Tensile strength (MPa)", "maximize"),
        ("valLoss", "minimize"),
        ("p99_latency_ms", "minimize"),
        ("Performance-", "minimize"),
        ("Cost+", "maximize"),
        ("FID \N{DOWNWARDS ARROW}", "minimize"),
        ("Na+", None),
        ("pH", None),
        ("weight loss", None),
        ("neg_log_loss", None),
        ("yield stress", None),
        ("cost efficiency", None),
        ("drag reduction", None),
    ],
)
def test_a_direction_is_guessed_only_from_a_plain_name(name, direction):
    assert direction_of(name) == direction


@pytest.mark.parametrize(
    ("results", "goals"),
    [
        ({"yield": ONE, "cost": OTHER}, {"yield": "maximize", "cost": "minimize"}),
        ({"yield": ONE, "yield std": OTHER}, {"yield": "maximize"}),
        ({"train_loss": ONE, "val_loss": OTHER}, {"val_loss": "minimize"}),
        ({"yield": ONE, "viscosity": OTHER}, {}),
        ({"loss": -ONE}, {}),
    ],
)
def test_a_clean_file_opens_on_trials_with_all_its_goals_or_none(dropped, results, goals):
    study = dropped(results)
    assert study.settings.objectives == goals
    assert first_page(study.handle.snapshot()) == "trials"


def test_a_unit_leaves_no_doubt(dropped):
    assert first_page(dropped({"yield": [f"{v} g" for v in ONE]}).handle.snapshot()) == "trials"


@pytest.mark.parametrize("odd", [np.nan, 1e9, "about 40"])
def test_a_file_with_a_doubt_opens_where_it_is_asked(dropped, odd):
    study = dropped({"yield": [*ONE[:5], odd, *ONE[6:12], odd, *ONE[13:]]})
    assert first_page(study.handle.snapshot()) == "data"
