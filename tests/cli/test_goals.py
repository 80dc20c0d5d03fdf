"""Values to hit, windows and weights on the command line."""

import json
from pathlib import Path


def test_targets_and_weights_are_given_shown_and_unset(cli):
    Path("paint.csv").write_text("a,drift,pH,haze\n1,-2,5,1\n2,0.5,7,3\n3,4,7.5,1\n4,0,9,1\n")
    made = cli("create p paint.csv --target drift=0 --target pH=6:8 --weight drift=2").out
    assert "target 0, weight 2" in made
    assert "all met by 2 rows" in cli("status p").out
    assert [row["id"] for row in json.loads(cli("status p --json").out)["front"]] == [2]
    cli("configure p --target haze=:2 --target pH= --weight drift=")
    status = json.loads(cli("status p --json").out)
    assert (status["objectives"], status["weights"]) == ({"drift": 0, "haze": [None, 2]}, {})
    assert [row["id"] for row in status["front"]] == [4]
    assert "is empty" in cli("configure p --target pH=8:6", 1).err
