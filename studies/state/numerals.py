"""Values as people read them."""

import math
from datetime import UTC, datetime
from decimal import ROUND_HALF_UP, Context, Decimal

from gapminer.studies.storage.records import Value

_EXACT_WHOLES = 2**53  # A float holds every whole number below this.


def shown(value: Value, digits: int = 4, *, percent: bool = False) -> str:
    """Numbers to a few significant digits, but a whole number loses none. Halves round outward.

    It goes by the value alone, as its twin in assets/numerals.mjs must: a browser cannot tell an
    int from a float.
    """
    if value is None:
        return "missing"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return value
    if percent:
        return f"{shown(100 * value, digits)}%"
    if not math.isfinite(number := float(value)):
        return "missing" if math.isnan(number) else str(number)
    size = abs(number)
    kept = len(str(int(size))) if 10 ** (digits - 1) <= size < 1e9 else digits
    rounded = float(Context(kept, ROUND_HALF_UP).create_decimal_from_float(number))
    if rounded != number and number.is_integer() and size < _EXACT_WHOLES:
        return f"{int(number):,}"
    shortest = Decimal(repr(rounded)).normalize()
    if size >= 1e9 or 0 < abs(rounded) < 1e-4:
        return f"{shortest:e}".replace("e+", "e")
    return f"{int(rounded):,}" if rounded.is_integer() else f"{shortest:f}"


def distinct_labels(values: list[float], *, percent: bool = False) -> list[str]:
    """With three digits, or as many more as it takes to tell the values apart."""
    for digits in range(3, 17):
        labels = [shown(value, digits, percent=percent) for value in values]
        if len(set(labels)) == len(set(values)):
            break
    return labels


def moment(seconds: float) -> str:
    """In UTC, since a team's readers may be anywhere."""
    return f"{datetime.fromtimestamp(seconds, UTC):%Y-%m-%d %H:%M} UTC"
