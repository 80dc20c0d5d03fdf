"""Which subspaces become cities: all of them if they are few, or else those that SURFING finds.

SURFING is Baumgartner et al., "Subspace Selection for Clustering High-Dimensional Data" (2004).
"""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations, islice

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.parallel import shared
from gapminer.compute.subspaces.columns import Columns, Subspace
from gapminer.compute.subspaces.neighbours import neighbour_lists

SCORED_ROWS = 1000
_NEIGHBOURS = 20
_PROBES = 300
_PARENTS = 60  # kept at each size, to grow the next
_CHILDREN = 1200  # scored at each size
_BATCH = 50


@dataclass(frozen=True)
class Mined:
    subspaces: list[Subspace]
    scores: Array  # (subspaces, 2): quality and emptiness
    scored: int
    hurried: bool  # whether time ran out


class Surfing:
    """Scores how unevenly rows fill a subspace, in two ways.

    SURFING's quality is high where some rows are much denser than others. It misses clusters of
    equal density, and rewards any skewed column. So probes are scattered too, each with its value
    in each column from a different row. Emptiness is how much further those are from the rows than
    the rows are from each other: zero for independent columns, and near 1 for tight clusters.
    """

    def __init__(self, columns: Columns, rng: np.random.Generator) -> None:
        rows = columns.smeared[:, :SCORED_ROWS]
        probes = rng.permuted(rows, axis=1)[:, :_PROBES]
        values = np.ascontiguousarray(np.hstack([rows, probes]))
        self._columns = Columns(values, values, np.zeros(len(values), np.float32), values)
        self._count, self._probes = min(_NEIGHBOURS, max(2, rows.shape[1] // 12)), probes.shape[1]
        self.scores: dict[Subspace, tuple[float, float]] = {}

    def _score(self, subspace: Subspace) -> tuple[float, float]:
        found = neighbour_lists(self._columns, subspace, self._count, self._probes)[1] + 1e-12
        radii, probed = found[: -self._probes], found[-self._probes :]
        quality = 1 - radii[radii <= radii.mean() + 1e-9].mean() / radii.mean()
        return quality, 1 - np.exp(np.log(radii).mean() - np.log(probed).mean())

    def score(self, subspaces: Sequence[Subspace]) -> None:
        fresh = [each for each in subspaces if each not in self.scores]
        self.scores.update(zip(fresh, shared(self._score, fresh), strict=True))

    def best(self, count: int, wanted: Callable[[Subspace], bool]) -> list[Subspace]:
        """By the sum of the two scores."""
        return sorted(filter(wanted, self.scores), key=lambda each: -sum(self.scores[each]))[:count]


def _children(surfing: Surfing, size: int, columns: int) -> list[Subspace]:
    """One column more than good subspaces, the most promising first; or all, if they are few."""
    promise: dict[Subspace, float] = defaultdict(float)
    for parent in surfing.best(_PARENTS, lambda each: len(each) == size - 1):
        for column in set(range(columns)).difference(parent):
            promise[tuple(sorted((*parent, column)))] += sum(surfing.scores[parent])
    if math.comb(columns, size) <= _CHILDREN:
        promise = dict.fromkeys(combinations(range(columns), size), 0.0) | promise
    alone = np.array([surfing.scores[(column,)][0] for column in range(columns)])
    return sorted(promise, key=lambda each: (-promise[each], -alone[[*each]].sum()))[:_CHILDREN]


def _pairs(surfing: Surfing, columns: int) -> list[Subspace]:
    """Those among the columns that score best alone come first, in case time runs out."""
    ranked = [column for (column,) in surfing.best(columns, lambda each: len(each) == 1)]
    pairs = ((a, b) for place, b in enumerate(ranked) for a in ranked[:place])
    return [(min(pair), max(pair)) for pair in islice(pairs, 50_000)]


def mine(
    columns: Columns,
    cities: int,
    seconds: float,
    variety: float,
    rng: np.random.Generator,
    tell: Callable[[str], None],
) -> Mined:
    """At most `cities` subspaces of two columns or more, of which a share `variety` is random."""
    count, surfing, deadline = (
        len(columns.values),
        Surfing(columns, rng),
        time.monotonic() + seconds,
    )
    hurried = False
    if 2**count - count - 1 <= cities:
        chosen = [c for size in range(2, count + 1) for c in combinations(range(count), size)]
    else:
        surfing.score([(column,) for column in range(count)])
        for size in range(2, count + 1):
            waiting = _pairs(surfing, count) if size == 2 else _children(surfing, size, count)
            # Half of what is left, so that larger subspaces get their turn.
            turn_ends = (time.monotonic() + deadline) / 2
            for first in range(0, len(waiting), _BATCH):
                tell(f"Scoring subspaces of {size} columns: {first:,} of {len(waiting):,}")
                surfing.score(waiting[first : first + _BATCH])
                if first + _BATCH < len(waiting) and time.monotonic() > turn_ends:
                    hurried = True
                    break
            chosen = surfing.best(cities, lambda each: len(each) > 1)
            hurried |= (late := time.monotonic() > deadline)
            if late or size not in map(len, chosen):
                break
        chosen = _varied(chosen, round(variety * len(chosen)), count, rng)
    tell("Scoring the cities")
    surfing.score(chosen)
    scores = np.array([surfing.scores[each] for each in chosen])
    return Mined(chosen, scores, sum(len(each) > 1 for each in surfing.scores), hurried)


def _varied(
    best: list[Subspace], count: int, columns: int, rng: np.random.Generator
) -> list[Subspace]:
    """`best`, with its last `count` replaced by random subspaces of about the same sizes."""
    chosen = dict.fromkeys(best[: len(best) - count])
    while len(chosen) < len(best):
        size = min(columns, len(best[rng.integers(len(best))]) + rng.geometric(0.7) - 1)
        chosen[tuple(sorted(rng.choice(columns, size, replace=False).tolist()))] = None
    return list(chosen)
