import pytest

import gapminer
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage import schema
from gapminer.studies.storage.home import Home
from gapminer.studies.team.accounts import Account
from gapminer.studies.views.home.listing import study_lines
from tests.studies.samples import cache_study, evaluate, runs


@pytest.mark.usefixtures("setup", "no_model")
def test_the_list_counts_without_loading_a_study(monkeypatch):
    gapminer.create_study("empty", space={"x": (0.0, 1.0)}, maximize="y")
    study = cache_study()
    study.run(evaluate, 3, strategy="random")
    study.append(runs(2, seed=1))
    study.exclude([1, 13])
    proposed = study.propose(4, "random")["trial"].tolist()
    study.reject(proposed[0])
    assert len(study.to_frame()) == 15
    monkeypatch.delattr(Snapshot, "of")

    def counts():
        lines = study_lines(Home(), Account("kim", "viewer"))
        return [(each.name, each.rows, each.verified, each.waiting) for each in lines]

    assert counts() == [("cache", 15, 3, 3), ("empty", 0, 0, 0)]
    with Home().database.writing() as connection:
        unfinished = {"first_id": proposed[2], "last_id": proposed[3], "seen_at": 0}
        connection.execute(schema.staged.insert().values(study=study.handle.uid, **unfinished))
    assert counts()[0] == ("cache", 15, 3, 1)
