"""What GapMiner knows of one way in which a tool writes its table."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

import pandas as pd


@dataclass(frozen=True)
class Layout:
    """What the order of the columns and their cells add to their names."""

    roles: dict[str, str] = field(default_factory=dict)
    hints: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Tool:
    """Each pattern matches a whole name. What none matches is guessed as in any table."""

    title: str
    signs: tuple[str, ...]  # Each must match some column.
    bookkeeping: str
    parameters: str = ""
    outcomes: str = ""
    otherwise: str | None = None  # the role of every other column
    finished: tuple[str, ...] = ()  # in the column of states
    designs: bool = False  # It plans experiments, so its levels are samples of ranges.
    confirms: Callable[[pd.DataFrame], bool] | None = None
    # Given the columns that no pattern matches.
    layout: Callable[[pd.DataFrame, list[str]], Layout] | None = None
    # For each row, why its run was cut short, if it was. Given the parameters.
    cut_short: Callable[[pd.DataFrame, list[str]], pd.Series] | None = None

    def wrote(self, table: pd.DataFrame) -> bool:
        signed = all(any(re.fullmatch(sign, name) for name in table) for sign in self.signs)
        return signed and (self.confirms is None or self.confirms(table))

    def role(self, name: str) -> str | None:
        patterns = {
            "bookkeeping": self.bookkeeping,
            "parameter": self.parameters,
            "outcome": self.outcomes,
        }
        found = (role for role, each in patterns.items() if each and re.fullmatch(each, name))
        return next(found, self.otherwise)
