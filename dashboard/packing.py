"""Arrays as text, for assets/packed.mjs."""

import base64

import numpy as np
from numpy.typing import ArrayLike

from gapminer.compute.arrays import Array

_MISSING = 65535


def packed(array: ArrayLike, kind: str = "<f4") -> str:
    return base64.b64encode(np.ascontiguousarray(array, kind).tobytes()).decode()


def shares(values: Array) -> str:
    """Numbers from 0 to 1, or NaN, in 16 bits."""
    return packed(np.where(np.isnan(values), _MISSING, np.round(values * (_MISSING - 1))), "<u2")
