"""Fit a Gaussian process, or networks, or both and keep the one that is better on held-out rows."""

from dataclasses import dataclass, replace

import numpy as np

from gapminer.compute.arrays import Array, row_keys, sample_positions
from gapminer.compute.surrogate.deep_ensemble import DeepEnsemble
from gapminer.compute.surrogate.gaussian_process import GaussianProcess, Kernel
from gapminer.compute.surrogate.model import HeldOutPredictions, OutcomeModel, relative_error
from gapminer.compute.surrogate.support import Support
from gapminer.compute.surrogate.transform import LEAST_POWER, Base, Transform, skew
from gapminer.compute.surrogate.tuning import tuned
from gapminer.compute.threads import one_thread

LEAST_CONFIGURATIONS = 5
NETWORKS_FROM = 150  # configurations
PROCESS_ROWS = 400
PROCESS_PARAMETERS = 40
PROCESS_COLUMNS = 200
TUNING_ROWS = 150
PROCESS_FOLDS, NETWORK_FOLDS = 3, 5
_KEPT_HELD_OUT = 500


@dataclass(frozen=True)
class _Table:
    unit: Array
    values: Array
    group: Array  # the configuration of each row
    first: Array  # a row of each configuration
    shares: bool

    def folds(self, count: int, seed: int) -> Array:
        """For each configuration, so that its repeats stay together."""
        return np.random.default_rng(seed).permutation(len(self.first)) % count

    def means(self, values: Array) -> Array:
        return np.bincount(self.group, values) / np.bincount(self.group)

    def noise(self, target: Array) -> float:
        """The variance between repeats."""
        spare = len(target) - len(self.first)
        return (
            float(((target - self.means(target)[self.group]) ** 2).sum() / spare) if spare else 0.0
        )

    def of(self, configurations: Array) -> tuple["_Table", Array]:
        rows = np.flatnonzero(np.isin(self.group, configurations))
        return _table(self.unit[rows], self.values[rows], self.shares), rows


def _table(unit: Array, values: Array, shares: bool) -> _Table:
    _, first, group = np.unique(row_keys(unit), return_index=True, return_inverse=True)
    return _Table(unit, values, group, first, shares)


@one_thread()
def fit_outcome(
    unit: Array,
    values: Array,
    seed: int,
    *,
    starts: Array | None = None,
    important: Array | None = None,
    shares: bool = False,
) -> OutcomeModel | None:
    """Model `values` (n,) at `unit` (n, d), or None if too few configurations have a value.

    Args:
        starts: each parameter's first column, where a category takes several.
        important: a boolean for each row that a sample should not miss.
        shares: the values are 0 or 1, and a prediction is the chance of 1.
    """
    known = np.flatnonzero(np.isfinite(values))
    table = _table(unit[known], values[known], shares)
    if len(table.first) < LEAST_CONFIGURATIONS:
        return None
    starts = np.arange(unit.shape[1]) if starts is None else starts
    base = Base(0.0, 1.0, False) if shares else Base.fitting(table.values)
    power = LEAST_POWER if abs(skew(table.values)) > 1 else 1.0
    model = None
    if len(starts) <= PROCESS_PARAMETERS and unit.shape[1] <= PROCESS_COLUMNS:
        wanted = np.zeros(len(known), bool) if important is None else important[known]
        some, rows = table.of(_sampled(table, wanted))
        model = renumbered(_with_process(some, base, starts, seed), rows)
        power = model.transform.power
    if model is None or len(table.first) >= NETWORKS_FROM:
        rival = _with_networks(table, Transform.fitting(table.values, base, power, shares), seed)
        if model is None or _misses(rival, model.held_out.rows, model) < _misses(
            model, None, model
        ):
            # The levels of one class are compared row by row, so they must keep the same rows.
            model = (
                replace(rival, held_out=_only(rival.held_out, model.held_out.rows))
                if model and shares
                else rival
            )
    held_out = _only(model.held_out, sample_positions(len(model.held_out.rows), _KEPT_HELD_OUT))
    return renumbered(replace(model, held_out=held_out), known)


