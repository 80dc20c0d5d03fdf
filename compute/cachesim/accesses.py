"""A trace as the sequence of blocks that it touches."""

from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array

BLOCK_BYTES = 4096
MAX_BYTES = 2**48  # of an offset or a size, which leaves bits of an int64 for the volume
_VOLUME_BLOCKS = 2 * MAX_BYTES // BLOCK_BYTES


@dataclass(frozen=True)
class Accesses:
    blocks: Array  # renumbered from 0
    writes: Array  # booleans


def block_spans(offsets: Array, sizes: Array) -> Array:
    """How many blocks each request touches."""
    return np.where(sizes > 0, (offsets + sizes - 1) // BLOCK_BYTES - offsets // BLOCK_BYTES + 1, 0)


def to_accesses(
    offsets: Array, sizes: Array, writes: Array, volumes: Array | None = None
) -> Accesses:
    """Split requests, given in bytes, into blocks. Each volume is an address space of its own."""
    first, spans = offsets // BLOCK_BYTES, block_spans(offsets, sizes)
    if volumes is not None:
        first = first + volumes.astype(np.int64) * _VOLUME_BLOCKS
    blocks = np.repeat(first - (np.cumsum(spans) - spans), spans) + np.arange(spans.sum())
    renumbered = np.unique(blocks, return_inverse=True)[1].astype(np.uint32)
    return Accesses(renumbered, np.repeat(writes, spans))
