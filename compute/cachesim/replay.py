"""Replay block accesses through two LRU caches in front of a backing store.

The caches are exclusive and write-back: a block enters L1, moves to L2 when L1 evicts it, and is
written to L3 when L2 evicts it dirty.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numba
import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.cachesim.accesses import Accesses

_STRETCH = 1_000_000
_NEWER, _OLDER = 0, 1
_UNCACHED = 2


@dataclass(frozen=True)
class Counts:
    reads: tuple[int, int, int]  # by where the block was: L1, L2, neither
    writes: tuple[int, int, int]
    demotions: int  # from L1 to L2
    write_backs: int  # from L2 to L3


def replay(
    accesses: Accesses,
    l1_blocks: int,
    l2_blocks: int,
    checkpoint: Callable[[], None] = lambda: None,
) -> Counts:
    """Count hits from empty caches. `checkpoint` is called now and then, and may raise."""
    distinct = int(accesses.blocks.max(initial=0)) + 1
    # Each cache is a ring through the block numbers, closed by a head past the last block.
    links = np.arange(distinct + 2, dtype=np.uint32).repeat(2).reshape(-1, 2)
    tier, dirty = np.full(distinct, _UNCACHED, np.uint8), np.zeros(distinct, np.bool_)
    room = np.array([min(l1_blocks, distinct), min(l2_blocks, distinct)], np.int64)
    found, evictions = np.zeros((2, 3), np.int64), np.zeros(2, np.int64)
    for start in range(0, len(accesses.blocks), _STRETCH):
        checkpoint()
        stretch = slice(start, start + _STRETCH)
        blocks, writes = accesses.blocks[stretch], accesses.writes[stretch]
        _replay(blocks, writes, links, tier, dirty, room, found, evictions)
    read_counts, write_counts = ((l1, l2, neither) for l1, l2, neither in found.tolist())
    return Counts(read_counts, write_counts, *evictions.tolist())


@numba.njit(cache=True)
def _unlink(links: Array, block: int) -> None:
    newer, older = links[block, _NEWER], links[block, _OLDER]
    links[older, _NEWER], links[newer, _OLDER] = newer, older


@numba.njit(cache=True)
def _link(links: Array, block: int, head: int) -> None:
    newest = links[head, _OLDER]
    links[block, _NEWER], links[block, _OLDER] = head, newest
    links[newest, _NEWER] = links[head, _OLDER] = block


@numba.njit(cache=True, nogil=True)
def _replay(
    blocks: Array,
    writes: Array,
    links: Array,
    tier: Array,
    dirty: Array,
    room: Array,
    found: Array,
    evictions: Array,
) -> None:
    for index in range(len(blocks)):
        block = blocks[index]
        found[int(writes[index]), tier[block]] += 1
        dirty[block] |= writes[index]
        if tier[block] != _UNCACHED:
            _unlink(links, block)
            room[tier[block]] += 1
        for cache in range(2):
            head = len(tier) + cache
            _link(links, block, head)
            tier[block] = cache
            if room[cache] > 0:
                room[cache] -= 1
                break
            block = links[head, _NEWER]
            _unlink(links, block)
            tier[block] = _UNCACHED
            evictions[cache] += cache == 0 or dirty[block]
        else:
            dirty[block] = False
