"""Telling plainly written numbers, which Arrow may convert, from those that need a decision."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gapminer.studies.tables.numerals import cast_plain

_ZERO, _POINT, _NINE, _MINUS = b"0.9-"
_PART_BYTES = 120_000  # Larger arrays cost more to allocate than to search.
_CODE = re.compile(rb"[-+ ]?0[0-9xX]")


def plain_numbers(cells: pa.Array, floats: bool) -> pa.Array | None:
    """As int64 or float64, with null for an empty cell. None where reading needs a decision.

    Arrow also takes "007", "0x1F", "+1" and "nan", and rounds long integers in silence.
    """
    _, ends, content = cells.buffers()
    offsets = np.frombuffer(ends, np.int64, len(cells) + 1, 8 * cells.offset)
    starts, lengths = offsets[:-1], np.diff(offsets)
    filled = lengths > 0
    if not filled.any():
        return pa.nulls(len(cells), pa.int64())
    data = np.frombuffer(content, np.uint8)
    signed = data.take(starts, mode="clip") == _MINUS
    first, second = (data.take(starts + signed + step, mode="clip") for step in (0, 1))
    odd = (first < _POINT) | (first > _NINE)
    odd |= (first == _ZERO) & (lengths > signed + 1) & (second != _POINT)
    if (odd & filled).any():
        return None
    if not filled.all():
        cells = pc.if_else(filled, cells, pa.scalar(None, cells.type))
    numbers = cast_plain(cells, floats)
    return numbers if numbers is not None and is_ordinary(numbers) else None


def is_ordinary(numbers: pa.Array) -> bool:
    """Whether none is NaN, infinite or so large that a float might have lost its digits."""
    values = (pc.fill_null(numbers, 0) if numbers.null_count else numbers).to_numpy()
    return bool(values.min(initial=0) > -(2**53) and values.max(initial=0) < 2**53)


def may_hold_codes(text: bytes, separator: str) -> bool:
    """Whether some cell of these lines may begin like 007, -07 or 0x1F."""
    if _CODE.match(text):
        return True
    data = np.frombuffer(text, np.uint8)
    starts = range(0, len(data), _PART_BYTES)
    at = np.concatenate([_zeros(data[s : s + _PART_BYTES + 2], separator) + s for s in starts])
    at = at[(data[at + 1] <= _NINE) | (data[at + 1] | 0x20 == ord("x"))]
    # A sign or a space that follows more of the cell is no start, as in 1e-05 and 2024-01-05.
    inside = np.isin(data[at - 1], [*b"+- "]) & (data[at - 2] >= _ZERO)
    return bool((~inside | (data[at - 2] == ord(separator))).any())


def _zeros(data: np.ndarray, separator: str) -> np.ndarray:
    """Where a zero follows a separator, a space or a sign, and precedes no point."""
    found = data[:-2] < _POINT
    if ord(separator) >= _POINT:
        found |= data[:-2] == ord(separator)
    found &= data[1:-1] == _ZERO
    found &= data[2:] >= _ZERO
    return found.nonzero()[0] + 1


def joined(parts: list[pa.Array]) -> pa.ChunkedArray:
    """Blocks of one column, as floats if any block is."""
    kind = pa.float64() if any(part.type == pa.float64() for part in parts) else parts[0].type
    return pa.chunked_array([part.cast(kind) for part in parts], kind)
