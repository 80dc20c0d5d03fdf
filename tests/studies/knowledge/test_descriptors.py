"""Numbers that describe a category's levels."""

import numpy as np
import pandas as pd
import pytest

import gapminer
from gapminer import GapMinerError, GapMinerWarning
from gapminer.studies.search.training import model_key
from tests.studies.knowledge.samples import described, reactions, solvents, tables_of

pytestmark = pytest.mark.filterwarnings("error::gapminer.GapMinerWarning")


def levels(study, name="solvent"):
    space = study.handle.snapshot().measured.space
    axis = space.axes[space.positions[name]]
    return {axis.value_of(code) for code in axis.allowed}


def test_untried_levels_are_ranked_and_the_best_is_proposed():
    study, untried = described(), solvents()[10:]
    expected = study.predict(untried[["solvent"]].assign(heat=50)).gain_predicted
    assert np.corrcoef(expected, untried.polarity)[0, 1] > 0.9
    assert solvents().solvent[solvents().polarity.idxmax()] in set(study.propose(4).solvent)
    study.configure(descriptors={"solvent": None})
    assert levels(study) == set(reactions().solvent)
    assert len(tables_of(study)) == 1


def test_hundreds_of_levels_with_many_descriptors():
    rng = np.random.default_rng(0)
    hidden = rng.random((300, 2))
    table = pd.DataFrame(hidden @ rng.normal(size=(2, 50)), [f"L{n}" for n in range(300)])
    rows = pd.DataFrame({"ligand": table.index[:25], "gain": hidden[:25, 0]})
    study = gapminer.create_study("s", rows, maximize="gain", descriptors={"ligand": table})
    expected = study.predict({"ligand": table.index[25:]}).gain_predicted
    assert np.corrcoef(expected, hidden[25:, 0])[0, 1] > 0.9
    assert study.trust().summary.model.item() == "Gaussian process"


def test_a_study_without_rows_takes_its_levels_from_the_table():
    study = gapminer.create_study(
        "s", space={"heat": (20, 80)}, maximize="gain", descriptors={"solvent": solvents()[:4]}
    )
    assert set(study.propose(4).solvent) == set(solvents().solvent[:4])
    study.configure(descriptors={"solvent": solvents()})
    assert len(levels(study)) == 20


def test_levels_are_matched_as_they_were_typed(tmp_path):
    rows = pd.DataFrame({"code": ["007", "x1", "NaCl"], "batch": [1, 2, 3], "y": [1.0, 2, 4]})
    (path := tmp_path / "codes.csv").write_text("Id;size\n007;1,5\nX1;2,5\nnacl;3\n010;4\n")
    numbers = pd.DataFrame({"batch": [1.0, 2, 3, 4], "age": [5, 1, 2, 9]})
    study = gapminer.create_study(
        "s", rows, maximize="y", descriptors={"CODE": path, "batch": numbers}
    )
    assert levels(study, "code") == {"007", "x1", "NaCl", "010"}
    assert levels(study, "batch") == {1, 2, 3, 4}


@pytest.mark.parametrize(
    ("table", "note"),
    [
        (solvents()[1:], "taken as average: 'Solvent 0'"),
        (solvents().assign(smiles="CCO"), "text or dates: 'smiles'"),
        (solvents().assign(one=1.0, none=np.nan), "same for every level: 'one', 'none'"),
        (solvents().assign(price=[np.nan, np.inf, *range(18)]), "average in 'price'"),
        (solvents().assign(polarity=1, price=2), "No column tells the levels apart"),
        (solvents().assign(solvent=[*solvents().solvent[:19], None]), "without a level.*: 1"),
    ],
)
def test_what_a_table_lacks_is_noted_and_the_model_bears_it(table, note):
    with pytest.warns(GapMinerWarning, match=note):
        study = described(descriptors={"solvent": table})
    assert study.status()["descriptors"]["solvent"]["notes"]
    assert np.isfinite(study.predict(reactions()[:3])).all(axis=None)


def test_stated_levels_are_not_widened(no_model):
    with pytest.warns(GapMinerWarning, match="not proposed: 'Solvent 2'"):
        study = described(space={"solvent": ["Solvent 0", "Solvent 1"]})
    assert levels(study) == {"Solvent 0", "Solvent 1"}


def test_a_wrong_table_is_refused_and_leaves_nothing(monkeypatch):
    study, table = described(), solvents()
    before = study.settings, tables_of(study)
    monkeypatch.setenv("GAPMINER_MAX_DESCRIPTORS", "5")
    for wrong, said in (
        (table, "must be a dict by column name, not a table"),
        ({"solvant": table}, "did you mean 'solvent'"),
        ({"gain": table}, "no category that you choose"),
        ({"heat": table}, "none of the levels of 'heat'"),
        ({"heat": reactions()[["heat", "gain"]][:3]}, "range of numbers"),
        ({"solvent": [1, 2]}, "cannot be a list"),
        ({"solvent": "absent.csv"}, "absent.csv"),
        ({"solvent": table[:0]}, "describe nothing"),
        ({"solvent": table[["solvent"]].assign(kind="ether")}, "no levels with numbers"),
        ({"solvent": table[["price", "polarity"]]}, "none of the levels of 'solvent'"),
        ({"solvent": pd.concat([table, table[:1].assign(price=9)])}, "'Solvent 0' twice"),
        ({"solvent": table.assign(**dict.fromkeys("abcd", 1))}, "limit of 5 descriptors"),
        ({"solvent": table[:12], "gain": table}, "no category that you choose"),
    ):
        with pytest.raises(GapMinerError, match=said):
            study.configure(descriptors=wrong)
    study.configure(descriptors={"solvent": pd.concat([table, table[:1]])})
    assert (study.settings, tables_of(study)) == before


def test_only_other_numbers_call_for_another_model():
    study = described()
    first = model_key(study.handle.snapshot())
    study.configure(rename={"solvent": "medium"})
    assert (model_key(study.handle.snapshot()), len(levels(study, "medium"))) == (first, 20)
    study.configure(labels="medium")
    assert study.status()["descriptors"] == {}
    study.configure(parameters="medium")
    assert model_key(study.handle.snapshot()) == first
    study.configure(descriptors={"medium": solvents().assign(price=range(20))})
    assert model_key(study.handle.snapshot()) != first
    assert len(tables_of(study)) == 2
