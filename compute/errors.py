"""Errors that are the user's to mend, and help in wording them."""

import difflib
import numbers
import re
from collections.abc import Collection, Iterable
from itertools import islice

_LONGEST_COMPARED = 100
_SHORTEST_PART = 3


class GapMinerError(Exception):
    """A mistake in what the user gave. The message holds the cause and the remedy."""


class SpaceExhaustedError(GapMinerError):
    """No allowed configuration is left to try."""


class GapMinerWarning(UserWarning):
    """The work was done, but not quite as asked."""


def listing(items: Iterable[object], most: int = 8) -> str:
    """The first few items, quoted where they are text."""
    given = items if isinstance(items, Collection) else list(items)
    shown = [
        repr(str(item)) if isinstance(item, str) else str(item) for item in islice(given, most)
    ]
    return ", ".join(shown) + (f" and {len(given) - most:,} more" if len(given) > most else "")


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def numbered(noun: str, ids: Collection[int]) -> str:
    return f"{noun}{'' if len(ids) == 1 else 's'} {listing(ids)}"


def nearest(name: object, known: Iterable[str]) -> str | None:
    """The one that is spelled most like `name`, starts like it, or has it among its words."""
    by_folded = {option.casefold(): option for option in known}
    folded = str(name).casefold()
    # Comparing two texts takes the product of their lengths, or longer.
    if len(folded) > _LONGEST_COMPARED:
        return by_folded.get(folded)
    if close := difflib.get_close_matches(folded, by_folded, n=1, cutoff=0.7):
        return by_folded[close[0]]
    if len(folded) < _SHORTEST_PART:
        return None
    shortest_first = sorted(by_folded, key=len)
    starts = {option[: len(folded)]: option for option in reversed(shortest_first)}
    close = [starts[each] for each in difflib.get_close_matches(folded, starts, n=1, cutoff=0.75)]
    inside = re.compile(rf"(?<![^\W_]){re.escape(folded)}(?![^\W_])")
    return next(
        (by_folded[each] for each in (*close, *filter(inside.search, shortest_first))), None
    )


def unknown(what: str, name: object, known: Iterable[str]) -> GapMinerError:
    """The error for a name that is not among `known`, with the likeliest remedy."""
    by_folded = {option.casefold(): option for option in known}
    if (close := nearest(name, by_folded.values())) is not None:
        remedy = f"did you mean {close!r}?"
    elif by_folded:
        remedy = f"choose from {listing(by_folded.values(), 15)}."
    else:
        remedy = "create one first."
    return GapMinerError(f"There is no {what} {name!r}; {remedy}")


def whole_number(name: str, value: object, least: int) -> int:
    """`value` as an int, refused unless it is a whole number of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise GapMinerError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(value)
