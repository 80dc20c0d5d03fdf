"""The sentence that the page opens with."""

from gapminer.compute.errors import counted
from gapminer.studies.state.cells import plain
from gapminer.studies.views.discover.state import DiscoverState


def best_value(state: DiscoverState) -> str | None:
    """Of a study with one goal."""
    measured, goals = state.measured, list(state.settings.objectives)
    if len(goals) != 1 or not len(measured.front):
        return None
    return state.settings.shown(goals[0], plain(measured.pooled[goals[0]].iloc[measured.front[0]]))


def _found(state: DiscoverState) -> str:
    measured, goals = state.measured, list(state.settings.objectives)
    rows, best = counted(len(measured.rows), "row"), len(measured.front)
    if not len(measured.rows):
        return "Nothing has been measured yet"
    if not goals:
        return f"With {rows} and no goal, proposals go where nobody has looked"
    if len(measured.scale.windows) == len(goals):
        inside = int(measured.on_spec.sum())
        verdict = f"{inside:,} are" if inside > 1 else ("none is", "one is")[inside]
        return f"Of {rows}, {verdict} inside every window"
    if not best:
        return f"Of {rows}, none has every result and meets the rules"
    if value := best_value(state):
        return f"Of {rows}, the best has {state.short_names(goals[0])} {value}"
    if best == 1:
        return f"Of {rows}, one is best on every goal"
    return f"Of {rows}, {best:,} are the best trade-offs between the goals"


def opening(state: DiscoverState) -> str:
    if not state.measured.space.axes:
        return "Nothing is varied yet; choose the settings on the Data page."
    count = len(state.proposals.trials)
    waiting = f" There {'is' if count == 1 else 'are'} {counted(count, 'proposal')} to run."
    return f"{_found(state)}.{waiting * bool(count)}"
