"""Values that stand apart from their column: codes for a failure, and slipped decimal points.

Standing far out is not enough, since losses and timings have heavy tails. A gap must be unlikely
even under a Pareto tail that is fitted to the values next to it (Hill's estimator), or the value
must be one that programs and people write for "no result". Zero is never odd.
"""

import math
import re
from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.space.digits import decimals_of

SAMPLED_FROM = 5_000  # rows. The extremes are still sought in all of them.
_MOST_APART = 3  # different values on one side, apart from codes
_LEAST_OTHERS = 6
_SLIP, _FAR = 4, 100  # times the nearest other value
_NINES = re.compile(r"9{3,}(\.9+)?")
_LIMITS = (2**15 - 1, 2**16 - 1, 2**31 - 1, 2**31, 2**32 - 1, 2**63)
_NEGATIVE_CODES = (-1, -9, -99, -999, -9999, -99999)


@dataclass(frozen=True)
class Odd:
    value: float
    usual: tuple[float, float]  # the range of the column's other values
    is_code: bool = False  # such as 9999, -1 or 1e9
    is_far: bool = False  # a hundred times any other, at least
    meant: float | None = None  # with its decimal point put back


def odd_values(values: Array, *, chosen: bool = False) -> list[Odd]:
    """Of (n,) floats. People pick round and far-flung values for a `chosen` column, on purpose."""
    sample = _sample(values)
    rest, found = np.unique(sample), list[tuple[float, bool, bool]]()
    if len(rest) < 3:
        return []
    repeats = len(sample) / len(rest)
    for _ in range(_MOST_APART):
        if (code := _code(rest, sample, chosen)) is None:
            break
        found.append((code, True, False))
        rest = rest[rest != code]
    if chosen and repeats >= 1.5:
        apart = _off_the_levels(rest, sample)
    else:
        apart = _above(rest, sample) or _below(rest, sample, chosen)
    found += apart
    if not found:
        return []
    rest = np.setdiff1d(rest, [value for value, *_ in apart])
    usual = (float(rest[0]), float(rest[-1]))
    return [
        Odd(value, usual, code, far, None if code else _shifted(value, rest))
        for value, code, far in found
    ]


def _sample(values: Array) -> Array:
    """The finite values; of many, some at even steps and all that lie beyond most of those."""
    if len(values) <= SAMPLED_FROM:
        return values[np.isfinite(values)]
    picked = values[np.linspace(0, len(values) - 1, SAMPLED_FROM).astype(int)]
    distinct = np.unique(picked := picked[np.isfinite(picked)])
    if len(distinct) > 4 * _MOST_APART:
        low, high = distinct[_MOST_APART], distinct[-1 - _MOST_APART]
    else:
        low, high = distinct.min(initial=np.inf), distinct.max(initial=-np.inf)
    beyond = values[(values < low) | (values > high)]
    return np.append(picked[(picked >= low) & (picked <= high)], beyond[np.isfinite(beyond)])


def _is_round(value: float) -> bool:
    return float(f"{value:.0e}") == value


def _code(rest: Array, sample: Array, chosen: bool) -> float | None:
    """The most extreme of the ascending `rest`, if it stands for "no result"."""
    if len(rest) < 3:
        return None
    top, others = (rest[-1], rest[:-1]) if rest[-1] >= -rest[0] else (rest[0], rest[1:])
    size, nearest = abs(float(top)), max(-float(others[0]), float(others[-1]))
    if size >= 3 * nearest:
        if _NINES.fullmatch(f"{size:.15g}") or size in _LIMITS or size >= 1e30 > 1e15 > nearest:
            return float(top)
        if _is_penalty(size, nearest, others, int((sample == top).sum()), chosen):
            return float(top)
    if rest[0] in _NEGATIVE_CODES and rest[1] >= 0 and _is_negative_code(rest, sample, chosen):
        return float(rest[0])
    return None


def _is_penalty(size: float, nearest: float, others: Array, times: int, chosen: bool) -> bool:
    """A round number, or one that keeps coming back, well beyond values that are neither."""
    sizes = np.unique(np.abs(others[others != 0]))
    if len(sizes) < 2 or size < 5 * nearest:
        return False
    gap, widest = math.log(size) - math.log(nearest), float(np.diff(np.log(sizes)).max())
    is_round = _is_round(size) or size == 99
    if is_round and size >= 1e6 and gap >= max(math.log(1000), 2 * widest):
        return not chosen or gap >= math.log(1e5) or times == 1
    nearby = sizes[-10:].tolist()
    if chosen or len(sizes) < 4 or 2 * sum(map(_is_round, nearby)) > len(nearby) > 9:
        return False
    if is_round and size >= 99 and not all(map(_is_round, nearby)):
        return gap >= math.log(_FAR) or _chance(size, sizes) < 0.05
    return times >= 3 and size % 1 == 0 and bool((sizes % 1).any()) and _chance(size, sizes) < 0.01


