import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

import gapminer
from gapminer import GapMinerError

pytestmark = pytest.mark.usefixtures("no_model")


@pytest.fixture
def wine():
    return gapminer.create_example("wine")


def test_gaps_lie_in_the_dense_region_and_take_their_nearest_rows_class(wine):
    rows = wine.to_frame()
    gaps, names = wine.fill("cultivar", "cultivar 3", 30), wine.settings.names("parameter")
    members = rows.query("cultivar == 'cultivar 3'")[names]
    assert (gaps[names] >= members.quantile(0.08)).all(axis=None)
    assert (gaps[names] <= members.quantile(0.92)).all(axis=None)
    ranges = np.ptp(rows[names], axis=0)
    distances = cdist(gaps[names] / ranges, rows[names] / ranges)
    assert gaps["cultivar_estimate"].tolist() == rows.cultivar.iloc[distances.argmin(1)].tolist()
    assert distances.min() > 0.1
    assert "cultivar" not in gaps
    pd.testing.assert_frame_equal(wine.to_frame(), rows)


def test_a_gap_beside_another_class_says_so_and_its_result_is_the_measured_one():
    table = pd.DataFrame({"x": [0, 10, 4, 6], "phase": ["gel", "gel", "sol", "sol"]})
    study = gapminer.create_study("s", table, space={"x": (0, 10)}, outcomes="phase")
    with pytest.warns(gapminer.GapMinerWarning, match="Only 7 of 9"):
        gaps = study.fill("phase", "gel", 9)
    estimates = gaps.set_index("x")["phase_estimate"]
    assert estimates[[1, 9, 3, 5, 7]].tolist() == ["gel", "gel", "sol", "sol", "sol"]
    assert estimates.is_monotonic_increasing, "the class that was asked for comes first"
    study.record(gaps[:1].assign(phase="foam"))
    assert study.to_frame().phase.tolist() == [*table.phase, "foam"]
    with pytest.raises(gapminer.SpaceExhaustedError):
        study.fill("phase", "gel")
    with pytest.raises(GapMinerError, match="Only one configuration"):
        study.fill("phase", "foam")


@pytest.mark.parametrize(
    ("column", "level", "message"),
    [("alcohol", 1, "no label or outcome"), ("cultivar", "cultivar3", "'cultivar 3'")],
)
def test_a_class_that_is_not_there_is_refused(wine, column, level, message):
    with pytest.raises(GapMinerError, match=message):
        wine.fill(column, level)
