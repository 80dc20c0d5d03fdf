"""Fit one outcome with all that is known of it: descriptors, earlier studies and its noise."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from gapminer.compute.arrays import Array, row_keys, sample_positions
from gapminer.compute.knowledge.descriptors import lift_of
from gapminer.compute.knowledge.lifted import Lifted
from gapminer.compute.knowledge.shifted import Shifted
from gapminer.compute.knowledge.summary import Summary
from gapminer.compute.knowledge.weighing import Weighing, weighed
from gapminer.compute.space.space import Space
from gapminer.compute.surrogate.model import OutcomeModel, relative_error
from gapminer.compute.threads import one_thread

_WEIGHED = 200  # configurations
_NEGLIGIBLE = 0.05


@dataclass(frozen=True)
class Source:
    """An earlier study's word on one outcome."""

    name: str
    summary: Summary
    lean: int  # 1 if its high values should be high here, -1 if low, and 0 if that is in doubt


@dataclass(frozen=True)
class Verdict:
    """What the rows say of a `Source`."""

    name: str
    trust: float  # the chance that it is related in the way that was expected
    reversed: float  # and that it is related the other way round


@one_thread()
def fit_informed(
    fitting: Callable[..., OutcomeModel | None],
    space: Space,
    codes: Array,
    values: Array,
    *,
    binary: bool = False,
    noise: float | None = None,
    descriptors: Mapping[str, Array],
    sources: Sequence[Source] = (),
) -> tuple[OutcomeModel | None, tuple[Verdict, ...]]:
    """For `codes` (n, parameters) and finite `values` (n,). `fitting` is `fit_outcome`, seeded."""
    unit, lift = (
        space.encode(codes),
        lift_of(space, descriptors, codes, values) if descriptors else None,
    )
    lift = lift if lift and lift.matrix.size else None
    seen, starts = (lift(unit), lift.starts) if lift else (unit, space.offsets[:-1])

    def fit(wanted: Array, noise: float | None, straight: bool = False) -> OutcomeModel | None:
        shape = {"binary": binary and not straight, "straight": straight}
        model = fitting(seen, wanted, starts=starts, noise=noise, **shape)
        return replace(model, predictor=Lifted(lift, model.predictor)) if model and lift else model

    if (model := fit(values, noise)) is None or not sources:
        return model, ()
    target = model.transform.forward(values)
    expected = np.column_stack([source.summary(unit) for source in sources])
    _, first, group = np.unique(row_keys(unit), return_index=True, return_inverse=True)
    some = sample_positions(len(first), _WEIGHED)
    way = np.sign(model.transform.unit)  # A negative outcome's target runs against it.
    means = way * (np.bincount(group, target) / np.bincount(group))[some]
    rows, leans = first[some], np.array([source.lean for source in sources])
    weighing = weighed(unit[rows], len(space.axes), means, expected[rows], leans)
    weights = way * target.std() * weighing.weights * (np.abs(weighing.weights) >= _NEGLIGIBLE)
    if weights.any():
        rest = partial(fit, noise=None if noise is None else model.noise**0.5, straight=True)
        model = _shifted(model, values, sources, weights, expected @ weights, rest)
    return model, _verdicts(sources, weighing)


def _shifted(
    model: OutcomeModel,
    values: Array,
    sources: Sequence[Source],
    weights: Array,
    shift: Array,
    fit: Callable[[Array], OutcomeModel | None],
) -> OutcomeModel:
    """`model`'s transform stays, and its predictor gives way to one of what `shift` leaves."""
    transform = model.transform
    rest = fit(transform.forward(values) - shift)
    assert rest is not None  # It has the same rows.
    inner, used = rest.transform, [pair for pair in zip(sources, weights, strict=True) if pair[1]]
    predictor = Shifted(
        rest.predictor,
        inner.origin + inner.unit * inner.centre,
        scale := inner.unit * inner.spread,
        tuple(source.summary.predictor for source, _ in used),
        tuple(float(weight * source.summary.gain) for source, weight in used),
    )
    rows = rest.held_out.rows
    mean = rest.held_out.predicted + shift[rows]
    held_out = replace(
        rest.held_out,
        measured=values[rows],
        predicted=transform.back(mean),
        spread=rest.held_out.spread * transform.slope(mean),
    )
    return replace(
        rest,
        transform=transform,
        predictor=predictor,
        noise=rest.noise * scale**2,
        error=relative_error(held_out.measured, held_out.predicted),
        held_out=held_out,
    )


def _verdicts(sources: Sequence[Source], weighing: Weighing) -> tuple[Verdict, ...]:
    verdicts = []
    for source, same, opposite in zip(sources, weighing.agrees, weighing.opposes, strict=True):
        pair = {1: (same, opposite), 0: (same + opposite, 0), -1: (opposite, same)}[source.lean]
        verdicts.append(Verdict(source.name, *map(float, pair)))
    return tuple(verdicts)
