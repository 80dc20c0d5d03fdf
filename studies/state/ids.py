"""The ids of rows and trials, as a user gives them."""

import numbers
from collections.abc import Iterable
from typing import Any

from gapminer.compute.errors import GapMinerError

Ids = int | Iterable[int]


def id_list(ids: Ids) -> list[int]:
    given: list[Any] = (
        list(ids) if isinstance(ids, Iterable) and not isinstance(ids, str) else [ids]
    )
    for number in given:
        if isinstance(number, bool) or not isinstance(number, numbers.Real) or number % 1 != 0:
            raise GapMinerError(f"{number!r} is not an id; give whole numbers.")
    return list(dict.fromkeys(int(number) for number in given))
