"""Counting bits in compiled code."""

from typing import Any

import numba
from numba.extending import intrinsic


def _popcount(_: Any, word: Any) -> Any:
    return numba.int64(numba.uint64), lambda _, builder, __, given: builder.ctpop(given[0])


ones: Any = intrinsic(_popcount)  # the count of set bits in a uint64, in one instruction
