"""Which columns of an earlier study are which of this one. They go by name, as it is now."""

from dataclasses import dataclass

from gapminer.compute.names import Names
from gapminer.studies.state.settings import EarlierStudy, Settings


@dataclass(frozen=True)
class Pair:
    theirs: str
    lean: int  # 1 if high there should be high here, -1 if low, and 0 if that is in doubt


def _matched(settings: Settings, ours: list[str], theirs: list[str]) -> dict[str, str]:
    others = Names(ours, settings.aliases).among(theirs, strict=False)
    found = {name: header for header, name in others.items()} | {name: name for name in theirs}
    return {name: found[name] for name in ours if name in found}


def shared_parameters(settings: Settings, earlier: EarlierStudy) -> dict[str, str]:
    """Their name for each of ours. Numbers in another unit are another parameter."""
    shared = {}
    for ours, theirs in _matched(
        settings, settings.names("parameter"), [*earlier.parameters]
    ).items():
        column, type, unit = (
            settings.column(ours),
            earlier.parameters[theirs],
            earlier.units.get(theirs),
        )
        fits = column.type == type or (column.type, type) == ("text", "number")
        if fits and (not unit or column.unit in ("", unit)):
            shared[ours] = theirs
    return shared


def outcome_pairs(settings: Settings, earlier: EarlierStudy) -> dict[str, Pair]:
    """By our outcome: the one of the same name, or else their only objective for our only one.

    One name with opposite goals may be one quantity or its negative, so its lean is in doubt.
    """
    ours = [name for name in settings.names("outcome") if settings.column(name).type != "text"]
    signs, pairs = {name: goal.sign for name, goal in settings.goals.items()}, {}
    for name, theirs in _matched(settings, ours, [*earlier.outcomes]).items():
        pairs[name] = Pair(theirs, int(signs.get(name, 0) * earlier.outcomes[theirs] >= 0))
    if len(signs) == len(earlier.objectives) == 1:
        (name,), (theirs,) = signs, earlier.objectives
        if name in ours and name not in pairs and all(p.theirs != theirs for p in pairs.values()):
            pairs[name] = Pair(theirs, signs[name] * earlier.outcomes[theirs])
    return pairs
