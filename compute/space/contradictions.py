"""Why a sum or a count cannot hold, where arithmetic shows it without a search."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from gapminer.compute.errors import GapMinerError, listing
from gapminer.compute.space.axis import Axis
from gapminer.compute.space.decimals import common_step, meant
from gapminer.compute.space.recipe import Count, Recipe, Sum
from gapminer.compute.space.space import Space
from gapminer.compute.space.stepped import SteppedAxis


def refuse_contradictions(space: Space) -> None:
    for rules, cause in _found(space.recipe) if space.recipe else ():
        raise GapMinerError(
            f"No configuration within the bounds meets {listing(dict.fromkeys(rules))}: {cause}."
        )


def _found(recipe: Recipe) -> Iterator[tuple[list[str], str]]:
    for count in recipe.counts:
        if cause := _of_count(count):
            yield [count.text], cause
    for each in recipe.sums:
        reach = {i: np.sort(weight * recipe.axes[i].bounds) for i, weight in each.weights.items()}
        if miss := _out_of_reach(each, *sum(reach.values(), np.zeros(2))):
            yield [each.text], f"{miss}; change the bounds or the total"
        if cause := _between_steps(recipe, each):
            yield [each.text], cause
        for count in recipe.counts:
            if miss := _with_count(each, count, reach):
                yield [each.text, count.text], f"{miss}; change the count, the bounds or the total"


def _of_count(count: Count) -> str | None:
    always = [each.axis.name for each in count.switches if not len(each.off)]
    never = [each.axis.name for each in count.switches if not len(each.on)]
    if count.least > count.most:
        return f"no count from 0 to {len(count.switches)} does; change the limit"
    if len(always) > count.most:
        return f"every allowed value of {listing(always)} counts; widen bounds or raise the limit"
    if len(count.switches) - len(never) < count.least:
        return f"no allowed value of {listing(never)} counts; widen bounds or lower the limit"
    return None


def _out_of_reach(each: Sum, least: float, most: float) -> str | None:
    if least > each.high + 1e-9 * each.size:
        return f"the sum is at least {least:.10g}"
    return f"the sum is at most {most:.10g}" if most < each.low - 1e-9 * each.size else None


def _stride(axis: Axis) -> Fraction:
    """Any two allowed values differ by a multiple of it."""
    if axis.is_listed:
        return common_step(meant(code) - meant(axis.allowed[0]) for code in axis.allowed)
    return meant(axis.step) if isinstance(axis, SteppedAxis) else Fraction(axis.count > 1)


def _between_steps(recipe: Recipe, each: Sum) -> str | None:
    terms = [(meant(weight), recipe.axes[index]) for index, weight in each.weights.items()]
    if each.low != each.high or any(axis.count == math.inf for _, axis in terms):
        return None
    if not (step := common_step(weight * _stride(axis) for weight, axis in terms)):
        return None
    start = sum(weight * meant(float(axis.bounds[0])) for weight, axis in terms)
    below = start + (meant(each.low) - start) // step * step
    if min(each.low - below, below + step - each.low) <= 1e-9 * each.size:
        return None
    return (
        f"the sum moves in steps of {float(step):.10g}, from {float(below):.10g} to "
        f"{float(below + step):.10g}; change a step, a lower bound or the total"
    )


def _with_count(each: Sum, count: Count, reach: dict[int, np.ndarray]) -> str | None:
    """The sum's ends when the best conditions hold, as many of them as the count allows."""
    switches = {switch.index: switch for switch in count.switches}
    if len(switches) < len(count.switches):
        return None
    ends = []
    for sign in (-1, 1):
        total = sum((sign * reach[index]).max() for index in reach.keys() - switches.keys())
        gains, held = [], 0
        for index, switch in switches.items():
            weight = sign * each.weights.get(index, 0.0)
            on, off = ((weight * codes).max(initial=-np.inf) for codes in (switch.on, switch.off))
            total, held = total + (off if len(switch.off) else on), held + (not len(switch.off))
            gains += [on - off] if len(switch.off) else []
        best = np.cumsum([0, *sorted(gains, reverse=True)])
        ends.append(sign * (total + best[max(count.least - held, 0) : count.most - held + 1].max()))
    miss = _out_of_reach(each, ends[0], ends[1])
    return miss and f"with that count {miss}"
