"""Project a sample at a few values, and train a network on the pictures ("HyperNP", section 3)."""

from collections.abc import Callable

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.mds import turn_onto
from gapminer.compute.projection.methods import Method, Sample
from gapminer.compute.projection.network import Network


def trained_values(low: int, high: int, gap: int) -> list[int]:
    """At most `gap` apart, and closer at the low end, where a step changes the picture most."""
    values = [low]
    while values[-1] < high:
        values.append(min(high, values[-1] + min(gap, values[-1])))
    return values


def normalised(picture: Array) -> Array:
    centred = picture - picture.mean(axis=0)
    return centred / (centred.std() or 1.0)


def pictures_of(
    method: Method, sample: Sample, values: Array, tell: Callable[[str], None]
) -> Array:
    """(rows, values, 2). Each starts from the one before, and is turned and flipped onto it.

    They go from the highest value down. The lowest gives confetti, which the rest would inherit.
    """
    pictures: list[Array] = []
    last = None
    for done, value in enumerate(values[::-1]):
        step = f"{done + 1} of {len(values)}{'' if done else ', the slowest'}"
        tell(f"{method.title} with {method.setting} {value:g}: {step}")
        last = method.run(sample, value, last)
        picture = normalised(last)
        pictures.append(picture @ turn_onto(picture, pictures[-1] if done else sample.flat))
    return np.stack(pictures[::-1], axis=1)


def fit(method: Method, sample: Sample, values: Array, tell: Callable[[str], None]) -> Network:
    pictures = pictures_of(method, sample, values, tell)
    from gapminer.compute.projection.training import train  # Brings in torch.

    return train(sample, values, pictures, lambda done: tell(f"Training the network: {done:.0%}"))
