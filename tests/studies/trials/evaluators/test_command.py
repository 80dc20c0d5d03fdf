import json
import sys

import numpy as np
import pytest

from gapminer import Command, GapMinerError
from gapminer.studies.trials.evaluators.base import Attempt
from gapminer.studies.trials.evaluators.printed import printed_outcomes


def run(code, *arguments, parameters=None, **options):
    command = Command(
        [sys.executable, "-S", "-c", f"import os, sys\n{code}", *arguments], **options
    )
    return command.evaluate(Attempt(7, parameters or {"x": 1}, ["y"]))


def test_parameters_arrive_on_standard_input():
    parameters = {"größe": 1.5, "n": np.int64(3), "on": True, "fs": "ext4", "gone": None}
    assert run("print(input())", parameters=parameters).outcomes == parameters


def test_placeholders_are_replaced_once_and_stay_single_arguments():
    text = "two words; $HOME `id` \\1 {n}"
    result = run(
        "import json; print(json.dumps(dict(y=sys.argv[1:])))",
        *["{a (b)}", "--n={n}/{trial}", "{on}", "{gone}", '{"k": {n}} {other} {'],
        parameters={"a (b)": text, "n": 3, "on": False, "gone": None},
    )
    assert result.outcomes["y"] == [text, "--n=3/7", "false", "", '{"k": 3} {other} {']


def test_a_string_is_split_but_meets_no_shell(tmp_path):
    result = Command("echo 'a  b' $HOME > out", cwd=tmp_path).evaluate(Attempt(1, {}, ["y"]))
    assert result.log == "a  b $HOME > out\n"


@pytest.mark.parametrize(
    ("stdout", "expected"),
    [
        ('{"y": 1}\n{"y": 2}\ndone {}\n', {"y": 2}),
        ('result: {"y": 2, "note": "} {"}', {"y": 2, "note": "} {"}),
        (json.dumps({"y": 2, "more": {"y": 3}}, indent=0), {"y": 2, "more": {"y": 3}}),
        ('{"cut off\n{"y": 2}', {"y": 2}),
        ('{"y": 1}\n{"y": nan}', None),
        ('{"more": {"y": 3}, ', None),
        ("warming up\r\n 1.5e3 \r\n\r\n", {"y": 1500}),
        ('{"step": 1}\n4', {"y": 4}),
        ('{"y": 1}\n4', {"y": 1}),
        ("4\ndone", None),
        ("", None),
        pytest.param('{"a":' * 50_000 + '\n{"y": 2}', {"y": 2}, id="deep"),
    ],
)
def test_outcomes_are_found_among_other_output(stdout, expected):
    assert printed_outcomes(stdout, ["y"]) == expected


def test_a_bare_number_does_not_serve_two_outcomes():
    assert printed_outcomes("4", ["y", "z"]) is None


@pytest.mark.parametrize(
    ("code", "reason"),
    [
        ("print(1); sys.exit('disk full')", "exit code 1: disk full."),
        ("os.kill(os.getpid(), 9)", "signal SIGKILL"),
        ("print(1, file=sys.stderr)", 'such as {"y": 1.5}'),
    ],
)
def test_a_failure_gives_its_reason(code, reason):
    assert reason in run(code).failure


def test_a_command_that_cannot_start_says_why(tmp_path):
    attempt = Attempt(1, {"x": "a\0b"}, ["y"])
    (tmp_path / "plain").write_text("")
    for command, reason in [
        (Command([tmp_path / "absent"]), "'absent' was not found"),
        (Command("./plain", cwd=tmp_path), "'plain' is not executable"),
        (Command("echo", cwd=tmp_path / "away"), "folder 'away' does not exist"),
        (Command("echo {x}"), "null byte"),
    ]:
        assert reason in command.evaluate(attempt).failure


def test_a_flood_of_output_keeps_its_head_and_tail():
    result = run(
        "for out in sys.stdout.buffer, sys.stderr.buffer:\n"
        "    out.write(b'first' + b'\\xff\\0noise' * 1_000_000 + b'last\\n')\n"
        "print(2)"
    )
    assert result.outcomes == {"y": 2}
    assert result.log.count("first") == result.log.count("last") == 2
    assert len(result.log) < 65_000
    assert "\0" not in result.log


def test_a_command_need_not_read_its_input():
    assert run("print(2)", parameters={"x": "x" * 1_000_000}).outcomes == {"y": 2}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"command": " "}, "empty"),
        ({"command": "rig 'open"}, "quoting"),
        ({"command": ["rig", 3]}, "list of strings"),
        ({"command": "{program} 1"}, "cannot be a placeholder"),
        ({"command": "rig", "timeout": 0}, "timeout must be"),
        ({"command": "rig", "timeout": "5"}, "timeout must be"),
        ({"command": "rig", "parallel": 0}, "parallel must be"),
    ],
)
def test_mistakes_are_refused_at_once(arguments, message):
    with pytest.raises(GapMinerError, match=message):
        Command(**arguments)


def test_a_parameter_cannot_choose_the_program():
    with pytest.raises(GapMinerError, match="cannot be a placeholder"):
        Command("./bench-{tool}").check(["tool"], ["y"])


def test_the_title_leaves_out_the_arguments():
    assert Command("/opt/rig --key=secret").title == "command rig"
