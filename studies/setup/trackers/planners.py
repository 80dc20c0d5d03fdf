"""Programs for the design of experiments: Minitab, JMP and Design-Expert."""

import re

import pandas as pd

from gapminer.studies.setup.trackers.tool import Layout, Tool

_SIGNS = "[-+\N{MINUS SIGN}\N{EN DASH}0-9aA]+"
_FACTOR = r"(?i:(factor|component) ?\d+\b.*)|[A-Za-z] ?: ?\S.*"


def _pattern_length(table: pd.DataFrame) -> int:
    """JMP's Pattern has a sign for each factor. Zero if this column is something else."""
    cells = table["Pattern"].dropna().head(200).astype("str")
    if not len(cells) or not all(re.fullmatch(_SIGNS, cell) for cell in cells):
        return 0
    lengths = {len(cell) for cell in cells if cell != "0"}  # A spreadsheet makes 0 of 000.
    return lengths.pop() if len(lengths) == 1 else 0


def _a_factor_for_each_sign(table: pd.DataFrame, rest: list[str]) -> Layout:
    count = _pattern_length(table) if "Pattern" in table else 0
    factors = rest[:count]
    if not count or any(table[name].nunique() > 9 for name in factors):
        return Layout()
    return Layout(dict.fromkeys(rest, "outcome") | dict.fromkeys(factors, "parameter"))


def _responses_after_factors(table: pd.DataFrame, rest: list[str]) -> Layout:
    names = list(table)
    last = max(at for at, name in enumerate(names) if re.fullmatch(_FACTOR, name))
    return Layout({name: "outcome" for name in names[last + 1 :] if name in rest})


def _has_lettered_factors(table: pd.DataFrame) -> bool:
    factors = [name for name in table if re.fullmatch(_FACTOR, name)]
    lettered = [name[0].upper() for name in factors if ":" in name[:3]]
    return lettered[:2] == ["A", "B"] or bool(factors and {"Std", "Run"} & {*table})


_JMP = "Pattern|(Random )?Block|Whole Plots|Subplots|(Pred Formula|Predicted|Residual) .+"
PLANNERS = (
    Tool(
        "Design-Expert",
        (_FACTOR,),
        bookkeeping="Std|Run|Block|Group|ID|Select|(Space|Build|Point) Type|Type|Comments"
        "|Row Status",
        parameters=_FACTOR,
        designs=True,
        confirms=_has_lettered_factors,
        layout=_responses_after_factors,
    ),
    Tool(
        "Minitab",
        ("(?i)Std[ ._]?Order|OrdenEst", "(?i)Run[ ._]?Order|OrdenCorrida"),
        bookkeeping="(?i:(Std|Run)[ ._]?Order|Pt[ ._]?Type|Center[ ._]?Pt|Blocks?)(_1)?|WP"
        r"|OrdenEst|OrdenCorrida|TipoPt|PtCentral|Bloques|(FITS|RESI|SRES|TRES|COEF|EFFE)(_?\d+)?",
        designs=True,
    ),
    Tool(
        "JMP",
        ("Pattern",),
        bookkeeping=_JMP,
        designs=True,
        confirms=lambda table: _pattern_length(table) > 1,
        layout=_a_factor_for_each_sign,
    ),
    Tool("JMP", ("Whole Plots|Random Block",), bookkeeping=_JMP, designs=True),
)
