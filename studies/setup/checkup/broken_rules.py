"""Rows that break a rule on the settings. Missing a limit on an outcome is just a result."""

from collections.abc import Iterator

from gapminer.compute.space.digits import breaks
from gapminer.studies.setup.checkup.finding import (
    MOST_EXCLUDED,
    Answer,
    Finding,
    dismissal,
    exclusion,
    key_of,
    rows_named,
)
from gapminer.studies.state.formulas import evaluate, operands_of
from gapminer.studies.state.measured import Measured


def broken_rules(measured: Measured) -> Iterator[Finding]:
    settings, rows = measured.settings, measured.rows
    if not settings.constraints or not measured.breaks_a_rule.any():
        return
    rules = dict(zip(settings.constraints, measured.formulas.constraints, strict=True))
    for text, rule in rules.items():
        key = key_of(settings, "broken-rule", rule.columns)
        if key in settings.dismissed or rule in measured.outcome_constraints:
            continue
        broken = breaks(rule, operands_of(rule, rows), evaluate(rule, rows)) & ~measured.planned
        if not (ids := rows.index[broken].tolist()):
            continue
        verb, they = ("breaks", "it") if len(ids) == 1 else ("break", "they")
        others = {"constraints": [other for other in rules if other != text]}
        few = len(ids) <= min(MOST_EXCLUDED, len(rows) / 2)
        yield Finding(
            "broken-rule",
            f"{rows_named(ids)} {verb} the rule {text!r}, so {they} cannot count among the best.",
            rule.columns,
            (
                *[exclusion(ids)] * few,
                Answer("Remove the rule", others),
                dismissal("That is right", key),
            ),
            ids,
            serious=2 * len(ids) > len(rows),  # The rule itself is then likely to be wrong.
        )
