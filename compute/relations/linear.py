"""Exact linear relations among columns, allowing for rounding and for an odd mistyped row."""

from collections.abc import Iterator

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.relations.equation import (
    Equation,
    Numbers,
    holds,
    is_no_accident,
    meets,
    odd_rows,
)
from gapminer.compute.relations.sums import candidate_sums, simplest_total

MOST_COLUMNS = 60
_MOST_EQUATIONS = 20
# Weights are tried as multiples of one over each of these, and then with ever more digits.
_DENOMINATORS = (1, 2, 3, 4, 10, 6, 7, 8, 9, 12)


def equations_in(numbers: Numbers) -> list[Equation]:
    """Independent equations that (n, d) rows meet. No two rows are the same configuration."""
    if numbers.values.shape[1] < 2 or len(numbers.values) < 4:
        return []
    believed = [
        equation
        for equation in dict.fromkeys([*candidate_sums(numbers), *_fitted(numbers)])
        if holds(equation, numbers.complete(equation.columns)) and is_no_accident(equation, numbers)
    ]
    errors = {equation: _errors(equation, numbers) for equation in believed}
    believed.sort(key=lambda e: (not e.is_sum, len(e.columns), not e.is_mixture, errors[e]))
    kept: list[Equation] = []
    for equation in believed:
        own = {*equation.columns}
        # A sum can be met without its trace, or its rare part, but it is met better with that.
        if not any(
            own < {*other.columns} and errors[other] < errors[equation] / 2 for other in believed
        ) and _is_new(equation, kept, numbers.values.shape[1]):
            kept.append(equation)
    return sorted(kept[:_MOST_EQUATIONS], key=lambda equation: equation.columns)


def _errors(equation: Equation, numbers: Numbers) -> float:
    """The mean miss, relative to the terms; a row that breaks it counts as 1."""
    part = numbers.complete(equation.columns)
    size = (np.abs(part.values) @ np.abs(equation.weights)).mean()
    miss = np.abs(part.values @ equation.weights - equation.total) / size
    return float(np.where(meets(equation, part), miss, 1).mean()) + 1e-9


def _is_new(equation: Equation, kept: list[Equation], width: int) -> bool:
    if any({*other.columns} <= {*equation.columns} for other in kept):
        return False
    weights = np.zeros((len(kept) + 1, width))
    for row, each in zip(weights, [*kept, equation], strict=True):
        row[list(each.columns)] = each.weights / np.abs(each.weights).max()
    return bool(np.linalg.matrix_rank(weights, tol=1e-6) > len(kept))


def _fitted(numbers: Numbers) -> Iterator[Equation]:
    """Each column that least squares gives from those before it, to within the rounding."""
    missing = np.isnan(numbers.values)
    columns = tuple(np.flatnonzero(missing.mean(axis=0) <= 0.25).tolist())
    part = numbers.complete(columns)
    if len(part.values) < 6:
        return
    yield from _fitted_on(part, columns, numbers)
    # Wild values pull a fit towards themselves, and hide each other.
    leverages = _regression(part, list(range(len(columns))), 0)[2]
    if (spare := odd_rows(len(leverages))) > 1 and leverages.max() > 0.3:
        yield from _fitted_on(part.rows(np.argsort(-leverages)[spare:]), columns, numbers)


def _fitted_on(part: Numbers, columns: tuple[int, ...], numbers: Numbers) -> Iterator[Equation]:
    basis: list[int] = []
    for target in np.flatnonzero(np.ptp(part.values, axis=0)).tolist():
        rows = _fitting_rows(part, basis, target)
        if rows is not None:
            terms = _needed(part.rows(rows), basis, target)
            weights = _regression(part.rows(rows), terms, target)[0]
            named = tuple(columns[index] for index in (*terms, target))
            if terms and (equation := _simplest(named, weights, numbers.complete(named))):
                yield equation
                continue
        if len(basis) < len(part.values) - 4:  # With more, any column would fit.
            basis.append(target)


def _regression(part: Numbers, terms: list[int], target: int) -> tuple[Array, Array, Array, bool]:
    """Weights for the terms and the target, residuals, leverages, and whether it fits."""
    own = Numbers(part.values[:, [*terms, target]], part.half[:, [*terms, target]])
    centred = own.values - own.values.mean(axis=0)
    scales = np.abs(centred).max(axis=0)
    scales[scales == 0] = 1
    left, sizes, right = np.linalg.svd(centred[:, :-1] / scales[:-1], full_matrices=False)
    left, sizes, right = left[:, sizes > 1e-9], sizes[sizes > 1e-9], right[sizes > 1e-9]
    weights = np.append(right.T @ (left.T @ centred[:, -1] / sizes) / scales[:-1], -1)
    residuals = centred @ weights
    fits = residuals @ residuals <= np.square(own.slack(weights)).sum()
    return weights, residuals, np.square(left).sum(axis=1) + 1 / len(centred), bool(fits)


def _fitting_rows(part: Numbers, basis: list[int], target: int) -> Array | None:
    """All rows, or all but the odd ones, which are dropped while they hold much of the error."""
    rows = np.arange(len(part.values))
    for spare in range(odd_rows(len(rows)) if basis else -1, -1, -1):
        _, residuals, leverages, fits = _regression(part.rows(rows), basis, target)
        if fits:
            return rows
        blame = np.square(residuals) / np.maximum(1 - leverages, 1e-9)
        if not spare or np.sort(blame)[-spare:].sum() < 0.7 * (residuals @ residuals):
            break
        rows = np.delete(rows, blame.argmax())
    return None


def _needed(part: Numbers, basis: list[int], target: int) -> list[int]:
    """`basis` without the terms that the fit can spare."""
    weights = _regression(part, basis, target)[0]
    shares = np.abs(weights[:-1]) * part.values[:, basis].std(axis=0)
    terms = [basis[i] for i in np.argsort(shares) if shares[i] > 1e-9 * shares.max()]
    for term in list(terms):
        fewer = [other for other in terms if other != term]
        if fewer and _regression(part, fewer, target)[3]:
            terms = fewer
    return sorted(terms)


def _simplest(columns: tuple[int, ...], weights: Array, part: Numbers) -> Equation | None:
    """With the plainest weights that the rows bear out."""
    spare = odd_rows(len(part.values))
    for plain in dict.fromkeys(_roundings(weights)):
        sums, slack = part.values @ plain, part.slack(np.array(plain))
        if np.count_nonzero(np.abs(sums - np.median(sums)) > slack + slack.max()) <= spare:
            equation = simplest_total(columns, plain, part)
            if holds(equation, part):
                return equation
    return None


def _roundings(weights: Array) -> Iterator[tuple[float, ...]]:
    ratios = [weights / pivot for pivot in weights[::-1] if pivot]
    for denominator in _DENOMINATORS:
        for ratio in ratios:
            whole = np.round(ratio * denominator)
            if whole.all() and np.abs(whole / denominator / ratio - 1).max() < 0.01:
                yield tuple((whole / (10 if denominator == 10 else 1)).tolist())
    for digits in range(2, 11):
        for ratio in ratios:
            yield tuple(float(f"{weight:.{digits}g}") for weight in ratio)
