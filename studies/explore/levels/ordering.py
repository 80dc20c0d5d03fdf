"""The order in which people expect levels: 2 before 10, 512KB before 1MB, low before high."""

import re
from typing import Any

from gapminer.studies.storage.records import Value

_NUMBER = re.compile(
    r"([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?)\s*(?:([kKMGT])(i?[Bb]|Hz|))?"
)
_POWERS = {None: 0, "k": 1, "K": 1, "M": 2, "G": 3, "T": 4}
_GRADES = ("none", "off", "tiny", "small", "low", "mid", "medium", "large", "high", "huge")


def natural_key(value: Value) -> tuple[Any, ...]:
    if not isinstance(value, str):
        return (0, value, "")
    text = value.strip()
    if match := _NUMBER.fullmatch(text.removesuffix("B") if text[-2:-1].isdigit() else text):
        return (0, float(match[1]) * 1000 ** _POWERS[match[2]], value)
    if text.casefold() in _GRADES:
        return (1, _GRADES.index(text.casefold()), value)
    pieces = re.split(r"([0-9]+(?:\.[0-9]+)?)", text.casefold())
    return (2, [float(piece) if odd % 2 else piece for odd, piece in enumerate(pieces)], value)