def _only(held_out: HeldOutPredictions, kept: Array) -> HeldOutPredictions:
    return HeldOutPredictions(*(part[kept] for part in vars(held_out).values()))


def renumbered(model: OutcomeModel, rows: Array) -> OutcomeModel:
    return replace(model, held_out=replace(model.held_out, rows=rows[model.held_out.rows]))


def _misses(model: OutcomeModel, rows: Array | None, judge: OutcomeModel) -> float:
    predicted = model.held_out.predicted if rows is None else model.held_out.predicted[rows]
    return float(np.abs(predicted - judge.held_out.measured).mean())


def _sampled(table: _Table, important: Array) -> Array:
    """As many configurations as a process can hold, up to half of them the important ones."""
    wanted = np.unique(table.group[important])
    wanted = wanted[sample_positions(len(wanted), PROCESS_ROWS // 2)]
    others = np.setdiff1d(np.arange(len(table.first)), wanted)
    return np.union1d(wanted, others[sample_positions(len(others), PROCESS_ROWS - len(wanted))])


def _process(
    table: _Table, base: Base, kernel: Kernel, power: float
) -> tuple[Transform, GaussianProcess]:
    transform = Transform.fitting(table.values, base, power, table.shares)
    target = transform.forward(table.values)
    noise = table.noise(target) / np.bincount(table.group)
    return transform, GaussianProcess(kernel, table.unit[table.first], table.means(target), noise)


def _with_process(table: _Table, base: Base, starts: Array, seed: int) -> OutcomeModel:
    means = table.means(table.values)

    def tuned_on(chosen: Array) -> tuple[Transform, GaussianProcess]:
        chosen = chosen[sample_positions(len(chosen), TUNING_ROWS)]
        return _process(
            table, base, *tuned(table.unit[table.first[chosen]], means[chosen], base, starts)
        )

    # A row is predicted from all other configurations, by a kernel that was tuned without it.
    folds = table.folds(PROCESS_FOLDS, seed)
    predicted, spread, scores = np.empty((3, len(table.values)))
    for fold in range(PROCESS_FOLDS):
        transform, process = tuned_on(np.flatnonzero(folds != fold))
        rows, target = np.flatnonzero(folds[table.group] == fold), transform.forward(table.values)
        mean, variance = (part[table.group[rows]] for part in process.left_out())
        std = np.sqrt(variance + table.noise(target))
        predicted[rows], spread[rows] = transform.back(mean), std * transform.slope(mean)
        scores[rows] = (target[rows] - mean) / std
    transform, process = tuned_on(np.arange(len(means)))
    return _judged(table, transform, process, predicted, spread, scores)


def _with_networks(table: _Table, transform: Transform, seed: int) -> OutcomeModel:
    from gapminer.compute.surrogate.training import train  # Keeps torch out of the web process.

    target = transform.forward(table.values)
    networks, held_out = train(
        table.unit, target, table.folds(NETWORK_FOLDS, seed)[table.group], seed
    )
    misses = target - np.clip(held_out, transform.low, transform.high)
    residual = max(float(np.mean(misses**2)), 1e-12)
    nugget = max(residual - table.noise(target), 0.05 * residual)
    networks = replace(networks, nugget=nugget, support=Support.of(table.unit[table.first]))
    spread = residual**0.5 * transform.slope(held_out)
    return _judged(
        table, transform, networks, transform.back(held_out), spread, misses / residual**0.5
    )


def _judged(
    table: _Table,
    transform: Transform,
    predictor: GaussianProcess | DeepEnsemble,
    predicted: Array,
    spread: Array,
    scores: Array,
) -> OutcomeModel:
    # Wide enough that two standard deviations would have held nine times in ten.
    widening = max(1.0, float(np.quantile(np.abs(scores), 0.9)) / 2)
    held_out = HeldOutPredictions(
        np.arange(len(predicted)), table.values, predicted, widening * spread
    )
    noise = table.noise(transform.forward(table.values))
    error = relative_error(table.values, predicted)
    return OutcomeModel(transform, predictor, noise, widening, error, held_out)