def _is_negative_code(rest: Array, sample: Array, chosen: bool) -> bool:
    """The only negative value, unless it merely goes on from the others, as in -1, 0, 1, 2."""
    code, others = float(rest[0]), rest[1:]
    times = int((sample == code).sum())
    if len(others) < 4 or (chosen and (others[-1] == -code or times > max(2, len(sample) / 20))):
        return False
    step = float(np.median(np.diff(others[:20])))
    unique = 2 * len(others) > len(sample) - times
    finer = unique and np.median(decimals_of(others[:50])) >= 2
    return bool(others[0] - code >= 5 * step or finer or (times >= 3 and unique))


def _chance(size: float, sizes: Array) -> float:
    """That the next value after the ascending, positive `sizes` is this large, in a Pareto tail."""
    logs, chances = np.log(sizes[-31:]), []
    for share in (4, 2):
        count = min(max(3, len(sizes) // share), len(logs) - 1)
        excess = float((logs[-count:] - logs[-count - 1]).sum())
        chances.append((1 + (math.log(size) - logs[-1]) / max(excess, 1e-12)) ** -count)
    return float(min(chances))


def _shifted(value: float, rest: Array) -> float | None:
    """`value` times a power of ten that puts it among the ascending `rest`."""
    margin, middle = (rest[-1] - rest[0]) / 10, rest[len(rest) // 2]
    options = [float(f"{value * 10.0**power:.12g}") for power in (-3, -2, -1, 1, 2, 3)]
    inside = [each for each in options if rest[0] - margin <= each <= rest[-1] + margin]
    return min(inside, key=lambda each: abs(each - middle), default=None)


def _lost_a_decimal(value: float, rest: Array) -> bool:
    own, *others = decimals_of(np.append(value, rest[-50:]))
    usual = max(others)
    return bool(own < usual <= 8 and others.count(usual) >= 0.7 * len(others))


def _wariness(sizes: Array) -> float:
    """The more the others lean towards large values, the likelier one more is real."""
    low, middle, high = float(sizes[0]), float(sizes[len(sizes) // 2]), float(sizes[-1])
    if high > 5 * middle:
        return 30
    return 8 if high - middle > 2.5 * (middle - low) else 1


def _above(rest: Array, sample: Array) -> list[tuple[float, bool, bool]]:
    by_size = rest[np.argsort(np.abs(rest))]
    by_size = by_size[by_size != 0]
    sizes = np.abs(by_size)
    for count in range(min(_MOST_APART, len(sizes) - _LEAST_OTHERS), 0, -1):
        first, others, apart = float(sizes[-count]), sizes[:-count], by_size[-count:].tolist()
        if first < _SLIP * float(others[-1]):
            continue
        if np.isin(sample, apart).sum() > max(1, len(sample) / 10):
            continue
        chance, left = _chance(first, others), np.setdiff1d(rest, apart)
        if first >= _FAR * float(others[-1]) and chance < 0.001:
            return [(value, False, True) for value in apart]
        if all(_shifted(value, left) is not None for value in apart):
            typed = all(_lost_a_decimal(value, left) for value in apart)
            if chance < (0.1 if typed else 0.01) / _wariness(others):
                return [(value, False, False) for value in apart]
    return []


def _below(rest: Array, sample: Array, chosen: bool) -> list[tuple[float, bool, bool]]:
    """One small value under a tight cluster, where it belongs once its point is moved."""
    if len(rest) <= _LEAST_OTHERS or rest[0] * np.sign(rest[-1]) <= 0:
        return []
    value, others = (rest[0], rest[1:]) if rest[0] > 0 else (rest[-1], rest[:-1])
    sizes = np.sort(np.abs(others))
    if sizes[0] < _SLIP * abs(value) or sizes[-1] > 3 * sizes[0] or (sample == value).sum() > 1:
        return []
    if _shifted(value, others) is None or _chance(1 / abs(value), 1 / sizes[::-1]) > 0.002:
        return []
    return [] if chosen and _is_round(value) else [(float(value), False, False)]


def _off_the_levels(rest: Array, sample: Array) -> list[tuple[float, bool, bool]]:
    """One row at 800 or at 8, where the others are at 60, 70 and 80 again and again."""
    if len(rest) < 3 or len(sample) < 8 or rest[0] < 0:
        return []
    for value, others in ((rest[-1], rest[:-1]), (rest[0], rest[1:])):
        others = others[others > 0]
        if not value or len(others) < 2 or others[0] / _SLIP < value < _SLIP * others[-1]:
            continue
        steps = np.diff(others)
        even = len(others) > 2 and value > others[-1] and np.allclose(steps, steps[0])
        if (sample == value).sum() > 1 or not (even or others[-1] < 2 * others[0]):
            continue
        if any(np.isclose(value * 10.0**power, others).any() for power in (-3, -2, -1, 1, 2, 3)):
            return [(float(value), False, False)]
    return []
