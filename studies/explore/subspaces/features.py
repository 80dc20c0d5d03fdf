"""What a region is called, and which columns define it."""

from collections.abc import Sequence
from dataclasses import dataclass
from string import ascii_uppercase

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.errors import counted
from gapminer.compute.subspaces.atlas import Atlas
from gapminer.compute.subspaces.geography import Region

_MOST, _HARDLY_ANY, _CONTRAST = 0.75, 0.15, 0.25
_MOST_NAMED = 4


@dataclass(frozen=True)
class Features:
    title: str  # "A" for a country, "A2" for a province of it
    included: list[int]  # the featured columns, the most telling first
    excluded: list[int]
    sentence: str


def _joined(names: Sequence[str], word: str) -> str:
    names = names[:_MOST_NAMED]
    return f"{', '.join(names[:-1])} {word} {names[-1]}" if len(names) > 1 else names[0]


def _title(atlas: Atlas, region: Region) -> str:
    turn, letter = divmod(region.country, len(ascii_uppercase))
    siblings = [each.province for each in atlas.geography.regions if each.country == region.country]
    return ascii_uppercase[letter] * (turn + 1) + str(siblings.index(region.province) or "")


def features_of(atlas: Atlas, region: Region, stability: Array, names: Sequence[str]) -> Features:
    """A country is set against all other cities, and a province against the rest of its country."""
    country = atlas.geography.country
    others = country == region.country if region.province >= 0 else np.ones(len(country), bool)
    others[region.cities] = False
    inside = atlas.members[region.cities].mean(axis=0)
    outside = atlas.members[others].mean(axis=0) if others.any() else np.full(len(names), 0.5)
    lead = inside - outside
    ranked = np.argsort(-np.abs(lead), kind="stable").tolist()
    included = [c for c in ranked if inside[c] >= _MOST and lead[c] >= _CONTRAST]
    excluded = [c for c in ranked if inside[c] <= _HARDLY_ANY and lead[c] <= -_CONTRAST]
    parts = []
    if included:
        many = "all" if (inside[included] == 1).all() else "most"
        parts.append(f"{many} with {_joined([names[c] for c in included], 'and')}")
    if excluded:
        few = "hardly any" if inside[excluded].any() else "none"
        parts.append(f"{few} with {_joined([names[c] for c in excluded], 'or')}")
    if not parts:
        top = ranked[0]
        elsewhere = f" against {outside[top]:.0%} elsewhere" if others.any() else ""
        parts.append(f"defined by no one column ({inside[top]:.0%} have {names[top]}{elsewhere})")
    shared = 2 * stability.mean() / (1 + stability.mean())  # From a Jaccard index to a share.
    sentence = (
        f"{counted(len(region.cities), 'subspace')}, {', '.join(parts)}; "
        f"from one to another a row keeps about {shared:.0%} of its neighbours."
    )
    return Features(_title(atlas, region), included, excluded, sentence)
