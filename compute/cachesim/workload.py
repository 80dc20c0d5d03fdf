"""A generated trace, for the bundled example."""

import numpy as np

from gapminer.compute.cachesim.accesses import BLOCK_BYTES, Accesses, to_accesses

_EXTENT_BLOCKS = 8
_EXTENTS = 30_000


def generated_trace(requests: int = 400_000, seed: int = 0) -> Accesses:
    """Zipf-distributed requests over about 1 GB, of 4 to 32 KB each; three in ten are writes."""
    rng = np.random.default_rng(seed)
    popularity = 1 / np.arange(1, _EXTENTS + 1) ** 1.05
    extents = rng.choice(_EXTENTS, requests, p=popularity / popularity.sum())
    sizes = rng.integers(1, _EXTENT_BLOCKS + 1, requests) * BLOCK_BYTES
    return to_accesses(extents * _EXTENT_BLOCKS * BLOCK_BYTES, sizes, rng.random(requests) < 0.3)
