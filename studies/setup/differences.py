"""What changed between two settings of a study, in words for its log."""

from collections.abc import Iterator
from typing import Any

from gapminer.compute.errors import listing
from gapminer.studies.state.numerals import shown
from gapminer.studies.state.settings import Column, Settings

_BY_NAME = {"objectives": "goal", "derived": "formula", "when": "condition"}
_WORDS = {
    "low": "lower bound",
    "high": "upper bound",
    "values": "allowed values",
    "trial_cost": "cost of a trial",
    "explore": "share of pure gaps",
    "t1": "first threshold",
    "t2": "second threshold",
}


def _said(value: Any) -> str:
    if isinstance(value, tuple):
        return listing(value, 20)
    return "none" if value in (None, "") else shown(value, 12)


def _facts(settings: Settings) -> dict[str, Any]:
    """Each thing that can be set by itself, under the name that the log calls it."""
    facts: dict[str, Any] = {}
    for key, value in settings:
        if isinstance(value, dict):
            facts |= {f"the {_BY_NAME.get(key, key)} of {name}": v for name, v in value.items()}
        elif key not in ("columns", "constraints"):
            facts[f"the {_WORDS.get(key, key)}"] = value
    for column in settings.columns:
        for key in Column.model_fields.keys() - {"name", "why"}:
            facts[f"the {_WORDS.get(key, key)} of {column.name}"] = getattr(column, key)
    return facts


def differences(before: Settings, after: Settings) -> Iterator[tuple[str, str]]:
    """The subject and the text of each change."""
    old, new = _facts(before), _facts(after)
    for subject in sorted(old.keys() | new.keys()):
        was, now = old.get(subject), new.get(subject)
        if was != now:
            yield subject, f"changed {subject} from {_said(was)} to {_said(now)}"
    for verb, these, others in (("added", after, before), ("removed", before, after)):
        for rule in these.constraints:
            if rule not in others.constraints:
                yield "", f"{verb} the constraint {rule}"
