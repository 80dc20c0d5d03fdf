"""The known standard deviation of one measurement, for some outcomes."""

import math
from collections.abc import Mapping

from gapminer.compute.errors import GapMinerError
from gapminer.studies.state.cells import cell
from gapminer.studies.state.settings import Column, Settings


def with_noise(settings: Settings, given: Mapping[str, object]) -> Settings:
    """That of a column which is no outcome with numbers any more lapses."""
    outcomes = {c.name for c in settings.columns if (c.role, c.type) == ("outcome", "number")}
    noise = {name: value for name, value in settings.noise.items() if name in outcomes}
    for name, value in given.items():
        column = None if name in settings.derived else settings.column(name)
        if value is None:
            noise.pop(name, None)
        elif column is None or name not in outcomes:
            raise GapMinerError(
                f"{name!r} is no measured outcome with numbers, so it has no noise; "
                "name a column that you measure."
            )
        else:
            noise[name] = _deviation(column, value)
    return settings.model_copy(update={"noise": noise})


def _deviation(column: Column, given: object) -> float:
    try:
        value = cell(given, column)
    except GapMinerError:
        value = None
    if isinstance(given, bool) or not isinstance(value, int | float) or not 0 <= value < math.inf:
        raise GapMinerError(
            f"The noise of {column.name!r} cannot be {given!r:.40}; give the standard deviation "
            "of one measurement, as a number of zero or more in its own units."
        )
    return float(value)
