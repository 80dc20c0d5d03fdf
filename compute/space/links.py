"""Parameters that another one's level fixes, as a ligand fixes its descriptors."""

from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array


@dataclass(frozen=True, eq=False)
class Link:
    leader: int  # a position among the space's axes
    followers: list[int]
    levels: Array  # (levels,) the leader's codes, ascending
    values: Array  # (levels, followers) codes, NaN where no row gives one

    def expected(self, codes: Array) -> Array:
        """(n, followers) for (n, parameters); NaN where the leader's level fixes nothing yet."""
        result = np.full((len(codes), len(self.followers)), np.nan)
        known = np.isin(codes[:, self.leader], self.levels)
        result[known] = self.values[np.searchsorted(self.levels, codes[known, self.leader])]
        return result
