"""A list to choose from, on the command line."""

import io

import pandas as pd

import gapminer
from tests.studies.search.test_candidates import catalogue


def test_a_study_is_made_from_a_list_which_can_be_removed(cli):
    (table := catalogue(15)).to_csv("list.csv", index=False)
    made = cli("create s --candidates list.csv --minimize loss").out
    assert "Proposals come from list.csv (15 rows): 15 left." in made
    assert f"{table.y.min():.4g} to {table.y.max():.4g}" in made
    sheet = pd.read_csv(io.StringIO(cli("propose s -n 4").out))
    assert len(sheet.merge(table, on=["sample", "resin"])) == 4
    assert "11 left to propose" in cli("status s").out
    cli("configure s --candidates ''")
    batch = gapminer.open_study("s").propose(20, "random")
    assert "sample" not in batch
    assert batch.x.between(table.x.min(), table.x.max()).all()
