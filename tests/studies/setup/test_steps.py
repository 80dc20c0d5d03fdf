from itertools import product

import numpy as np
import optuna
import pandas as pd
import pytest

import gapminer
from gapminer.compute.errors import GapMinerError, SpaceExhaustedError
from gapminer.studies.views.data.column_edits import changes_for

ROWS = pd.DataFrame({"pH": [6, 6.3, 6.55, 6.8999999999999995, 7.2], "y": [1, 2, 3, 4, 2]})
UNTRIED = [6.1, 6.2, 6.4, 6.5, 6.6, 6.7, 6.8, 7.0, 7.1]


@pytest.fixture
def study(tmp_path):
    return gapminer.create_study(
        "s", ROWS, home=tmp_path, maximize="y", space={"pH": (6, 7.2, 0.1)}
    )


def test_just_the_untried_steps_are_proposed(study):
    assert sorted(study.propose(9)["pH"]) == UNTRIED
    with pytest.raises(SpaceExhaustedError, match="used up"):
        study.propose(1)


def test_a_list_from_arange_has_no_noise(study):
    study.configure(space={"pH": np.arange(6, 6.85, 0.1)})
    assert sorted(study.propose(7, "random")["pH"]) == UNTRIED[:7]
    assert study.settings.column("pH").step is None


def test_a_focus_narrows_the_grid(study):
    batch = study.propose(3, "random", focus={"ranges": {"pH": [6.33, 6.66]}})
    assert sorted(batch["pH"]) == [6.4, 6.5, 6.6]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"space": {"pH": (6, 7, 0)}}, "above zero"),
        ({"space": {"pH": (6, 7, 2)}}, "wider"),
        ({"space": {"pH": (6, 7, "fine")}}, "a number"),
        ({"space": {"pH": (6, 7, 0.1, 3)}}, "low, high, step"),
        ({"space": {"pH": (6, 7, 0.1)}, "kinds": {"pH": "log"}}, "kind or the step"),
        ({"constraints": "2 * pH == 12.5"}, "steps of 0.2"),
    ],
)
def test_a_contradiction_changes_nothing(study, changes, cause):
    before = study.settings
    with pytest.raises(GapMinerError, match=cause):
        study.configure(**changes)
    assert study.settings == before


def test_the_data_page_edits_the_step_beside_the_bounds(study):
    def edit(field, text):
        study.configure(**changes_for(study.settings, "pH", field, text))
        column = study.settings.column("pH")
        return column.kind, column.low, column.step

    assert edit("low", "5") == ("stepped", 5, 0.1)
    assert edit("step", "") == ("continuous", 5, None)
    assert edit("step", "2") == ("stepped", 5, 2)
    assert edit("step", "") == ("integer", 5, None)
    assert edit("step", "0.25") == ("stepped", 5, 0.25)
    assert edit("kind", "log") == ("log", 5, None)


def test_the_last_blends_of_a_large_grid_are_found_and_then_it_is_used_up(tmp_path):
    names = list("abcdefg")
    pairs = {
        tuple(((at == i) * k + (at == j) * (10 - k)) / 10 for at in range(7))
        for i, j, k in product(range(7), range(7), range(11))
    }
    blends = pd.DataFrame(sorted(pairs), columns=names).sample(frac=1, random_state=0)
    study = gapminer.create_study(
        "blends",
        blends[2:].assign(y=blends["a"][2:]),
        home=tmp_path,
        maximize="y",
        space=dict.fromkeys(names, (0, 1, 0.1)),
        constraints=["+".join(names) + " == 1", f"count({' > 0, '.join(names)} > 0) <= 2"],
    )
    batch = study.propose(2, "random")[names]
    assert sorted(batch.to_numpy().tolist()) == sorted(blends[:2].to_numpy().tolist())
    with pytest.raises(SpaceExhaustedError, match="used up"):
        study.propose(1, "random")


def test_optunas_steps_hold_where_they_are_too_many_to_list(tmp_path):
    tuned = optuna.create_study(sampler=optuna.samplers.RandomSampler(0))
    tuned.optimize(lambda trial: trial.suggest_int("size", 0, 10**7, step=8), n_trials=5)
    study = gapminer.from_optuna(tuned, "tuned", home=tmp_path)
    assert not (study.propose(5, "random")["size"] % 8).any()
