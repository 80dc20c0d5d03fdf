"""Correcting, reopening, copying and deleting on the command line."""

import io

import gapminer


def test_a_value_is_corrected_and_a_trial_reopened(cli, study):
    old = study.to_frame().loc[3, "cost"]
    done = cli("correct cache 3 cost=65.37 policy= --reason typo")
    assert f"cost from {old} to 65.37, policy from lru to empty" in done.out
    assert "COLUMN=VALUE" in cli("correct cache 3 cost", 1).err
    assert {str(old), "65.37", "typo"} <= {*cli("history cache 3").out.split()}
    study.reject(study.add({"l1": 20, "l2": 70, "policy": "arc"}))
    assert cli("reopen cache 13").out == "Reopened 1 trial.\n"
    assert study.pending()["trial"].tolist() == [13]


def test_deleting_needs_the_name_or_yes(cli, study, monkeypatch):
    cli("copy cache one")
    cli("copy cache two --no-rows")
    assert [len(gapminer.open_study(name).to_frame()) for name in ("one", "two")] == [12, 0]
    for typed, status in (("", 1), ("two\n", 1), ("one\n", 0)):
        assert "one" in gapminer.list_studies()
        monkeypatch.setattr("sys.stdin", io.StringIO(typed))
        cli("delete one", status)
    study.rename("new")
    assert "now called 'new'" in cli("delete cache --yes", 1).err
    cli("delete two --yes")
    assert gapminer.list_studies() == ["new"]
