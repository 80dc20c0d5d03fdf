"""A study from a space alone, and its settings as a file."""

from pathlib import Path

import gapminer


def test_a_space_alone_makes_a_study_whose_settings_read_back(cli):
    space = "--space x=8:9.8:0.1 --space n=1,2,4 --space k=007,12 --space hot=true,false"
    cli(f"create s {space} --space depth=5,None --maximize y --target pH=6:8")
    batch = gapminer.open_study("s").propose(6)
    assert [{*batch[name]} for name in ("n", "k", "depth")] == [{1, 2, 4}, {"007", "12"}, {5, None}]
    assert batch.hot.dtype == bool
    cli("settings s -o s.toml")
    cli("create t --settings s.toml")
    assert cli("settings t").out == Path("s.toml").read_text()
    assert gapminer.open_study("t").settings == gapminer.open_study("s").settings


def test_flags_overrule_the_file(cli):
    cli("create s --space x=0.0:1.0 --maximize y --seed 3 --budget 9")
    cli("settings s -o s.toml")
    cli("create t --settings s.toml --seed 4 --space x=0.0:2.0")
    made = gapminer.open_study("t")
    assert (made.settings.seed, made.settings.column("x").high) == (4, 2)
    cli("configure t --settings s.toml --budget ''")
    assert (made.settings.seed, made.settings.budget) == (3, None)


def test_nothing_at_all_is_refused(cli):
    assert "needs columns" in cli("create s", 1).err
    assert "Cannot read absent.toml" in cli("create s --settings absent.toml", 1).err


def test_zero_to_one_is_a_share_and_other_whole_ends_are_counts(cli):
    cli("create s --space x=0:1 --space n=1:4 --maximize y")
    settings = gapminer.open_study("s").settings
    assert [settings.column(name).kind for name in "xn"] == ["continuous", "integer"]
