"""Values as people read them."""

import math
from datetime import UTC, datetime

from gapminer.studies.storage.records import Value


def shown(value: Value, digits: int = 4) -> str:
    """Numbers to a few significant digits, but whole numbers whole."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "missing"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return value
    if isinstance(value, int) or 10 ** (digits - 1) <= abs(value) < 1e9:
        return f"{value:,.0f}" if isinstance(value, float) else f"{value:,}"
    return f"{value:.{digits}g}"


def distinct_labels(values: list[float]) -> list[str]:
    """With three digits, or as many more as it takes to tell the values apart."""
    for digits in range(3, 17):
        labels = [shown(value, digits) for value in values]
        if len(set(labels)) == len(set(values)):
            break
    return labels


def moment(seconds: float) -> str:
    """In UTC, since a team's readers may be anywhere."""
    return f"{datetime.fromtimestamp(seconds, UTC):%Y-%m-%d %H:%M} UTC"
