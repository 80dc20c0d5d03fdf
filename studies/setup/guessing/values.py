"""What a column's numbers say about whether someone chose them."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from gapminer.compute.arrays import Array
from gapminer.studies.setup.guessing.names import LIKELY, SURE
from gapminer.studies.state.cells import finite_numbers, type_of

_PROBE = 200
_MOST_PREDICTORS = 60
_MOST_COMPARED = 200
_CHANCE = 0.005
TYPED_DIGITS, COMPUTED_DIGITS = 4, 8


@dataclass(frozen=True)
class Look:
    rows: int  # that have a value
    distinct: int
    digits: float = 0  # significant ones, of a typical value
    evidence: float = -LIKELY
    numeric: bool = False
    varied: bool = False  # Most of its values occur once.

    @property
    def chosen(self) -> bool:
        return self.evidence < 0


def look_of(values: pd.Series) -> Look:
    if type_of(values) != "number":
        rows, distinct = int(values.count()), values.nunique()
        return Look(rows, distinct, varied=distinct > rows / 2)
    numbers = finite_numbers(values)
    levels, counts = np.unique(numbers[~np.isnan(numbers)], return_counts=True)
    rows, distinct = int(counts.sum()), len(levels)
    if not rows:
        return Look(0, 0, 0, 0, True)
    probe = levels[:: 1 + distinct // _PROBE]
    mantissas = [f"{abs(x):.11e}".partition("e")[0].replace(".", "").rstrip("0") for x in probe]
    lengths = [len(mantissa) for mantissa in mantissas]
    with np.errstate(all="ignore"):
        doublings = np.log2(np.abs(probe)) % 1 == 0
        steps = np.diff(levels)
        even = distinct >= 4 and np.allclose(steps, steps[0], rtol=1e-6, atol=0)
    fives = np.array([len(m) < 2 or (len(m) < 4 and m.endswith("5")) for m in mantissas])
    tens = (probe % 10 == 0) & (np.abs(probe) < 2000)
    is_round = even or (fives | tens | doublings).mean() >= 0.8
    repeated = distinct <= min(rows / 2, 30) and (
        is_round or np.quantile(lengths, 0.8) <= TYPED_DIGITS
    )
    powers = all(m == "1" for m in mantissas) or (doublings.all() and levels[0] > 2)
    evidence = -LIKELY if is_round or repeated else 0
    if is_round and repeated and (powers or counts.max() <= 2 * counts.min()):
        evidence = -SURE - LIKELY * powers
    digits = float(np.median(lengths))
    # A result that often reaches its ceiling repeats that value, and no other.
    varied = distinct > rows / 2 or (digits >= COMPUTED_DIGITS and np.median(counts) == 1)
    return Look(rows, distinct, digits, evidence, True, bool(varied))


def followers(
    table: pd.DataFrame, settings: list[str], names: Iterable[str], share: float = 0.5
) -> set[str]:
    """Those of `names` of which a regression on the settings, by ranks, explains over `share`."""
    names = list(names)
    if not names or not settings:
        return set()
    inputs = np.column_stack([_inputs(table[name]) for name in settings[:_MOST_PREDICTORS]])
    if len(table) > 6 * inputs.shape[1]:
        inputs = np.column_stack([inputs, inputs**2])
    inputs = inputs - inputs.mean(axis=0)
    outputs = np.column_stack([_centred_ranks(table[name]) for name in names])
    fit, _, used, _ = np.linalg.lstsq(inputs, outputs)
    spare = len(table) - used - 1
    if spare < 2 or not used:
        return set()
    total = np.maximum((outputs**2).sum(axis=0), 1e-12)
    left = np.clip(((outputs - inputs @ fit) ** 2).sum(axis=0) / total, 1e-12, 1)
    chance = fdtrc(used, spare, (1 - left) / used / (left / spare))
    return {
        n
        for n, p, rest in zip(names, chance, left, strict=True)
        if p < _CHANCE and 1 - rest > share
    }


def partners(table: pd.DataFrame, names: list[str]) -> dict[str, int]:
    """How many of the others each moves with closely. Sampled settings move with none."""
    if len(table) < 4 or not 1 < len(names) <= _MOST_COMPARED:
        return dict.fromkeys(names, 0)
    ranks = np.column_stack([_centred_ranks(table[name]) for name in names])
    ranks /= np.maximum(np.linalg.norm(ranks, axis=0), 1e-12)
    shared, spare = np.minimum((ranks.T @ ranks) ** 2, 1 - 1e-12), len(table) - 2
    close = (shared > 0.5) & (fdtrc(1, spare, shared * spare / (1 - shared)) < _CHANCE)
    return dict(zip(names, (close.sum(axis=0) - close.diagonal()).tolist(), strict=True))


def _centred_ranks(values: pd.Series) -> Array:
    ranks = values.rank(pct=True).to_numpy(float, na_value=np.nan)
    return np.nan_to_num(ranks - np.nanmean(ranks)) if values.count() else np.zeros(len(values))


def _inputs(values: pd.Series) -> Array:
    if type_of(values) == "number":
        return _centred_ranks(values)
    codes = pd.factorize(values)[0]
    return (codes[:, None] == np.arange(min(codes.max(), 8))).astype(float)
