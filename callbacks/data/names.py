"""Picking a column's name, and changing it."""

from collections.abc import Mapping
from typing import Any

from dash import Dash

from gapminer.callbacks.actions import Reply, action_on
from gapminer.callbacks.context import Context
from gapminer.callbacks.needs import EDITOR, needs
from gapminer.compute.space.spelling import quoted
from gapminer.studies.setup import changing
from gapminer.studies.state.formulas import types_in
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.settings import Settings
from gapminer.studies.storage.journal import ConflictError


def column_names(handle: Handle, _: Mapping[str, Any]) -> dict[str, Any]:
    """Those that an expression can name, with the ones in use first."""
    settings = handle.recent_snapshot().settings
    roles: dict[str, str] = {name: settings.column(name).role for name in types_in(settings)}
    roles |= dict.fromkeys(settings.derived, "derived")
    names = sorted(roles, key=lambda name: roles[name] in ("label", "ignored"))
    return {"columns": [{"name": n, "quoted": quoted(n), "role": roles[n]} for n in names]}


def register(app: Dash, context: Context) -> None:
    @action_on(app)
    @needs(EDITOR)
    def rename_column(study: str, column: str, name: str) -> Reply:
        def changes(now: Settings) -> dict[str, Any]:
            if (present := now.present_names.get(column, column)) not in (column, name.strip()):
                raise ConflictError(
                    f"Someone has just renamed this column to {present!r}; "
                    "close this, and rename that if you still want to."
                )
            return {"rename": {column: name}}

        changing.configure(context.study(study), changes)
        return {"message": f"Renamed the column to {name.strip()}."}
