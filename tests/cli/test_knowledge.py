"""Descriptors, earlier studies and noise on the command line."""

import json

import gapminer
from tests.studies.knowledge.samples import reactions, solvents


def test_all_three_are_given_shown_and_taken_away(cli):
    reactions().to_csv("rows.csv", index=False)
    solvents().assign(maker="Acme").to_csv("solvents.csv", index=False)
    cli("create old rows.csv --maximize gain")
    flags = "--descriptors solvent=solvents.csv --learn-from old --noise gain=0.5"
    made = cli(f"create new rows.csv --maximize gain {flags}")
    assert "20 levels of solvent, 10 of them untried, described by 2 numbers each" in made.out
    assert "old (20 rows) on gain: not judged yet" in made.out
    assert "gain scatters by 0.5" in made.out
    assert "text or dates: 'maker'" in made.err
    assert json.loads(cli("trust new --json").out)["sources"][0]["trust"] > 0.9
    assert "Earlier:     old (20 rows) on gain: agrees with your results" in cli("status new").out
    assert "and its descriptors beside it" in cli("settings new -o new.toml").err
    cli("configure new --descriptors solvent= --learn-from '' --noise gain=")
    settings = gapminer.open_study("new").settings
    assert (settings.attached, settings.noise) == ([], {})
