"""Verify a configuration by calling a Python function."""

import json
import pickle
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import cloudpickle

from gapminer.compute.errors import GapMinerError, whole_number
from gapminer.compute.progress import CancelledError
from gapminer.studies.trials.evaluators.base import Attempt, Evaluator, Result
from gapminer.studies.trials.evaluators.calls import Reference, UserFunction, call
from gapminer.studies.trials.evaluators.capture import as_line, as_log
from gapminer.studies.trials.evaluators.options import absolute_path, time_limit
from gapminer.studies.trials.evaluators.parameters import copy_of
from gapminer.studies.trials.evaluators.processes import run_process

# The search path comes first, because GapMiner itself may be found only through it.
_BOOTSTRAP = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from gapminer.studies.trials.evaluators.calls import answer_parent; answer_parent()"
)


class Function(Evaluator):
    """Calls a function with a dict of parameters; it returns a dict of outcomes.

    `function` is a callable, "package.module:name" or "path/file.py:name". When `isolated`, each
    trial gets a new Python process, which can be stopped and can crash without harm. That is the
    default for a string, and with a `timeout` in seconds. `parallel` trials run at once.
    """

    def __init__(
        self,
        function: UserFunction | str,
        *,
        timeout: float | None = None,
        parallel: int = 1,
        isolated: bool | None = None,
    ) -> None:
        self._function = function if callable(function) else _reference(function)
        self.timeout = time_limit(timeout)
        self.parallel = whole_number("parallel", parallel, 1)
        if isolated is None:
            isolated = timeout is not None or isinstance(function, str)
        if timeout is not None and not isolated:
            raise GapMinerError(
                "A function can be stopped only in a process of its own; "
                "leave out either timeout or isolated=False."
            )
        self.isolated = isolated

    @property
    def title(self) -> str:
        if isinstance(self._function, Reference):
            return f"function {self._function.name}"
        name = getattr(self._function, "__name__", type(self._function).__name__)
        return f"function {name.strip('<>')}"

    def check(self, parameters: Sequence[str], outcomes: Sequence[str]) -> None:
        source = self._function.source if isinstance(self._function, Reference) else None
        if isinstance(source, Path) and not source.is_file():
            raise GapMinerError(f"There is no file {source}; check the function's path.")
        if self.isolated:
            self._pickled()

    def evaluate(self, attempt: Attempt) -> Result:
        if attempt.cancelled.is_set():
            raise CancelledError
        if not self.isolated:
            return call(self._function, attempt.parameters, attempt.outcomes)
        with tempfile.TemporaryDirectory(prefix="gapminer-") as folder:
            return self._in_new_process(attempt, Path(folder, "result.json"))

    def _in_new_process(self, attempt: Attempt, answer: Path) -> Result:
        request = (
            self._pickled(),
            copy_of(attempt.parameters),
            list(attempt.outcomes),
            str(answer),
        )
        finished = run_process(
            [sys.executable, "-P", "-u", "-X", "faulthandler", "-c", _BOOTSTRAP],
            pickle.dumps(sys.path) + pickle.dumps(request),
            attempt,
            self.timeout,
        )
        if not answer.exists():
            problem = finished.problem or "exited before the function returned"
            return Result(failure=f"The function's process {problem}.", log=finished.log)
        result = Result(**json.loads(answer.read_text(encoding="utf-8")))
        return Result(result.outcomes, result.failure, as_log(finished.log + result.log))

    def _pickled(self) -> bytes:
        try:
            return cloudpickle.dumps(self._function)
        except Exception as error:
            raise GapMinerError(
                f"The {self.title} cannot be sent to another process ({as_line(str(error))}); "
                "create such objects inside it, or name it as 'file.py:name'."
            ) from error


def _reference(text: object) -> Reference:
    source, _, name = text.rpartition(":") if isinstance(text, str) else ("", "", "")
    if _is_dotted_name(name):
        if source.endswith(".py"):
            return Reference(absolute_path("function", source), name)
        if _is_dotted_name(source):
            return Reference(source, name)
    raise GapMinerError(
        f"{as_line(repr(text), 80)} does not name a function; "
        "write 'package.module:name' or 'path/file.py:name'."
    )


def _is_dotted_name(text: str) -> bool:
    return all(part.isidentifier() for part in text.split("."))
