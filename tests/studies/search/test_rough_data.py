"""Wild values and regions that fail, through the public names. benchmarks/rough.py has more."""

import numpy as np
import pandas as pd
import pytest

import gapminer
from benchmarks.rough import EDGES, along_edge
from gapminer.compute.propose import strategies
from gapminer.compute.propose.stakes import BOLD, CAREFUL, SAFE, VENTURING, stakes_of
from gapminer.studies.search.reasons import reason_line
from gapminer.studies.setup.checkup.findings import findings_of

SQUARE = {"x": (0.0, 1.0), "y": (0.0, 1.0)}


def away(table, x, y):
    return np.hypot(table["x"] - x, table["y"] - y)


def bowl(table):
    return 1 + away(table, 0.7, 0.3) ** 2


def rows(loss=bowl):
    """The first lies at (0.15, 0.8), far from the bowl's best and from the others."""
    table = pd.DataFrame(np.random.default_rng(0).random((40, 2)), columns=[*SQUARE])
    table = table[away(table, 0.15, 0.8) > 0.2][:20].reset_index(drop=True)
    table.loc[0] = 0.15, 0.8
    return table.assign(loss=loss)


def create(table, **options):
    return gapminer.create_study("s", table, minimize="loss", space=SQUARE, **options)


def with_slip(factor, row=0):
    table = rows()
    table.loc[row, "loss"] *= factor
    return table


@pytest.mark.parametrize("factor", [10, 3.7])
def test_a_wild_value_at_the_best_place_does_not_drive_the_search_off(factor):
    study = create(table := with_slip(factor, row=rows()["loss"].idxmin()))
    assert away(study.propose(3), 0.7, 0.3).min() < 0.05
    assert study.trust().unseen["measured"].max() < 2
    assert study.to_frame()["loss"].tolist() == table["loss"].tolist()


def test_a_result_that_seems_too_good_costs_one_trial():
    study = create(with_slip(0.1))
    batch = study.propose(4)
    assert (away(batch, 0.15, 0.8) < 0.2).tolist() == [True, False, False, False]
    reason = reason_line(study.handle.snapshot().trials[0].details)
    assert reason.startswith("Checks row 1, whose result looks like a slipped")
    assert away(batch, 0.7, 0.3).min() < 0.05
    assert away(study.propose(1), 0.15, 0.8).min() > 0.2  # The check is waiting.
    study.record(batch[["trial"]].assign(loss=bowl(batch)))
    assert away(study.propose(2), 0.15, 0.8).min() > 0.2


def test_a_check_comes_from_the_list():
    listed = pd.DataFrame({"x": [0.2, 0.7, 0.4, 0.9], "y": [0.8, 0.3, 0.5, 0.9]})
    batch = create(with_slip(0.1), candidates=listed).propose(2)
    assert batch["x"].tolist() == [0.2, 0.7]


@pytest.mark.parametrize("depth", [0.7, 0.9], ids=["unlike a slip", "like a slip"])
def test_a_real_sharp_best_is_followed(depth):
    def well(table):
        return bowl(table) * (1 - depth * np.exp(-(away(table, 0.15, 0.8) ** 2) / 0.01))

    study = create(rows(well))
    batch = study.propose(3)
    study.record(batch[["trial"]].assign(loss=well(batch)))
    assert away(batch, 0.15, 0.8).min() < 0.2
    assert study.trust().unseen["measured"].min() < 0.5
    assert away(study.propose(3), 0.15, 0.8).min() < 0.2


@pytest.mark.parametrize(
    ("factor", "far", "moved"), [(0.3, 0.9, True), (0.3, 0.2, False), (0.6, 0.9, False)]
)
def test_one_pick_goes_beside_a_lone_best_that_the_batch_passes_by(factor, far, moved, monkeypatch):
    picks = np.array([[far, 0.8], [0.9, 0.1], [0.5, 0.1]])
    monkeypatch.setattr(strategies, "propose", lambda *_, **__: picks)
    batch = create(with_slip(factor)).propose(3)
    assert batch[["x", "y"]].to_numpy()[:2].tolist() == picks[:2].tolist()
    assert (away(batch, 0.15, 0.8).iloc[2] < 0.1) == moved


def test_a_lone_best_is_followed_only_as_the_rules_allow():
    study = create(with_slip(0.3), constraints=["x >= 0.3"])
    batch = study.propose(3, same=["y"])
    assert batch["x"].min() >= 0.3
    assert batch["y"].nunique() == 1


@pytest.mark.parametrize(("factor", "said"), [(10, "a typo for"), (2.5, "similar rows contradict")])
def test_the_checkup_names_a_wild_value_and_its_owner_can_vouch_for_it(factor, said):
    study = create(with_slip(factor))
    assert study.trust().unseen["measured"].max() < 2
    (finding,) = findings_of(study.handle.snapshot().measured)
    assert said in finding.message
    assert [*finding.rows] == [1]
    study.configure(**finding.answers[-1].changes)
    assert study.trust().unseen["measured"].max() > factor
    assert study.checkup().empty


@pytest.mark.parametrize("name", ["a wall, 2 settings", "a disc, 2"])
def test_an_edge_is_found_with_few_failures_and_no_batch_lost(name):
    failed, whole_batches, regret = along_edge(EDGES[name], seed=0)
    assert failed <= 0.25
    assert whole_batches == 0
    assert regret < 0.05


@pytest.mark.parametrize("allowed", [(0.0, 8.0), (0, 8), (0.0, 8.0, 0.5), [0, 1, 2, 3, 6, 7, 8]])
def test_a_whole_batch_never_leaps_beyond_what_was_measured(allowed):
    table = rows()[:12].assign(x=np.arange(12) % 4, loss=lambda t: 9 - t.x + 0.1 * t.y)
    study = gapminer.create_study("s", table, minimize="loss", space=SQUARE | {"x": allowed})
    proposed = study.propose(4)["x"]
    assert proposed.min() <= 3
    assert proposed.max() > 3


def test_boldness_is_paid_for_by_successes():
    assert [stakes_of(1, 20, failures) for failures in (0, 5)] == [{BOLD: 1}, {CAREFUL: 1}]
    assert stakes_of(5, 20, 0) == {BOLD: 2, VENTURING: 2, SAFE: 1}
    assert stakes_of(5, 20, 4) == {BOLD: 1, CAREFUL: 2, SAFE: 2}
    assert stakes_of(5, 20, 6) == {CAREFUL: 3, SAFE: 2}
