"""A trained network, which needs only NumPy.

The paper feeds the setting in beside the row, so each move of a slider runs every layer again. Here
it enters last: the network gives a row's place at each trained value, and the setting blends the
two nearest. A browser can do that much for every row in every frame.
"""

from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array

_CHUNK_ROWS = 4096


@dataclass(frozen=True)
class Network:
    values: Array  # those that it was trained at, ascending
    centre: Array
    basis: Array  # (columns, inputs): the scaling, and for wide tables the principal components
    layers: tuple[tuple[Array, Array], ...]  # weights and biases

    def frames(self, points: Array) -> Array:
        """Where `points` (rows, columns) lie at each trained value: (rows, values, 2)."""
        result = np.empty((len(points), len(self.values), 2), np.float32)
        for first in range(0, len(points), _CHUNK_ROWS):
            part = slice(first, first + _CHUNK_ROWS)
            signal = (points[part] - self.centre).astype(np.float32, copy=False) @ self.basis
            for depth, (weights, biases) in enumerate(self.layers):
                signal = (np.maximum(signal, 0, out=signal) if depth else signal) @ weights
                signal += biases
            result[part] = signal.reshape(len(signal), -1, 2)
        return result

    def blend(self, frames: Array, value: float) -> Array:
        """(rows, 2). assets/projection/placing.mjs does the same."""
        place = float(np.interp(np.log(value), np.log(self.values), np.arange(len(self.values))))
        below = int(place)
        above = min(below + 1, len(self.values) - 1)
        return frames[:, below] * (1 - (place - below)) + frames[:, above] * (place - below)
