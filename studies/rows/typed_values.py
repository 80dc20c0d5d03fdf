"""A few values for one row, read as they would be in a table of results."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from gapminer.compute.errors import GapMinerError
from gapminer.studies.rows.importing import cells_for, read_for, widened
from gapminer.studies.rows.newcomers import require_fractions
from gapminer.studies.state.cells import cell, plain, rows_of
from gapminer.studies.state.nones import from_program
from gapminer.studies.state.settings import Settings, as_typed
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.records import Value
from gapminer.studies.tables.options import Options


def typed_values(snapshot: Snapshot, given: Mapping[str, Any]) -> tuple[Settings, dict[str, Value]]:
    """By exact name, with settings that have room for them, as a label's numbers may turn text."""
    settings, named = snapshot.settings, _named(snapshot.settings, given)
    filled = {n: v for n, v in named.items() if plain(v) is not None and str(v).strip()}
    read: dict[str, Value] = {}
    if filled:
        reading = read_for(snapshot, pd.DataFrame([filled]), None, Options()).reading
        require_fractions(snapshot, reading)
        table = cells_for(reading, settings).filter(items=[*filled])
        settings = widened(settings, table, {}, results=False)
        read = next(iter(rows_of(table)), {})
    typed = {}
    for name, value in named.items():
        column = settings.column(name)
        # The reader takes a stray word for a blank, but here a cell is emptied only on request.
        known = read.get(name)
        typed[name] = from_program(value, column) if known is None else cell(known, column)
        if typed[name] in (math.inf, -math.inf):
            raise GapMinerError(f"{name!r} cannot be infinite; give a number, or leave it empty.")
    return settings, typed


def _named(settings: Settings, given: Mapping[str, Any]) -> dict[str, Any]:
    if not isinstance(given, Mapping | pd.Series) or not len(given):
        raise GapMinerError(
            "A correction needs the right values by column; give a dict, as {'gloss': 65.37}."
        )
    named = as_typed(settings).keyed(dict(given))
    for name, value in named.items():
        if name in settings.derived:
            raise GapMinerError(
                f"{name!r} is worked out as {settings.derived[name]!r}; correct those columns."
            )
        settings.column(name)  # It refuses an unknown one.
        if pd.api.types.is_list_like(value):
            raise GapMinerError(f"A cell of {name!r} holds one value; give just that.")
    return named
