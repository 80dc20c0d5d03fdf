"""Classification, one level against the rest: regression on 0 and 1 gives each level's chance."""

from collections.abc import Container, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from gapminer.compute.space.expression import Expression, Step
from gapminer.compute.surrogate.model import OutcomeModel


def chance_of(name: str, level: Any) -> str:
    """The name under which a level's model is known."""
    return f"{name} = {level:g}" if isinstance(level, float) else f"{name} = {level}"


def compared(expression: Expression) -> Iterator[tuple[int, str, Any]]:
    """Each place where a column is compared with a level: the first step, the column, the level."""
    for index, step in enumerate(expression.steps):
        if step == ("apply", "same"):
            operands = dict(expression.steps[index - 2 : index])
            if operands.keys() == {"column", "value"}:
                yield index - 2, operands["column"], operands["value"]


def with_chances(expression: Expression, modelled: Container[str]) -> Expression:
    """A number then gives the level's chance, and a condition holds if it is likelier than not."""
    steps: list[Step] = list(expression.steps)
    for index, name, level in compared(expression):
        if chance_of(name, level) in modelled:
            bar, operation = (1.0, "-") if expression.type == "number" else (0.5, "<=")
            steps[index : index + 3] = [
                ("value", bar),
                ("column", chance_of(name, level)),
                ("apply", operation),
            ]
    return replace(expression, steps=tuple(steps))


def misclassified(models: Mapping[str, OutcomeModel]) -> float:
    """One minus the accuracy on held-out rows. Levels without a model count as one other class."""

    def classes(chances: list[np.ndarray]) -> np.ndarray:
        return np.vstack([*chances, 1 - np.sum(chances, axis=0)]).argmax(axis=0)

    held_out = [model.held_out for model in models.values()]
    guesses = classes([each.predicted for each in held_out])
    return float((guesses != classes([each.measured for each in held_out])).mean())
