"""Roles that were guessed on little evidence."""

from collections.abc import Iterator

from gapminer.compute.input_limits import LEVELS
from gapminer.studies.setup.checkup.finding import MOST_COLUMNS, Answer, Finding, tied_columns
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.settings import Column

_TAKEN = {"parameter": "a setting to vary", "outcome": "a result", "label": "a label"}
_ANSWERS = {
    "parameter": ("I set it", "parameters"),
    "outcome": ("I measure it", "outcomes"),
    "label": ("It is a label", "labels"),
}


def doubtful_roles(measured: Measured) -> Iterator[Finding]:
    doubtful = [c for c in measured.settings.columns if c.doubtful and c.role in _TAKEN]
    tied = tied_columns(measured) if doubtful else set()
    for column in doubtful[:MOST_COLUMNS]:
        if column.name in tied:  # Its owner has built on the guess, or the rows bear it out.
            continue
        roles = [*_other_roles(measured, column), column.role]
        answers = [Answer(_ANSWERS[r][0], {_ANSWERS[r][1]: [column.name]}) for r in roles]
        yield Finding(
            "role",
            f"{column.name!r} was taken as {_TAKEN[column.role]} ({column.why}); is that right?",
            (column.name,),
            tuple(answers),
            serious=column.role != "label",
        )


def _other_roles(measured: Measured, column: Column) -> list[str]:
    """The likeliest first."""
    if column.role == "parameter":
        measurable = column.type != "text" and "seed" not in column.why
        return ["outcome", "label"] if measurable else ["label", "outcome"]
    cells = measured.rows[column.name]
    can_vary = cells.notna().any() and (column.type != "text" or cells.nunique() <= LEVELS.value)
    roles = ["parameter"] * bool(can_vary)
    if column.role == "outcome":
        return [*roles, "label"]
    return ["outcome", *roles] if "result" in column.why else roles
