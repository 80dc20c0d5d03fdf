"""`map_subspaces`, and the map that it gives."""

import numbers
import os
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Literal

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.errors import GapMinerError, counted, listing, unknown, whole_number
from gapminer.compute.lazy import cached_property
from gapminer.compute.subspaces.atlas import Atlas, Effort, chart
from gapminer.studies.explore.given import Table, column_names, table_of, unusable
from gapminer.studies.explore.subspaces.features import Features, features_of
from gapminer.studies.state.cells import finite_numbers, type_of

ROWS, LEAST_ROWS, MOST_ROWS = 2000, 10, 10_000
LEAST_CITIES, MOST_CITIES = 4, 1000
Travel = Literal["ground", "air"]


@dataclass(frozen=True, repr=False)
class SubspaceMap:
    """A map on which each city is a subspace: a set of two or more columns.

    Attributes:
        columns: those that the subspaces are made of.
        objectives: those that each city tries to explain.
        rows: the labels of the rows that were used, in the order of the sample.
        notes: what was sampled, left out or cut short.
    """

    columns: tuple[Any, ...]
    objectives: tuple[str, ...]
    rows: pd.Index
    notes: tuple[str, ...]
    atlas: Atlas

    def __repr__(self) -> str:
        return f"<SubspaceMap of {len(self.dimensions)} cities>"

    @cached_property
    def dimensions(self) -> list[tuple[Any, ...]]:
        return [tuple(self.columns[c] for c in each) for each in self.atlas.mined.subspaces]

    @cached_property
    def features(self) -> list[Features]:
        pairs = zip(self.atlas.geography.regions, self.atlas.region_stability, strict=True)
        return [features_of(self.atlas, *pair, [*map(str, self.columns)]) for pair in pairs]

    @property
    def cities(self) -> pd.DataFrame:
        """A row for each city, in traversal order. Its index is the city's number."""
        atlas, land = self.atlas, self.atlas.geography
        capitals = np.full(len(land.country), "", object)
        for region in sorted(land.regions, key=lambda each: each.province < 0):
            capitals[region.capital] = "country" if region.province < 0 else "province"
        columns = {
            "dimensions": self.dimensions,
            "country": land.country,
            "province": land.province,
        }
        columns |= {"q": land.cells[:, 0], "r": land.cells[:, 1], "capital": capitals}
        columns |= dict(zip(("quality", "emptiness"), atlas.mined.scores.T, strict=True))
        columns |= {"stability": atlas.city_stability.mean(axis=1), "colour": land.colours}
        explains = zip(self.objectives, atlas.explains.T, strict=True)
        columns |= {f"explains {name}": shares for name, shares in explains}
        return pd.DataFrame(columns).rename_axis("city").iloc[land.order]

    @property
    def regions(self) -> pd.DataFrame:
        """A row for each country and province, by its name."""
        rows = {
            features.title: {
                "country": region.country,
                "province": region.province,
                "cities": len(region.cities),
                "capital": self.dimensions[region.capital],
                "included": tuple(self.columns[c] for c in features.included),
                "excluded": tuple(self.columns[c] for c in features.excluded),
                "description": features.sentence,
            }
            for region, features in zip(self.atlas.geography.regions, self.features, strict=True)
        }
        return pd.DataFrame.from_dict(rows, orient="index")

    @property
    def stability(self) -> pd.DataFrame:
        """For each row and region, from 0 to 1, how well the row keeps its neighbours there."""
        titles = [each.title for each in self.features]
        return pd.DataFrame(self.atlas.region_stability.T, self.rows, titles)

    @property
    def similarity(self) -> pd.DataFrame:
        """Between cities, by number: the mean Jaccard index of their rows' neighbour lists."""
        return pd.DataFrame(self.atlas.similarity)

    def find(self, dimensions: Iterable[Hashable]) -> int | None:
        """The number of the city with just these columns, if there is one."""
        wanted = set(dimensions)
        return next((n for n, own in enumerate(self.dimensions) if set(own) == wanted), None)

    def _number(self, city: int | Iterable[Hashable]) -> int:
        number = self.find(city) if isinstance(city, Iterable) else city
        if not isinstance(number, numbers.Integral) or not 0 <= int(number) < len(self.dimensions):
            raise GapMinerError(f"{city!r} is no city of this map; choose one from its `cities`.")
        return int(number)

    def route(
        self, start: int | Iterable[Hashable], end: int | Iterable[Hashable], by: Travel = "ground"
    ) -> pd.DataFrame:
        """The cities on the way, how each is reached, and the columns added and dropped there."""
        if by not in ("ground", "air"):
            raise unknown("way to travel", by, ("ground", "air"))
        land, ends = self.atlas.geography, (self._number(start), self._number(end))
        cities = land.network.way(*ends) if by == "ground" else list(dict.fromkeys(ends))
        steps = []
        for before, city in pairwise([cities[0], *cities]):
            old, new = self.dimensions[before], self.dimensions[city]
            way = "land" if land.country[before] == land.country[city] >= 0 else "sea"
            way = "start" if before == city else "air" if by == "air" else way
            changes = (tuple(c for c in a if c not in b) for a, b in ((new, old), (old, new)))
            steps.append((new, way, *changes))
        index = pd.Index(cities, name="city")
        return pd.DataFrame(steps, index, ["dimensions", "by", "added", "dropped"])


