"""A study's derived columns, objectives and constraints, parsed."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.errors import GapMinerError
from gapminer.compute.space.expression import Expression, Step, Type
from gapminer.compute.space.parser import parse
from gapminer.studies.state.cells import finite_numbers, type_of
from gapminer.studies.state.settings import Settings

_NUMBER = "a number; write arithmetic such as 'a / b'"
_LIMIT: Step = ("apply", "limit")


def types_in(settings: Settings) -> dict[str, Type]:
    """Of the table's columns that an expression can name."""
    return {
        column.name: "text" if column.type == "text" and not column.has_none else "number"
        for column in settings.columns
        if column.type != "time"
    }


class Formulas:
    """Every expression here names table columns only: derived ones are written out."""

    def __init__(self, settings: Settings) -> None:
        self._types = types_in(settings)
        self._with_none = {column.name for column in settings.columns if column.has_none}
        self.derived: dict[str, Expression] = {}
        self._as_written: dict[str, Expression] = {}
        for name, text in settings.derived.items():
            self._as_written[name] = self._parsed(text, "number", _NUMBER)
            self.derived[name] = self._written_out(self._as_written[name])
            self._types[name] = "number"
        self.objectives = tuple(self.column(name) for name in settings.objectives)
        self.constraints = tuple(self.condition(text) for text in settings.constraints)
        self.conditions = {name: self.condition(text) for name, text in settings.when.items()}
        self.trial_cost = self.number(settings.trial_cost) if settings.trial_cost else None

    @property
    def searched(self) -> list[Expression]:
        """All that a search has to predict."""
        return [*self.objectives, *self.constraints, *filter(None, [self.trial_cost])]

    def column(self, name: str) -> Expression:
        return self.derived.get(name) or Expression(name, "number", (("column", name),))

    def derive(self, table: pd.DataFrame) -> dict[str, Array]:
        """Each derived column that `table` has the columns for.

        One builds on another's values; written out, a chain of them would be quadratic.
        """
        known: dict[str, Array] = {}
        for name, formula in self._as_written.items():
            if all(c in (known if c in self.derived else table) for c in formula.columns):
                operands = {
                    c: known[c] if c in known else _operand(table[c]) for c in formula.columns
                }
                known[name] = formula.raw(operands)
        return {name: np.where(np.isfinite(raw), raw, np.nan) for name, raw in known.items()}

    def number(self, text: str) -> Expression:
        return self._written_out(self._parsed(text, "number", _NUMBER))

    def condition(self, text: str) -> Expression:
        remedy = "a condition; compare two things, as in 'a <= b'"
        return self._written_out(self._parsed(text, "condition", remedy))

    def _parsed(self, text: str, wanted: Type, remedy: str) -> Expression:
        parsed = self._with_limits(parse(text, self._types))
        if wanted == "number" and _names_a_class(parsed) and parsed.columns[0] not in self.derived:
            # It is 1 for a row of that class, 0 for others, and a chance when it is predicted.
            return Expression(
                parsed.text, wanted, (*parsed.steps[:2], ("apply", "same"), ("apply", "share"))
            )
        if parsed.type != wanted:
            raise GapMinerError(f"{text!r} is not {remedy}.")
        return parsed

    def _with_limits(self, parsed: Expression) -> Expression:
        """A column that has None beside its numbers is text, which a step makes numbers of."""
        steps: list[Step] = []
        for kind, item in parsed.steps:
            steps.append((kind, item))
            if kind == "column" and item in self._with_none:
                steps.append(_LIMIT)
        return Expression(parsed.text, parsed.type, tuple(steps))

    def _written_out(self, parsed: Expression) -> Expression:
        steps: list[Step] = []
        for kind, item in parsed.steps:
            steps += self.column(item).steps if kind == "column" else [(kind, item)]
            if len(steps) > 20_000:
                raise GapMinerError(
                    f"{parsed.text!r} nests too many derived columns; write it more simply."
                )
        return Expression(parsed.text, parsed.type, tuple(steps))


def _names_a_class(parsed: Expression) -> bool:
    operands = {kind for kind, _ in parsed.steps[:2]}
    return operands == {"column", "value"} and parsed.steps[2:] in (
        (("apply", "same"),),
        (("apply", "=="),),
    )


def columns_in(expressions: Iterable[Expression]) -> list[str]:
    return list(dict.fromkeys(name for expression in expressions for name in expression.columns))


def evaluate(expression: Expression, table: pd.DataFrame) -> Array:
    """A value, or a condition's violation, for each row; NaN where a cell is missing."""
    operands = operands_of(expression, table)
    if expression.type == "condition" and _LIMIT in expression.steps:
        return np.nan_to_num(expression.raw(operands), nan=np.nan, posinf=1)  # None <= 5 is false.
    return expression.evaluate(operands)


def operands_of(expression: Expression, table: pd.DataFrame) -> dict[str, Array]:
    return {name: _operand(table[name]) for name in expression.columns}


def _operand(values: pd.Series) -> Array:
    if type_of(values) == "text":
        return values.to_numpy(object, na_value=None)
    return finite_numbers(values)
