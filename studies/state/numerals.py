"""Values as people read them."""

import math
from datetime import UTC, datetime
from decimal import ROUND_HALF_UP, Context, Decimal

from gapminer.studies.storage.records import Value

_EXACT_WHOLES = 2**53  # A float holds every whole number below this.
LIKELY_SPREADS = 2  # standard deviations on either side of the mean
LIKELY_RANGE_HELP = (
    "The likely range is where the model expects one new measurement to fall, about 19 times in "
    "20: its prediction minus and plus two standard deviations."
)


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


def likely_ends(mean: float, std: float) -> tuple[float, float]:
    """The ends of the likely range: the one way in which GapMiner shows an uncertainty."""
    return mean - LIKELY_SPREADS * std, mean + LIKELY_SPREADS * std


def likely_range(mean: float | None, std: float | None, *, percent: bool = False) -> str:
    """Such as "41.2 to 48.9". Both ends stop at the second digit of the range's width.

    A value that is known exactly stands alone, and no prediction gives "". The twin is
    `likelyRange` in assets/numerals.mjs.
    """
    if mean is None or not math.isfinite(mean):
        return ""
    scale, sign = (100, "%") if percent else (1, "")
    low, high = (scale * end for end in likely_ends(float(mean), float(std or 0)))
    size = max(abs(low), abs(high))
    if not 1e-9 * size < high - low < math.inf:
        return shown(mean, percent=percent)
    place = int(f"{high - low:.1e}".partition("e")[2]) - 1
    ends = [float(f"{math.floor(end / float(f'1e{place}') + 0.5)}e{place}") for end in (low, high)]
    plain = 1e-4 <= size < 1e9
    texts = [f"{end:,.{max(0, -place)}f}" if plain else shown(end, 12) for end in ends]
    return " to ".join(text + sign for text in texts)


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
