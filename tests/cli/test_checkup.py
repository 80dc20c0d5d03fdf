"""The checkup on the command line."""

import json

import pytest

from tests.studies.setup.test_checkup import FAULTS, bowl, create


def listed(cli, name):
    return json.loads(cli(f"check {name} --json").out)["findings"]


@pytest.mark.parametrize("fault", FAULTS)
def test_each_command_that_is_offered_settles_its_finding(cli, fault):
    table, settings, *_ = FAULTS[fault]
    names = {"loss": "it's $(a=b) [`", "x": "-x; 1", "pressure": "p=1"}
    for number in range(3):
        study = create(table, f"s{number}", **settings)
        study.configure(rename={old: new for old, new in names.items() if old in table})
        (finding,) = listed(cli, study.name)
        for answer in finding["answers"][number : number + 1]:
            assert answer["command"] in cli(f"check {study.name}").out
            cli(answer["command"].removeprefix("gapminer "))
            assert finding["kind"] not in [each["kind"] for each in listed(cli, study.name)]


def test_create_asks_and_propose_reminds_until_it_is_answered(cli):
    bowl().assign(loss=lambda t: t.loss.where(t.x < 0.7)).to_csv("bowl.csv", index=False)
    out = cli("create s bowl.csv --minimize loss").out
    assert "Varying x and y to minimize loss." in out
    assert "gapminer configure s --blank-rows failed" in out
    assert "gapminer configure s --blank-rows planned" in out
    (line,) = cli("propose s -n 1 --strategy random").err.splitlines()
    assert line.endswith("gapminer check s")
    cli("configure s --blank-rows failed")
    assert not cli("propose s -n 1 --strategy random").err
    assert "nothing that needs a look" in cli("check s").out
    assert f"{(bowl().x >= 0.7).sum()} failed" in cli("status s").out


@pytest.mark.parametrize("line", ["--home 'my studies' check s", "check s --home 'my studies'"])
def test_a_command_keeps_to_the_data_folder(cli, line):
    create(FAULTS["penalty"][0], home="my studies")
    assert "--exclude 5 --home 'my studies'" in cli(line).out
