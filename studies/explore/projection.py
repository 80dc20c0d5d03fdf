"""`fit_projection`, and the model that it gives."""

import numbers
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.errors import GapMinerError, GapMinerWarning, unknown, whole_number
from gapminer.compute.names import Names
from gapminer.compute.pca import EXACT_COLUMNS
from gapminer.compute.projection import quality
from gapminer.compute.projection.fitting import fit, trained_values
from gapminer.compute.projection.methods import METHODS, Sample
from gapminer.compute.projection.network import Network
from gapminer.compute.projection.weighted import WeightedPCA
from gapminer.studies.explore.encoding import Encoding, Points, checked

GAP = 12
FRACTION = 0.2
USUAL_ROWS = (1000, 3000)  # the least and the most to train on, unless a fraction is given
LEAST_ROWS, MOST_ROWS = 8, 10_000
SCORED_ROWS = 2000
PCA_ROWS = 50_000
_WIDE_PCA_VALUES = 16_000_000
_LEAST_UNSEEN = 200
_CHUNK_VALUES = 4_000_000
_SPELLINGS = {"weightedpca": "pca", "ipca": "pca", "wpca": "pca"}


@dataclass(frozen=True, repr=False)
class Projection:
    """Places any rows in a plane, at any value of its method's setting.

    Attributes:
        rows: the positions of the rows that it learnt from.
        quality: trustworthiness and continuity by value; empty for PCA.
    """

    method: str
    encoding: Encoding
    model: Network | WeightedPCA
    rows: Array
    limits: tuple[float, float] = (0, 0)  # of the values that were asked for
    quality: pd.DataFrame = field(default_factory=pd.DataFrame)
    unseen: bool = False  # whether `quality` is of rows that it never saw

    def __repr__(self) -> str:
        return f"<Projection by {self.method}, from {len(self.rows):,} rows>"

    @property
    def values(self) -> tuple[int, ...]:
        """Those at which the real method was run."""
        return tuple(self.model.values.tolist()) if isinstance(self.model, Network) else ()

    def transform(self, points: Points, value: Any = None) -> Array:
        """(rows, 2). For PCA, `value` is a weight for each column, as a list or a dict."""
        given = checked(points)
        step = max(100, _CHUNK_VALUES // given.shape[1])
        parts = (slice(first, first + step) for first in range(0, len(given) or 1, step))
        return np.concatenate([self.place(self.encoding.encode(given, p), value) for p in parts])

    def place(self, encoded: Array, value: Any) -> Array:
        if isinstance(self.model, WeightedPCA):
            return self.model.project(encoded, self.encoding.spread(self._weights(value)))
        low, high = self.limits
        if not isinstance(value, numbers.Real) or not low <= float(value) <= high:
            raise GapMinerError(
                f"This model knows {METHODS[self.method].setting} from {low} to {high}, not "
                f"{value!r}; give a value in that range, or fit one with other `values`."
            )
        return self.model.blend(self.model.frames(encoded), float(value))

    def _weights(self, given: Any) -> Array:
        names = self.encoding.names
        if isinstance(given, Mapping | None):
            by_text = {str(name): weight for name, weight in (given or {}).items()}
            by_text = Names(map(str, names)).keyed(by_text)
            for name in by_text.keys() - set(map(str, names)):
                raise unknown("column", name, map(str, names))
            given = [by_text.get(str(name), 1.0) for name in names]
        weights = pd.to_numeric(np.array(given, object).ravel(), errors="coerce").astype(float)
        if len(weights) != len(names) or not (np.isfinite(weights) & (weights >= 0)).all():
            raise GapMinerError(
                f"PCA takes a weight of 0 or more for each of {len(names)} columns."
            )
        return np.asarray(weights)


def fit_projection(
    points: Points,
    method: str = "umap",
    values: Iterable[int] = (2, 50),
    seed: int = 0,
    *,
    fraction: float | None = None,
    gap: int = GAP,
) -> Projection:
    """Run a projection on a sample at a few values of its setting, and train a network on that.

    Args:
        points: an array (rows, columns), taken as it is; or a DataFrame or file, whose numbers are
            scaled from 0 to 1 and whose categories are one-hot.
        method: "umap" or "isomap" (neighbours), "tsne" (perplexity), or "pca" (column weights).
        values: the lowest and the highest value; or three or more, to train at just those.
        fraction: the share of the rows to train on. By default it is 0.2, but from 1,000 to 3,000.
        gap: the largest step between trained values.
    """
    given, name = checked(points), "".join(filter(str.isalpha, str(method).lower()))
    if (name := _SPELLINGS.get(name, name)) not in (known := (*METHODS, "pca")):
        raise unknown("method", method, known)
    plan = Plan(name, tuple(values) if isinstance(values, Iterable) else (values,), fraction, gap)
    found = fitted(given, Encoding.of(given), plan, whole_number("seed", seed, 0), lambda _: None)
    if found.values and found.values[-1] < found.limits[1]:
        message = f"With {len(found.rows)} rows to train on, values stop at {found.values[-1]}."
        warnings.warn(message, GapMinerWarning, stacklevel=2)
    return found


@dataclass(frozen=True)
class Plan:
    method: str
    values: tuple[Any, ...] = (2, 50)
    fraction: float | None = None
    gap: int = GAP

    def rows_of(self, count: int) -> int:
        """How many of `count` rows to train on."""
        if count < LEAST_ROWS:
            raise GapMinerError(
                f"Training needs {LEAST_ROWS} rows, and there are {count}; use PCA."
            )
        if self.fraction is None:
            return min(count, int(np.clip(FRACTION * count, *USUAL_ROWS)))
        if not isinstance(self.fraction, numbers.Real) or not 0 < self.fraction <= 1:
            raise GapMinerError(f"The fraction must be above 0 and up to 1, not {self.fraction!r}.")
        if (rows := round(self.fraction * count)) > MOST_ROWS:
            raise GapMinerError(
                f"That fraction is {rows:,} rows, past the limit of {MOST_ROWS:,}; lower it."
            )
        return max(rows, LEAST_ROWS)

    def trained(self, rows: int) -> Array:
        given = [int(x) if isinstance(x, float) and x.is_integer() else x for x in self.values]
        ends = sorted({whole_number("Each value", value, 2) for value in given})
        if len(ends) < 2:
            raise GapMinerError("values needs a lowest and a highest, such as (2, 50).")
        ends, gap = [min(end, rows - 1) for end in ends], whole_number("The gap", self.gap, 1)
        return np.unique(trained_values(ends[0], ends[1], gap) if len(ends) == 2 else ends)


def fitted(
    points: pd.DataFrame | Array,
    encoding: Encoding,
    plan: Plan,
    seed: int,
    tell: Callable[[str], None],
) -> Projection:
    size = min(len(points), PCA_ROWS) if plan.method == "pca" else plan.rows_of(len(points))
    if plan.method == "pca" and encoding.width > EXACT_COLUMNS:
        size = min(size, max(USUAL_ROWS[0], _WIDE_PCA_VALUES // encoding.width))
    drawn = np.random.default_rng(seed).choice(
        len(points), min(len(points), size + SCORED_ROWS), replace=False
    )
    rows, others = np.sort(drawn[:size]), drawn[size:]
    if plan.method == "pca":
        return Projection("pca", encoding, WeightedPCA.of(encoding.encode(points, rows)), rows)
    sample = Sample(encoding.encode(points, rows), seed % 2**32)
    network = fit(METHODS[plan.method], sample, plan.trained(size), tell)
    tell("Measuring its quality")
    unseen = len(others) >= _LEAST_UNSEEN
    scored = encoding.encode(points, others if unseen else drawn[-SCORED_ROWS:])
    between = np.sqrt(network.values[1:] * network.values[:-1]).round().astype(int)
    values, frames = np.union1d(network.values, between), network.frames(scored)
    scores = quality.scores(scored, [network.blend(frames, value) for value in values])
    curve = pd.DataFrame(scores, pd.Index(values, name="value"), ["trustworthiness", "continuity"])
    curve["trained"] = np.isin(values, network.values)
    limits = (min(network.values[0].item(), *plan.values), max(plan.values))
    return Projection(plan.method, encoding, network, rows, limits, curve, unseen)
