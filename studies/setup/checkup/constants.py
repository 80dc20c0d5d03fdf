"""Settings that never varied, so that nothing is known of their effect."""

from collections.abc import Iterator

from gapminer.compute.space.axis import Axis
from gapminer.studies.setup.checkup.finding import (
    Answer,
    Finding,
    dismissal,
    joined,
    key_of,
    tied_columns,
)
from gapminer.studies.setup.guessing.names import name_evidence
from gapminer.studies.state.cells import plain
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.settings import Column

_LEAST_ROWS = 4


def constants(measured: Measured) -> Iterator[Finding]:
    """One finding for all, since a tracker logs dozens."""
    settings = measured.settings
    if len(measured.rows) < _LEAST_ROWS:
        return
    axes = {axis.name: axis for axis in measured.space.axes}
    keys = {
        column.name: key
        for column in settings.columns
        if _is_fixed(measured, column, axes.get(column.name))
        and (key := key_of(settings, "constant", [column.name])) not in settings.dismissed
    }
    if not (names := [*keys]):
        return
    if len(names) == 1:
        value = settings.shown(names[0], plain(measured.rows[names[0]].dropna().iloc[0]))
        fact, it = f"{names[0]!r} was always {value:.40}, so proposals leave it alone", "it"
    else:
        fact = f"{joined([*map(repr, names)])} never varied, so proposals leave them alone"
        it = "one"
    ignore = Answer(f"Ignore {'it' if len(names) == 1 else 'them'}", {"ignore": names})
    yield Finding(
        "constant",
        f"{fact}; to try other values, make {it} a parameter with a range.",
        tuple(names),
        (*[ignore] * tied_columns(measured).isdisjoint(names), dismissal("Noted", *keys.values())),
    )


def _is_fixed(measured: Measured, column: Column, axis: Axis | None) -> bool:
    if axis is not None:
        stated = (column.low, column.high, column.values) != (None, None, None)
        return axis.count == 1 and not stated and measured.rows[column.name].count() >= _LEAST_ROWS
    if (column.role, column.why) != ("label", "constant") or column.type == "time":
        return False
    # The same word in every row is mostly a project's or a person's name.
    evidence = name_evidence(column.name)
    if evidence > 0 or (evidence == 0 and column.type == "text"):
        return False
    cells = measured.rows[column.name].dropna()
    return len(cells) >= _LEAST_ROWS and bool((cells == cells.iloc[0]).all())
