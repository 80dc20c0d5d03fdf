"""A table together with an account of how it was read."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Reading:
    """`format` is a short phrase; each note is a sentence on a decision worth checking."""

    table: pd.DataFrame
    format: str
    notes: tuple[str, ...]
