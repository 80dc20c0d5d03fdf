"""The outcome transform: to the evenly spread, standardised target that a model learns, and back.

The power is that of Box and Cox, "An Analysis of Transformations" (1964). It acts on each value,
so arrays keep their shape.
"""

from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array

_SKEWED = 1.5
LEAST_POWER = 1e-3  # As good as a logarithm, without a case of its own.


def deviation(values: Array) -> float:
    """The standard deviation, or 1 for a constant. Scaling first keeps the squares finite."""
    size = np.ptp(values)
    return float(size * (values / size).std()) if size else 1.0


def skew(values: Array) -> float:
    return float(np.mean(((values - values.mean()) / deviation(values)) ** 3))


def box_cox(logs: Array, power: float) -> Array:
    return np.expm1(power * logs) / power


@dataclass(frozen=True)
class Base:
    """Makes an outcome positive and of about unit size, so that a power can bend it."""

    origin: float
    unit: float
    bends: bool

    @classmethod
    def fitting(cls, values: Array) -> "Base":
        low, middle, high = np.quantile(values, [0, 0.5, 1]).tolist()
        if low < high and (low > 0 or high < 0):
            if max(abs(low), abs(high)) > 1.2 * min(abs(low), abs(high)):
                return cls(0.0, middle, True)
        elif abs(lean := skew(values)) > _SKEWED and len(np.unique(values)) > len(values) / 2:
            # Zero is no natural origin here, so one is put a little beyond the short tail.
            end = low if lean > 0 else high
            origin = end - 0.1 * (middle - end) - np.sign(lean) * 1e-6 * (high - low)
            return cls(origin, middle - origin, True)
        return cls(middle, deviation(values), False)

    def logs(self, values: Array) -> Array:
        return np.log((values - self.origin) / self.unit)


@dataclass(frozen=True)
class Transform:
    """A Box-Cox power: 1 leaves the outcome as it is, and near 0 takes its logarithm."""

    origin: float
    unit: float
    power: float
    centre: float = 0.0
    spread: float = 1.0
    low: float = -np.inf  # Predictions stay between these targets.
    high: float = np.inf

    @classmethod
    def fitting(cls, values: Array, base: Base, power: float, binary: bool) -> "Transform":
        """With `binary`, predictions stay within the measured values."""
        plain = cls(base.origin, base.unit, power if base.bends else 1.0)
        shaped = plain.forward(values)
        margin = 0.0 if binary else np.ptp(shaped)
        ends = [shaped.min() - margin, shaped.max() + margin]
        if plain.power < 1:
            nearest = float(((values - base.origin) / base.unit).min())
            ends[0] = max(ends[0], float(box_cox(np.log(1e-3 * nearest), plain.power)))
        elif values.min() >= 0 or values.max() <= 0:  # It never changed its sign.
            zero = float(plain.forward(np.array(0.0)))
            ends = (
                [max(ends[0], zero), ends[1]]
                if zero <= shaped.min()
                else [ends[0], min(ends[1], zero)]
            )
        centre, spread = float(shaped.mean()), deviation(shaped)
        low, high = (float(end - centre) / spread for end in ends)
        return cls(plain.origin, plain.unit, plain.power, centre, spread, low, high)

    def forward(self, values: Array) -> Array:
        scaled = (values - self.origin) / self.unit
        shaped = box_cox(np.log(scaled), self.power) if self.power < 1 else scaled
        return (shaped - self.centre) / self.spread

    def _scaled(self, target: Array) -> Array:
        shaped = np.clip(target, self.low, self.high) * self.spread + self.centre
        if self.power == 1:
            return shaped
        return np.exp(np.log(np.maximum(1 + self.power * shaped, 1e-12)) / self.power)

    def back(self, target: Array) -> Array:
        return self.origin + self.unit * self._scaled(target)

    def slope(self, target: Array) -> Array:
        """Of `back`, ignoring its limits so that a search that has passed one can return."""
        if self.low == self.high:
            return np.zeros_like(target)
        bend = self._scaled(target) ** (1 - self.power) if self.power < 1 else np.ones_like(target)
        return self.unit * self.spread * bend
