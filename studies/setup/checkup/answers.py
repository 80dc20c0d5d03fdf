"""The keywords of `configure` that answer findings."""

import math
import numbers
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, get_args

from gapminer.compute.errors import GapMinerError, listing
from gapminer.studies.setup.checkup.finding import KINDS
from gapminer.studies.state.failures import with_failures
from gapminer.studies.state.ids import Ids, id_list
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.settings import BlankRows, Settings


def with_answers(settings: Settings, changes: Mapping[str, Any]) -> Settings:
    update: dict[str, Any] = {}
    if "blank_rows" in changes:
        meaning, meanings = changes["blank_rows"] or None, get_args(BlankRows)
        if meaning is not None and meaning not in meanings:
            raise GapMinerError(f"blank_rows must be one of {listing(meanings)}, not {meaning!r}.")
        update["blank_rows"] = meaning
    if "dismiss" in changes:
        keys = [_checked_key(key) for key in changes["dismiss"] if key]
        update["dismissed"] = tuple(dict.fromkeys([*settings.dismissed, *keys])) if keys else ()
    given = changes.get("failure_values", {})
    failures = {name: _failure_values(settings, name, each) for name, each in given.items()}
    return with_failures(settings.model_copy(update=update), failures)


def _checked_key(key: str) -> str:
    kind, _, subject = key.partition(":")
    if kind not in (*KINDS, "value") or not subject:
        raise GapMinerError(
            f"{key!r:.60} names no finding, so it cannot be dismissed; "
            "copy its key from 'gapminer check'."
        )
    return key


def _failure_values(settings: Settings, name: str, given: Any) -> list[float]:
    column = settings.column(name)
    values = [] if given is None else [*given] if isinstance(given, list | tuple) else [given]
    if values and (column.role, column.type) != ("outcome", "number"):
        raise GapMinerError(
            f"{name!r} is no outcome with numbers, so none of its values can mean a failure; "
            "name an outcome, or exclude the rows."
        )
    for value in values:
        if (
            isinstance(value, bool)
            or not isinstance(value, numbers.Real)
            or not math.isfinite(value)
        ):
            raise GapMinerError(
                f"A failure value of {name!r} must be a finite number, not {value!r}."
            )
    return sorted({float(value) for value in values})


def with_excluded(measured: Measured, ids: Ids, excluded: bool = True) -> Measured:
    if not (wanted := id_list(ids)):
        return measured
    chosen = measured.table.index.isin(wanted)
    if chosen.sum() < len(wanted):
        strangers = sorted(set(wanted) - set(measured.table.index[chosen]))
        raise GapMinerError(
            f"No measured row has the id {listing(strangers)}; use ids from the study's table."
        )
    before = measured.excluded
    return replace(measured, excluded=before | chosen if excluded else before & ~chosen)
