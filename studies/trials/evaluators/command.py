"""Verify a configuration by running the operator's program."""

import json
import os
import re
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

from gapminer.compute.errors import GapMinerError, whole_number
from gapminer.studies.trials.evaluators.base import Attempt, Evaluator, Result
from gapminer.studies.trials.evaluators.calls import plain
from gapminer.studies.trials.evaluators.naming import under_every_name
from gapminer.studies.trials.evaluators.options import PathLike, absolute_path, time_limit
from gapminer.studies.trials.evaluators.printed import printed_outcomes
from gapminer.studies.trials.evaluators.processes import run_process


class Command(Evaluator):
    """Runs a program for each trial, never through a shell.

    The program gets the parameters as a JSON object on standard input, and in place of `{name}`
    in its arguments; `{trial}` is the trial's number. It prints the outcomes as a JSON object.
    `timeout` is in seconds, and `parallel` trials run at once.
    """

    def __init__(
        self,
        command: str | Sequence[str],
        *,
        timeout: float | None = None,
        parallel: int = 1,
        cwd: PathLike | None = None,
    ) -> None:
        self._program, *self._arguments = _words(command)
        self.timeout = time_limit(timeout)
        self.parallel = whole_number("parallel", parallel, 1)
        self.cwd = None if cwd is None else absolute_path("cwd", cwd)
        self.check([], [])

    @property
    def title(self) -> str:
        return f"command {Path(self._program).name}"

    def check(self, parameters: Sequence[str], outcomes: Sequence[str]) -> None:
        placeholder = _placeholder(["trial", *parameters])
        if placeholder.search(self._program) or re.fullmatch(r"\{.*\}", self._program):
            raise GapMinerError(
                f"The program {Path(self._program).name!r} cannot be a placeholder; "
                "name a fixed program and pass the value as its argument."
            )
        is_batch_file = sys.platform == "win32" and self._program.lower().endswith((".bat", ".cmd"))
        if is_batch_file and any(map(placeholder.search, self._arguments)):
            raise GapMinerError(
                "Windows passes a batch file's arguments through a shell; "
                "read the parameters from standard input instead of using placeholders."
            )

    def evaluate(self, attempt: Attempt) -> Result:
        parameters = {name: plain(value) for name, value in under_every_name(attempt).items()}
        values = {**parameters, "trial": attempt.trial}
        placeholder = _placeholder(list(values))
        arguments = [
            placeholder.sub(lambda match: _as_argument(values[match[1]]), argument)
            for argument in self._arguments
        ]
        stdin = f"{json.dumps(parameters)}\n".encode()
        finished = run_process([self._program, *arguments], stdin, attempt, self.timeout, self.cwd)
        if finished.problem:
            return Result(failure=f"The command {finished.problem}.", log=finished.log)
        outcomes = printed_outcomes(finished.stdout, attempt.outcomes)
        if outcomes is None:
            example = json.dumps(dict.fromkeys(attempt.outcomes[:3], 1.5), ensure_ascii=False)
            failure = (
                "The command printed no valid JSON object of outcomes; "
                f"end its standard output with one such as {example}."
            )
            return Result(failure=failure, log=finished.log)
        return Result(outcomes, log=finished.log)


def _words(command: object) -> list[str]:
    if isinstance(command, str):
        words = _split(command)
    elif isinstance(command, Sequence) and all(isinstance(w, str | os.PathLike) for w in command):
        words = [os.fspath(word) for word in command]
    else:
        raise GapMinerError("A command must be a string or a list of strings; quote any numbers.")
    if not words or not words[0]:
        raise GapMinerError("The command is empty; name a program, as in 'python rig.py'.")
    return words


def _split(command: str) -> list[str]:
    try:
        # On Windows a backslash separates folders.
        return shlex.split(command.replace("\\", "\\\\") if sys.platform == "win32" else command)
    except ValueError as error:
        raise GapMinerError(
            f"The command cannot be split into arguments ({str(error).lower()}); mend its quoting."
        ) from None


def _placeholder(names: Sequence[str]) -> re.Pattern[str]:
    return re.compile(r"\{(" + "|".join(map(re.escape, names)) + r")\}")


def _as_argument(value: object) -> str:
    if value is None:
        return ""
    return value if isinstance(value, str) else json.dumps(value)
