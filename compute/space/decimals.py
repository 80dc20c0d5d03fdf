"""The numbers that people meant, from the floats that arithmetic left of them."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

_PLAIN_DENOMINATOR = 1000


def meant(number: float) -> Fraction:
    """3/10 for 0.1 + 0.2, and 1/3 for 0.3333333333333333."""
    decimal = Fraction(f"{number:.15g}")
    if number % 1 == 0 and abs(number) < 1e16:
        return Fraction(int(number))
    if decimal == Fraction(f"{number:.13g}"):
        return decimal
    plain = Fraction(number).limit_denominator(_PLAIN_DENOMINATOR)
    return plain if math.isclose(plain, number, rel_tol=1e-14) else decimal


def common_step(sizes: Iterable[Fraction]) -> Fraction:
    """The largest number of which all are multiples; zero if they all are."""
    given = list(sizes)
    denominator = math.lcm(*(size.denominator for size in given))
    return Fraction(math.gcd(*(int(size * denominator) for size in given)), denominator)


def without_noise(numbers: Sequence[float]) -> list[float]:
    """9.1 for the 9.099999999999996 of `numpy.arange`. Thirds and the like stay as they are."""
    gaps = np.diff(numbers)
    if len(gaps) > 1 and gaps[0] and np.ptp(gaps) < 1e-8 * abs(gaps[0]):
        # The noise is that of the largest number, and so may be all there is of a zero.
        digits = 4 - math.floor(math.log10(abs(gaps[0])))
        even = [round(number, digits) + 0 for number in numbers]
        if np.abs(np.subtract(even, numbers)).max() < 1e-8 * abs(gaps[0]):
            return even
    return [_shortened(number) for number in numbers]


def _shortened(number: float) -> float:
    short = float(f"{number:.9g}")
    return short if number % 1 and math.isclose(short, number, rel_tol=1e-13) else number
