"""Records keep the names that their columns had when they were written, and are read in today's.

So renaming a column writes the settings alone. In return, a former name can never be another
column's.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from gapminer.compute.surrogate.classes import chance_of
from gapminer.studies.storage.records import Header, Trial

T = TypeVar("T")


def present_names(former: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """By former name."""
    return {old: name for name, names in former.items() for old in names if old != name}


def renames_in(header: Header) -> dict[str, str]:
    return present_names(header.settings.get("former_names", {}))


def with_keys(values: Mapping[str, T], renames: Mapping[str, str]) -> dict[str, T]:
    return {renames.get(name, name): value for name, value in values.items()}


def renamed_trial(trial: Trial, renames: Mapping[str, str]) -> Trial:
    if not renames:
        return trial
    details: dict[str, Any] = dict(trial.details)
    if "differs" in details:
        details["differs"] = [[renames.get(n, n), *move] for n, *move in details["differs"]]
    if "estimate" in details:
        name, *rest = details["estimate"]
        details["estimate"] = [renames.get(name, name), *rest]
    predicted = {_output(key, renames, trial): pair for key, pair in trial.predicted.items()}
    cells = with_keys(trial.cells, renames)
    return replace(trial, cells=cells, predicted=predicted, details=details)


def _output(key: str, renames: Mapping[str, str], trial: Trial) -> str:
    """A prediction is of a column, or of one of its levels."""
    if key in renames or key in trial.cells:
        return renames.get(key, key)
    for old, name in renames.items():
        if key.startswith(start := chance_of(old, "")):
            return chance_of(name, key.removeprefix(start))
    return key
