"""The evaluators that the operator has registered, which are all that a browser can choose."""

import os
import tomllib
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from gapminer.compute.errors import GapMinerError, listing, unknown
from gapminer.studies.trials.evaluators.base import Evaluator
from gapminer.studies.trials.evaluators.command import Command
from gapminer.studies.trials.evaluators.function import Function
from gapminer.studies.trials.evaluators.lookup import LookupTable
from gapminer.studies.trials.evaluators.options import absolute_path
from gapminer.studies.trials.evaluators.simulator import CacheSimulator

BUILT_IN = "cache-simulator"

_OPTIONS_BY_KIND = {
    "command": {"timeout", "parallel"},
    "function": {"timeout", "parallel"},
    "lookup": set(),
    "cache_trace": {"parallel"},
}


class _Entry(BaseModel):
    """One table of the file. Each description completes "... must be"."""

    model_config = ConfigDict(extra="forbid", strict=True)

    command: str | list[str] = Field("", description="a string or a list of strings")
    function: str = Field("", description="a string such as 'rig.py:measure'")
    lookup: str = Field("", min_length=1, description="a path in quotes")
    cache_trace: str = Field("", min_length=1, description="a path in quotes")
    timeout: float | None = Field(None, gt=0, description="a positive number of seconds")
    parallel: int = Field(1, ge=1, description="a whole number of at least 1")


def load_evaluators(path: Path | None) -> dict[str, Evaluator]:
    """The built-in simulator and the entries of a TOML file, by name.

    Nothing that an entry names is read, imported or run until the evaluator is used.
    """
    evaluators: dict[str, Evaluator] = {BUILT_IN: CacheSimulator()}
    if path is None:
        return evaluators
    path = absolute_path("The evaluators file", path)
    for name, table in _read(path).items():
        try:
            if name == BUILT_IN:
                raise GapMinerError("That name belongs to the built-in simulator; choose another.")
            evaluators[name] = _build(_validated(table), path.parent)
        except GapMinerError as error:
            cause = str(error)
            raise GapMinerError(
                f"In {path}, entry {name!r}: {cause[0].lower()}{cause[1:]}"
            ) from None
    return evaluators


def _read(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise GapMinerError(
            f"The evaluators file {path} cannot be read ({error.strerror}); check its path."
        ) from None
    except UnicodeDecodeError:
        raise GapMinerError(f"{path} is not UTF-8 text; save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise GapMinerError(f"{path} is not valid TOML: {error}; mend that line.") from None


def _validated(table: object) -> _Entry:
    if not isinstance(table, dict):
        raise GapMinerError("It is not a table; put settings under a heading such as [my-rig].")
    try:
        entry = _Entry.model_validate(table)
    except ValidationError as error:
        key = str(error.errors()[0]["loc"][0])
        if key not in _Entry.model_fields:
            raise unknown("setting", key, _Entry.model_fields) from None
        raise GapMinerError(f"{key} must be {_Entry.model_fields[key].description}.") from None
    kinds = [kind for kind in _OPTIONS_BY_KIND if kind in table]
    if len(kinds) != 1:
        cause = f"It has {' and '.join(kinds)}" if kinds else "It names nothing to run"
        raise GapMinerError(f"{cause}; give exactly one of {listing(_OPTIONS_BY_KIND)}.")
    if unused := sorted(table.keys() - {kinds[0]} - _OPTIONS_BY_KIND[kinds[0]]):
        raise GapMinerError(f"{unused[0]} has no effect with {kinds[0]}; remove it.")
    return entry


def _build(entry: _Entry, folder: Path) -> Evaluator:
    def located(path: str) -> Path:
        return folder / os.path.expanduser(path)  # noqa: PTH111 (Path's raises for "~draft")

    if entry.lookup:
        return LookupTable(located(entry.lookup))
    if entry.cache_trace:
        return CacheSimulator(located(entry.cache_trace), parallel=entry.parallel)
    if "command" in entry.model_fields_set:
        return Command(entry.command, timeout=entry.timeout, parallel=entry.parallel, cwd=folder)
    source, _, name = entry.function.rpartition(":")
    function = f"{located(source)}:{name}" if source.endswith(".py") else entry.function
    return Function(function, timeout=entry.timeout, parallel=entry.parallel)
