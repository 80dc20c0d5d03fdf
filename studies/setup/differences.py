"""What changed between two settings of a study, in words for its log."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from gapminer.compute.errors import GapMinerError, counted, listing
from gapminer.studies.setup.renaming import under_names
from gapminer.studies.state.numerals import shown
from gapminer.studies.state.settings import Column, Settings

_BY_NAME = {"derived": "formula", "when": "condition", "follows": "leader"}
_WORDS = {
    "low": "lower bound",
    "high": "upper bound",
    "values": "allowed values",
    "trial_cost": "cost of a trial",
    "same": "parameters that a batch shares",
    "explore": "share of pure gaps",
    "t1": "first threshold",
    "t2": "second threshold",
    "blank_rows": "meaning of rows without outcomes",
    "failure_values": "failure values",
}


def _said(value: Any) -> str:
    if isinstance(value, tuple):
        return listing(value, 20) or "none"
    return "none" if value in (None, "") else shown(value, 12)


def _facts(settings: Settings) -> dict[str, Any]:
    """Each thing that can be set by itself, under the name that the log calls it."""
    facts: dict[str, Any] = {}
    for key, value in settings:
        if key in ("former_names", "dismissed", "candidates", "descriptors", "learn_from"):
            continue
        if key == "objectives":
            facts |= {f"the goal of {name}": settings.goal_text(name) for name in value}
        elif key == "weights":
            facts |= {f"the weight of {name}": weight for name, weight in value.items()}
        elif isinstance(value, dict):
            facts |= {f"the {_BY_NAME.get(key, key)} of {name}": v for name, v in value.items()}
        elif key not in ("columns", "constraints", "found_constraints", "found_follows"):
            facts[f"the {_WORDS.get(key, key)}"] = value
    for column in settings.columns:
        for key in Column.model_fields.keys() - {"name", "why"}:
            facts[f"the {_WORDS.get(key, key)} of {column.name}"] = getattr(column, key)
    return facts


def _of_tables(before: Settings, after: Settings) -> Iterator[tuple[str, str]]:
    for name in {**before.descriptors, **after.descriptors}:
        subject, now = f"the descriptors of {name}", after.descriptors.get(name)
        if now != before.descriptors.get(name):
            yield subject, f"took {subject} from {now.source}" if now else f"removed {subject}"
    for earlier in after.learn_from:
        if earlier not in before.learn_from:
            yield "", f"copied {counted(earlier.rows, 'row')} of {earlier.name} to learn from"
    for earlier in before.learn_from:
        if all(earlier.uid != each.uid for each in after.learn_from):
            yield "", f"stopped learning from {earlier.name}"


def differences(before: Settings, after: Settings) -> Iterator[tuple[str, str]]:
    """The subject and the text of each change."""
    present = after.present_names
    if renames := {name: present[name] for name in before.known if name in present}:
        for former, name in renames.items():
            yield f"the name of {former}", f"renamed the column {former} to {name}"
        with suppress(GapMinerError):  # A rule that goes in the same change may not bear it.
            before = under_names(before, renames)
    old, new = _facts(before), _facts(after)
    for subject in sorted(old.keys() | new.keys()):
        was, now = old.get(subject), new.get(subject)
        if was != now:
            yield subject, f"changed {subject} from {_said(was)} to {_said(now)}"
    if (listed := after.candidates) and listed != before.candidates:
        yield "the list", f"set the list to {counted(listed.rows, 'row')} from {listed.source}"
    elif before.candidates and not listed:
        yield "the list", "removed the list"
    yield from _of_tables(before, after)
    if dismissed := [key for key in after.dismissed if key not in before.dismissed]:
        yield "", f"dismissed {listing(dismissed)} in the checkup"
    elif before.dismissed != after.dismissed:
        yield "", "brought back the checkup's dismissed findings"
    for verb, these, others in (("added", after, before), ("removed", before, after)):
        for rule in these.constraints:
            if rule not in others.constraints:
                yield "", f"{verb} the constraint {rule}"
