import numpy as np
import pandas as pd
import pytest

import gapminer
from gapminer import GapMinerError
from tests.studies.samples import filled, runs, statuses

pytestmark = pytest.mark.usefixtures("setup", "no_model")


@pytest.fixture
def batch(study):
    return filled(study.propose(3, "random"))


@pytest.fixture
def as_file(tmp_path):
    def write(table, name="results.csv"):
        table.to_csv(tmp_path / name, index=False)
        return tmp_path / name

    return write


def test_recording_twice_stores_once(study, batch):
    assert study.record(batch).measured == [13, 14, 15]
    again = study.record(batch)
    assert (again.measured, again.repeated) == ([], [13, 14, 15])
    assert study.to_frame().loc[13:, "cost"].tolist() == batch["cost"].tolist()
    assert list(study.to_frame()) == list(runs())


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("cost", "cheap", "must be a number"),
        ("trial", 99, "no trial 99"),
        ("trial", 2, "no trial 2"),
        ("trial", 13.5, "no trial number"),
        ("trial", 13, "Trial 13 already has"),
        ("l1", np.inf, "is infinite"),
    ],
)
def test_one_bad_row_records_nothing(study, batch, column, value, message):
    batch = batch.astype({column: object}).assign(note="new")
    batch.loc[2, column] = value
    with pytest.raises(GapMinerError, match=f"Row 3: .*{message}.*Nothing was recorded"):
        study.record(batch)
    assert statuses(study) == ["proposed"] * 3
    assert study.to_frame().shape == (12, 5)


def test_a_result_can_be_completed_but_never_overwritten(study, batch):
    study.record({"trial": 13, "cost": 7})
    study.record({"trial": 13, "throughput": 9})
    with pytest.raises(GapMinerError, match="already has 'cost' = 7, not 8"):
        study.record({"trial": 13, "cost": 8})
    assert study.to_frame().loc[13, ["throughput", "cost"]].tolist() == [9, 7]


def test_a_blank_row_waits_and_an_infinite_one_fails(study, batch):
    batch.loc[0, ["throughput", "cost"]] = np.nan
    batch.loc[1, "cost"] = np.inf
    recorded = study.record(batch)
    assert (recorded.blank, recorded.failed, recorded.measured) == (1, [14], [15])
    assert statuses(study) == ["proposed", "failed", "measured"]
    assert study.trials()["reason"][1] == "'cost' was infinite."


def test_rows_without_numbers_find_their_proposals_or_are_new(study, batch):
    rows = pd.concat([batch.drop(columns="trial")[::-1], runs(1, seed=5)])
    assert study.record(rows).measured == [15, 14, 13, 16]
    assert study.pending().empty


def test_one_value_in_a_dict_of_lists_stands_for_every_row(study):
    study.record({"l1": [1, 2], "l2": 3, "policy": "lru", "cost": [4, 5]})
    assert study.to_frame().loc[13:, ["l2", "cost"]].to_numpy().tolist() == [[3, 4], [3, 5]]


def test_a_missing_column_is_named(study):
    with pytest.raises(GapMinerError, match="no column 'l2'"):
        study.record(runs(1).drop(columns="l2"))
    with pytest.raises(GapMinerError, match="no outcome"):
        study.record(runs(1).drop(columns=["throughput", "cost"]))


def test_a_file_sent_twice_counts_once_and_keeps_its_own_repeats(study, as_file):
    rows = runs(2, seed=5).iloc[[0, 0, 1]]
    assert len(study.record(as_file(rows)).measured) == 3
    assert study.record(as_file(rows, "copy.csv")).repeated == [13, 14, 15]
    assert len(study.record(rows).measured) == 3


def test_a_file_that_has_grown_adds_only_its_new_rows(study, as_file):
    rows = runs(3, seed=5)
    study.record(as_file(rows[:2]))
    recorded = study.record(as_file(pd.concat([rows[:1].assign(cost=1.0), rows])))
    assert (recorded.repeated, recorded.measured) == ([13, 14], [15, 16])


def test_a_log_that_began_the_study_adds_only_its_new_rows(as_file):
    rows = runs(7)
    study = gapminer.create_study("s", as_file(rows[:5]), minimize="cost")
    assert study.record(as_file(rows[:6])).measured == [6]
    recorded = study.record(as_file(rows.iloc[[*range(7), 0]]))
    assert (sorted(recorded.repeated), recorded.measured) == ([1, 2, 3, 4, 5, 6], [7, 8])


def test_an_export_of_the_trials_can_be_filled_in(study, batch, as_file):
    study.record(batch[:1])
    recorded = study.record(as_file(filled(study.trials())))
    assert (recorded.repeated, recorded.measured) == ([13], [14, 15])
    assert list(study.to_frame()) == list(runs())


def test_the_parameters_that_were_really_used_are_kept(study, batch):
    assert study.record(batch[:1].assign(l1=99.0)).altered == [13]
    assert study.to_frame().loc[13, "l1"] == 99


def test_an_empty_row_is_no_measurement_even_without_outcomes():
    study = gapminer.create_study("s", runs()[["l1", "l2"]])
    recorded = study.record({"l1": [1.0, None], "l2": [2.0, None]})
    assert (recorded.measured, recorded.blank) == ([13], 1)


def test_append_matches_names_keeps_new_columns_and_refuses_a_repeat(study, home):
    rows = runs(3, seed=5).rename(columns={"l1": "L1"}).assign(operator="kim")
    assert study.append(rows) == range(13, 16)
    assert study.to_frame().loc[13:, "l1"].tolist() == rows["L1"].tolist()
    assert study.settings.names("label") == ["operator"]
    assert study.status()["spent"] == 0
    for wrong, message in [
        (rows, "in the study already"),
        (rows.drop(columns="l2"), "no column 'l2'"),
        (rows.assign(cost="dear"), "must be a number"),
        (rows[:0], "no rows"),
    ]:
        with pytest.raises(GapMinerError, match=message):
            study.append(wrong)
    assert len(study.to_frame()) == 15
    assert len(list(home.glob("tables/*/*"))) == 2


def test_excluding_is_reversible(study):
    front, volume = study.front(), study.hypervolume()
    study.exclude(front.index)
    assert not set(front.index) & {*study.front().index, *study.to_frame().index}
    assert len(study.to_frame(excluded=True)) == 12
    study.include(front.index)
    assert study.front().equals(front)
    assert study.hypervolume() == volume
    for wrong in (99, "1", 1.5, [1, True]):
        with pytest.raises(GapMinerError, match="id"):
            study.exclude(wrong)


def test_ids_are_never_reused(study, batch):
    study.reject(15)
    assert study.append(runs(2, seed=5)) == range(16, 18)
    study.exclude(17)
    assert study.propose(1, "random")["trial"].tolist() == [18]


def test_a_measured_trial_cannot_be_rejected(study, batch):
    study.record(batch[:1])
    with pytest.raises(GapMinerError, match="exclude its row instead"):
        study.reject([14, 13])
    assert statuses(study) == ["measured", "proposed", "proposed"]


def test_changing_a_returned_table_does_not_change_the_study(study):
    for table in (study.to_frame(), study.front()):
        table.loc[:, "cost"] = -1.0
    assert study.to_frame()["cost"].tolist() == runs()["cost"].tolist()
