"""Cells that a tool wrote in a form of its own: dicts, units, and numbers as text."""

import ast
from dataclasses import replace
from typing import Any

import pandas as pd

from gapminer.compute.errors import listing
from gapminer.studies.state.cells import type_of
from gapminer.studies.tables.documents import flattened
from gapminer.studies.tables.frames import read_frame
from gapminer.studies.tables.numerals import is_missing, is_number
from gapminer.studies.tables.options import Options, Wishes
from gapminer.studies.tables.reading import Reading

_LONGEST_LITERAL = 500_000
_WORDS = {"nan": float("nan"), "NaN": float("nan"), "inf": float("inf"), "Infinity": float("inf")}
_WORDS |= {"true": True, "false": False, "null": float("nan")}


def with_numbers(table: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """MLflow keeps every parameter as text."""
    texts = {
        name: table[name].dropna().unique() for name in names if type_of(table[name]) == "text"
    }
    numeric = [
        name
        for name, cells in texts.items()
        if any(map(is_number, cells)) and all(is_number(c) or is_missing(c) for c in cells)
    ]
    if not numeric:
        return table
    wishes = Wishes(Options(number_columns=tuple(numeric)))
    return table.assign(**dict(read_frame(table[numeric], wishes).table.items()))


def without_units_row(reading: Reading) -> Reading:
    """Design-Expert's header has a third row, for units."""
    table = reading.table
    if len(table) < 2:
        return reading
    units = table.iloc[0].dropna().to_dict()
    if not units or not all(isinstance(unit, str) for unit in units.values()):
        return reading
    rest = with_numbers(table.iloc[1:].reset_index(drop=True), list(units))
    if any(map(is_number, units.values())) or any(type_of(rest[n]) != "number" for n in units):
        return reading
    # The reader's remarks on these columns were about the units.
    notes = [note for note in reading.notes if not any(f"{n!r} holds" in note for n in units)]
    notes.append(f"The first row was taken as a row of units: {listing(units.values())}.")
    return replace(reading, table=rest, units={**reading.units, **units}, notes=tuple(notes))


def with_dicts_spread(reading: Reading) -> Reading:
    """A column for each key, where a tool left a dict in each cell."""
    table = reading.table
    if {"config", "summary"} <= {*table}:  # the export script in Weights & Biases' manual
        prefixes, kept = {"summary": "summary.", "config": "config."}, []
    elif "params" in table and "mean_test_score" in table:  # scikit-learn's, cut down
        prefixes, kept = {"params": "param_"}, ["params"]
        if any(name.startswith("param_") for name in table):
            return reading
    else:
        return reading
    if not len(table) or any(type_of(table[name]) != "text" for name in prefixes):
        return reading
    parts = []
    for name, prefix in prefixes.items():
        cells = [_literal(cell) for cell in table[name].fillna("{}")]
        if not all(isinstance(cell, dict) for cell in cells):
            return reading
        rows = [flattened({str(key): cell[key] for key in cell}, []) for cell in cells]
        parts.append(pd.DataFrame(rows, dtype=object).add_prefix(prefix))
    spread = pd.concat(parts[::-1], axis=1).drop(columns=table.columns, errors="ignore")
    if not spread.shape[1]:
        return reading
    rest = table.drop(columns=[name for name in prefixes if name not in kept])
    return replace(reading, table=read_frame(pd.concat([rest, spread], axis=1), Wishes()).table)


def _literal(text: str) -> Any:
    """Python's or JSON's spelling of plain values. It is parsed, and nothing is run."""
    if len(text) > _LONGEST_LITERAL:
        return None
    try:
        return ast.literal_eval(_Plain().visit(ast.parse(text, mode="eval")))
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        return None


class _Plain(ast.NodeTransformer):
    def visit_Name(self, node: ast.Name) -> ast.AST:
        return ast.Constant(_WORDS[node.id]) if node.id in _WORDS else node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        """np.float64(0.1) is its number, and any other object its spelling."""
        text = ast.unparse(node)
        scalar = text.startswith(("np.float", "np.int", "np.str_")) and len(node.args) == 1
        return self.visit(node.args[0]) if scalar else ast.Constant(text)
