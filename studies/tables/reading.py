"""A table together with an account of how it was read."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import pandas as pd

NO_TABLE = "No table"  # the format of the first reading of a study that began without one


@dataclass(frozen=True)
class Column:
    values: pd.Series
    notes: tuple[str, ...] = ()
    decimal_comma: bool = False
    unit: str = ""
    nones: pd.Series | None = None  # among numbers, whether a missing cell said None
    signed: pd.Series | None = None  # among fractions, whether a cell was written with %
    failures: pd.Series | None = None  # what a missing cell said, if that its trial failed

    @property
    def holds_numbers(self) -> bool:
        return self.values.dtype.kind in "if"


@dataclass(frozen=True)
class Reading:
    """`format` is a short phrase; each note is a sentence on a decision worth checking."""

    table: pd.DataFrame
    format: str
    notes: tuple[str, ...]
    units: Mapping[str, str] = field(default_factory=dict)
    sheets: tuple[str, ...] = ()  # of a workbook, those that hold something
    exact: bool = False  # The source states its types and spellings, so nothing was guessed.
    exported: bool = False  # by a study, whose levels may differ in case on purpose
    nones: Mapping[str, pd.Series] = field(default_factory=dict)  # see `Column`
    signed: Mapping[str, pd.Series] = field(default_factory=dict)
    failures: Mapping[str, pd.Series] = field(default_factory=dict)

    @classmethod
    def of(cls, columns: Mapping[str, Column], format: str, notes: Iterable[str]) -> "Reading":
        table = pd.DataFrame({name: each.values for name, each in columns.items()}, copy=False)
        said = (*notes, *(note for column in columns.values() for note in column.notes))
        units = {name: column.unit for name, column in columns.items() if column.unit}
        nones = {name: each.nones for name, each in columns.items() if each.nones is not None}
        signed = {name: each.signed for name, each in columns.items() if each.signed is not None}
        failures = {n: each.failures for n, each in columns.items() if each.failures is not None}
        return cls(table, format, said, units, nones=nones, signed=signed, failures=failures)
