"""Replay block accesses through two LRU caches in front of a backing store.

The caches are exclusive and write-back: a block enters L1, moves to L2 when L1 evicts it, and is
written to L3 when L2 evicts it dirty.
"""

from dataclasses import dataclass

import numba
import numpy as np

from gapminer.compute.arrays import Array

BLOCK_BYTES = 4096


@dataclass(frozen=True)
class Accesses:
    blocks: Array  # renumbered from 0
    writes: Array  # booleans


@dataclass(frozen=True)
class Counts:
    reads: tuple[int, int, int]  # by where the block was: L1, L2, neither
    writes: tuple[int, int, int]
    demotions: int  # from L1 to L2
    write_backs: int  # from L2 to L3


def to_accesses(offsets: Array, sizes: Array, writes: Array) -> Accesses:
    """Split requests, given in bytes, into the blocks that they touch."""
    first = offsets // BLOCK_BYTES
    spans = np.where(sizes > 0, (offsets + sizes - 1) // BLOCK_BYTES - first + 1, 0)
    blocks = np.repeat(first - (np.cumsum(spans) - spans), spans) + np.arange(spans.sum())
    return Accesses(np.unique(blocks, return_inverse=True)[1], np.repeat(writes, spans))


def replay(accesses: Accesses, l1_blocks: int, l2_blocks: int) -> Counts:
    found, demotions, write_backs = _replay(accesses.blocks, accesses.writes, l1_blocks, l2_blocks)
    reads, writes = found.tolist()
    return Counts(tuple(reads), tuple(writes), demotions, write_backs)


@numba.njit(cache=True, inline="always")
def _unlink(newer: Array, older: Array, block: int) -> None:
    newer[older[block]], older[newer[block]] = newer[block], older[block]


@numba.njit(cache=True, inline="always")
def _link(newer: Array, older: Array, block: int, head: int) -> None:
    newer[block], older[block] = head, older[head]
    newer[older[head]] = block
    older[head] = block


@numba.njit(cache=True, nogil=True)
def _replay(blocks: Array, writes: Array, l1_blocks: int, l2_blocks: int) -> tuple[Array, int, int]:
    # Each cache is a ring through the block numbers, closed by a head past the last block.
    heads = blocks.max() + 1
    newer, older = np.arange(heads + 2), np.arange(heads + 2)
    tier, dirty = np.full(heads, 2, np.int8), np.zeros(heads, np.bool_)
    room = np.array([l1_blocks, l2_blocks, 0])
    found, evictions = np.zeros((2, 3), np.int64), np.zeros(2, np.int64)
    for index, block in enumerate(blocks):
        found[int(writes[index]), tier[block]] += 1
        dirty[block] |= writes[index]
        if tier[block] < 2:
            _unlink(newer, older, block)
            room[tier[block]] += 1
        for cache in range(2):
            _link(newer, older, block, heads + cache)
            tier[block] = cache
            if room[cache] > 0:
                room[cache] -= 1
                break
            block = newer[heads + cache]
            _unlink(newer, older, block)
            tier[block] = 2
            evictions[cache] += cache == 0 or dirty[block]
        else:
            dirty[block] = False
    return found, evictions[0], evictions[1]
