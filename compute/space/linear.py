"""The weighted sums in a condition: of columns, or of the conditions that `count` counts."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gapminer.compute.space.expression import OPERATIONS, Expression

Term = str | Expression  # a column, or a condition that counts 1 where it holds
_COMPARISONS = ("<=", "<", ">=", ">", "==", "!=")


@dataclass(frozen=True)
class Comparison:
    """The weighted sum of the terms, an operator, and a total."""

    weights: dict[Term, float]
    operator: str
    total: float


@dataclass(frozen=True)
class _Sum:
    weights: dict[Term, float] = field(default_factory=dict)
    constant: float = 0.0

    def plus(self, other: "_Sum", factor: float) -> "_Sum":
        weights = dict(self.weights)
        for term, weight in other.weights.items():
            weights[term] = weights.get(term, 0.0) + factor * weight
        kept = {term: weight for term, weight in weights.items() if weight}
        return _Sum(kept, self.constant + factor * other.constant)


def comparisons(rule: Expression) -> list[Comparison]:
    """Those that hold wherever `rule` does. It may ask for more than they say."""
    stack: list[tuple[int, Any]] = []  # an operand's first step, and what is known of it
    for at, (kind, item) in enumerate(rule.steps):
        if kind == "column":
            stack.append((at, _Sum({item: 1.0})))
        elif kind == "value":
            stack.append((at, None if isinstance(item, str) else _Sum({}, item)))
        elif item == "count":
            start = stack[-1][0]
            stack[-1] = (start, _Sum({Expression("", "condition", rule.steps[start:at]): 1.0}))
        else:
            size = OPERATIONS[item][0]
            stack[-size:] = [(stack[-size][0], _applied(item, [x for _, x in stack[-size:]]))]
    found = stack[0][1] if isinstance(stack[0][1], list) else []
    return [c for c in found if c.weights and np.isfinite([c.total, *c.weights.values()]).all()]


def _applied(operation: str, operands: list[Any]) -> _Sum | list[Comparison] | None:
    if operation == "and":
        return [each for operand in operands for each in operand or ()]
    if not all(isinstance(operand, _Sum) for operand in operands):
        return None
    a, b = operands[0], operands[-1]
    if operation in _COMPARISONS:
        difference = a.plus(b, -1)
        return [Comparison(difference.weights, operation, 0.0 - difference.constant)]
    if operation in ("+", "-"):
        return a.plus(b, 1 if operation == "+" else -1)
    if operation == "negate":
        return _Sum().plus(a, -1)
    if operation == "*" and not (a.weights and b.weights):
        return _Sum().plus(a, b.constant) if a.weights else _Sum().plus(b, a.constant)
    if operation == "/" and not b.weights and b.constant and math.isfinite(b.constant):
        return _Sum().plus(a, 1 / b.constant)
    return None
