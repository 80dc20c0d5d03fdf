"""Turn an equation that the rows meet into one of a study's constraints."""

from keyword import iskeyword

import numpy as np

from gapminer.compute.arrays import first_occurrences
from gapminer.compute.errors import GapMinerError
from gapminer.compute.relations.equation import Equation
from gapminer.compute.space.expression import Expression
from gapminer.compute.space.sampling import draw, listed
from gapminer.compute.space.space import Space
from gapminer.studies.setup.configure import configured
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.settings import Settings

_LEAST_UNTRIED = 20
_COUNTED = 20_000


def with_equation(
    measured: Measured, names: list[str], equation: Equation, stated: set[str]
) -> Settings:
    """Unless the user's own rules cover it or rule it out. `stated` columns keep their kinds."""
    before, text = measured.settings, _written(names, equation)
    try:
        rule = measured.formulas.condition(text)
        if _is_covered(measured, rule):
            return before
        change = {"constraints": [*before.constraints, text]}
        ranges = _as_ranges(measured, rule, stated) if equation.is_sum else {}
        after = configured(measured, change | {"kinds": ranges})
    except GapMinerError:
        return before
    return after.model_copy(update={"found_constraints": (*after.found_constraints, text)})


def _written(names: list[str], equation: Equation) -> str:
    """With no minus, and a lone column first: X2 == X3 + 2 * X4."""
    sides: tuple[list[str], list[str]] = ([], [])
    for name, weight in zip(names, equation.weights, strict=True):
        bare = name.isidentifier() and not iskeyword(name)
        column = name if bare else f"`{name.replace('`', '``')}`"
        sides[weight < 0].append(column if abs(weight) == 1 else f"{abs(weight):.12g} * {column}")
    (left, right), total = sides, equation.total
    if not left or (len(right) == 1 and (len(left) > 1 or "*" in left[0])):
        left, right, total = right, left, -total
    if not right:
        return f"{' + '.join(left)} == {total + 0.0:.12g}"
    rest = f" {'-' if total < 0 else '+'} {abs(total):.12g}" if total else ""
    return f"{' + '.join(left)} == {' + '.join(right)}{rest}"


def _is_covered(measured: Measured, rule: Expression) -> bool:
    """Whether the user has a rule on just these columns, or rules from which it follows."""
    space, found = measured.space, measured.settings.found_constraints
    own = [other for other in space.constraints if other.text not in found]
    if any({*other.columns} == {*rule.columns} for other in own):
        return True
    if not any({*other.columns} & {*rule.columns} for other in own):
        return False
    codes = draw(space, 30, np.random.default_rng(0))
    return len(codes) > 0 and bool((rule.evaluate(space.columns(codes)) < 1e-7).all())


def _as_ranges(measured: Measured, rule: Expression, stated: set[str]) -> dict[str, str]:
    """A lattice of blends that was run in full samples a mixture; as lists it would be used up."""
    places = [measured.space.positions[name] for name in rule.columns]
    blends = Space(tuple(measured.space.axes[i] for i in places), (rule,))
    linked = {*measured.settings.follows, *measured.settings.follows.values()}
    if blends.count > _COUNTED or linked & {*rule.columns}:
        return {}
    tried = len(first_occurrences(measured.codes[:, places]))
    if sum(map(len, listed(blends))) - tried >= _LEAST_UNTRIED:
        return {}
    lists = [axis for axis in blends.axes if axis.is_listed and axis.name not in stated]
    if any(not axis.is_ordered or axis.count < 3 for axis in lists):
        return {}
    return {axis.name: "continuous" if (axis.options() % 1).any() else "integer" for axis in lists}
