"""Call the operator's function and read its answer, in whichever process this is.

Every isolated attempt imports this module afresh, so it imports neither numpy nor pandas.
"""

import contextlib
import dataclasses
import functools
import importlib
import importlib.util
import json
import numbers
import os
import pickle
import sys
import threading
import traceback
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from types import ModuleType
from typing import Any

from gapminer.compute.progress import CancelledError
from gapminer.studies.storage.records import Value
from gapminer.studies.trials.evaluators.base import Result
from gapminer.studies.trials.evaluators.capture import as_line, as_log
from gapminer.studies.trials.evaluators.parameters import copy_of

UserFunction = Callable[[dict[str, Any]], Any]

_EXIT_SECONDS = 5.0
_importing = threading.RLock()


@dataclasses.dataclass(frozen=True)
class Reference:
    """A function that is imported only when it is called."""

    source: str | Path  # a module's name, or a file
    name: str

    def __call__(self, parameters: dict[str, Any]) -> Any:
        with _importing:
            load = _import_file if isinstance(self.source, Path) else importlib.import_module
            function: Any = functools.reduce(getattr, self.name.split("."), load(str(self.source)))
        return function(parameters)


def call(function: UserFunction, parameters: Mapping[str, Value], names: Sequence[str]) -> Result:
    try:
        return _as_result(function(copy_of(parameters)), names)
    except CancelledError:
        raise
    except (Exception, SystemExit) as error:
        kind, message = type(error).__name__, as_line(str(error))
        failure = f"{kind}: {message}" if message else kind
        return Result(failure=failure, log=as_log(traceback.format_exc()))


def answer_parent() -> None:
    """The work of an isolated process: a request on standard input, the result in a file."""
    pickled, parameters, names, answer = pickle.load(sys.stdin.buffer)
    result = call(lambda values: pickle.loads(pickled)(values), parameters, names)
    draft = Path(f"{answer}.draft")
    draft.write_text(json.dumps(dataclasses.asdict(result)), encoding="utf-8")
    draft.replace(answer)
    # Exit handlers get their turn, but a thread that the function left cannot hold up the exit.
    timer = threading.Timer(_EXIT_SECONDS, os._exit, [0])
    timer.daemon = True
    timer.start()


def plain(value: Any) -> Value:
    """A numpy or torch scalar as Python's own, and what is no scalar as its description."""
    with contextlib.suppress(AttributeError, TypeError, ValueError, RuntimeError):
        value = value.item()
    if value is None or isinstance(value, bool | int | float | str):
        return value
    return float(value) if isinstance(value, numbers.Real | Decimal) else as_line(repr(value), 80)


def _as_result(answer: Any, names: Sequence[str]) -> Result:
    if hasattr(answer, "items"):
        outcomes = {str(name): plain(value) for name, value in answer.items()}
        # A Series of one value need not be labelled.
        if list(outcomes) != ["0"] or len(names) != 1:
            return Result(outcomes)
    number = plain(answer)
    if len(names) == 1 and isinstance(number, int | float):
        return Result({names[0]: number})
    example = dict.fromkeys(names[:3], 1.5)
    return Result(
        failure=f"The function returned {as_line(repr(answer), 60)}; "
        f"return a dict of outcomes such as {example}."
    )


@functools.cache
def _import_file(file: str) -> ModuleType:
    path = Path(file)
    name = f"_gapminer_{path.stem}" if path.stem in sys.modules else path.stem
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec is not None
    assert spec.loader is not None
    # As when the file is run as a script, it can import its neighbours.
    if str(path.parent) not in sys.path:
        sys.path.insert(0, str(path.parent))
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