def map_subspaces(
    table: Table,
    seed: int = 0,
    *,
    columns: Iterable[str] | None = None,
    objectives: Iterable[str] = (),
    cities: int = Effort.cities,
    seconds: float = Effort.seconds,
    variety: float = Effort.variety,
    rows: int = ROWS,
) -> SubspaceMap:
    """Find the sets of columns that hold structure, and map them by how alike they are.

    Args:
        table: a DataFrame, an array or the path of a table.
        columns: those to use; by default all but the objectives, ids, dates and free text.
        objectives: columns of numbers; each city gets the share of each that it explains.
        cities: the most subspaces to keep. If there are no more than that, all are kept.
        seconds: the most time to spend in looking for them.
        variety: the share of the cities to draw at random.
        rows: a table with more is sampled.
    """
    frame, notes = table_of(table), []
    goals, names = column_names(frame, objectives), column_names(frame, columns)
    effort = effort_of(cities, seconds, variety)
    if whole_number("rows", rows, LEAST_ROWS) > MOST_ROWS:
        raise GapMinerError(f"rows cannot be more than {MOST_ROWS:,}; a sample maps as well.")
    rng = np.random.default_rng(whole_number("seed", seed, 0))
    sample = frame.iloc[sampled(len(frame), rows, rng)]
    if columns is None:
        left_out = unusable(frame.drop(columns=goals))
        names = [name for name in names if name not in goals and name not in left_out]
        notes = [f"{name!r} is left out: {why}." for name, why in left_out.items()]
    found = map_of(sample, len(frame), names, goals, effort, rng, lambda _: None)
    labels = (
        frame.columns if isinstance(table, str | os.PathLike) else pd.DataFrame(table[:0]).columns
    )
    own = tuple(labels[frame.columns.get_indexer(found.columns)])
    return replace(found, columns=own, notes=(*notes, *found.notes))


def effort_of(cities: Any, seconds: Any, variety: Any) -> Effort:
    if whole_number("The number of cities", cities, LEAST_CITIES) > MOST_CITIES:
        raise GapMinerError(
            f"A map can have {MOST_CITIES:,} cities, not {cities:,}; ask for fewer."
        )
    if not isinstance(seconds, numbers.Real) or not float(seconds) > 0:
        raise GapMinerError(f"The time must be a number of seconds above zero, not {seconds!r}.")
    if not isinstance(variety, numbers.Real) or not 0 <= float(variety) <= 1:
        raise GapMinerError(f"The random share must be from 0 to 1, not {variety!r}.")
    return Effort(int(cities), float(seconds), float(variety))


def sampled(count: int, most: int, rng: np.random.Generator) -> Array:
    """Positions in random order, so that the first few are a sample too."""
    return rng.choice(count, min(count, most), replace=False)


def _codes(cells: pd.Series) -> Array:
    if type_of(cells) == "number":
        return finite_numbers(cells)
    if type_of(cells) == "time":
        return finite_numbers((cells - cells.min()).dt.total_seconds())
    codes = pd.factorize(cells)[0]
    return np.where(codes < 0, np.nan, codes)


def obstacle(columns: int, rows: int) -> str:
    """Why no map can be made, if none can."""
    if rows < LEAST_ROWS:
        return f"A map needs {LEAST_ROWS} rows, and there are {rows}; add some, or remove a filter."
    if columns < 3:
        return (
            f"A map compares sets of two or more columns, and with {counted(columns, 'column')} "
            "to vary there is nothing to compare; give it three or more."
        )
    return ""


def map_of(
    sample: pd.DataFrame,
    total: int,
    names: Sequence[str],
    objectives: Sequence[str],
    effort: Effort,
    rng: np.random.Generator,
    tell: Callable[[str], None],
) -> SubspaceMap:
    """`sample` is rows in random order, out of `total`."""
    codes = {name: _codes(sample[name]) for name in names}
    used = [name for name in names if len(np.unique(codes[name])) > 1]
    if reason := obstacle(len(used), len(sample)):
        raise GapMinerError(reason)
    outcomes = np.empty((len(sample), len(objectives)))
    for index, name in enumerate(objectives):
        if type_of(sample[name]) not in ("number", "boolean"):
            raise GapMinerError(f"The objective {name!r} does not hold numbers; choose another.")
        outcomes[:, index] = finite_numbers(sample[name])
    categorical = [type_of(sample[name]) in ("text", "boolean") for name in used]
    atlas = chart(
        np.column_stack([codes[n] for n in used]), categorical, outcomes, effort, rng, tell
    )
    for index, name in enumerate(objectives):
        if name in used:  # A column explains itself.
            atlas.explains[atlas.members[:, used.index(name)], index] = np.nan
    notes = []
    if len(sample) < total:
        notes.append(f"The map is of a sample: {len(sample):,} of {total:,} rows.")
    if len(used) < len(names):
        notes.append(f"Left out as constant: {listing(n for n in names if n not in used)}.")
    if atlas.mined.hurried:
        notes.append(f"Time ran out after {atlas.mined.scored:,} subspaces; allow more for more.")
    return SubspaceMap(tuple(used), tuple(objectives), sample.index, tuple(notes), atlas)
