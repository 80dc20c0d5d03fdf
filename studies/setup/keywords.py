"""The column names in the keywords of `configure`, from how they were typed to how they are."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from gapminer.compute.goals import DIRECTIONS
from gapminer.compute.names import Names, rekeyed
from gapminer.compute.space.spelling import is_plain, respelled
from gapminer.studies.setup.renaming import former_name_error
from gapminer.studies.state.settings import Settings
from gapminer.studies.storage.records import storable

# Each keyword is in one of these, or a test fails.
LISTS = ("parameters", "outcomes", "labels", "ignore", "same")
BY_COLUMN = (
    "space",
    "kinds",
    "units",
    "when",
    "follows",
    "rename",
    "failure_values",
    "noise",
    "descriptors",
)
BY_OBJECTIVE = ("goals", "weights", "reference")
OTHERS = (*DIRECTIONS, "constraints", "derived", "trial_cost")
WITHOUT_NAMES = (
    "seed",
    "explore",
    "t1",
    "t2",
    "budget",
    "evaluator",
    "description",
    "blank_rows",
    "candidates",
    "learn_from",
    "exclude",
    "dismiss",
)

_BACKTICKED = re.compile(r"`[^`]+`")


def is_formula(objective: str) -> bool:
    return bool(re.search(r"[*/^(+=]| - ", objective[:-1]))


def with_exact_names(
    changes: Mapping[str, Any], columns: Iterable[str], settings: Settings | None = None
) -> dict[str, Any]:
    """Tidied `changes`, in which a name that fits no column is left for later checks to refuse.

    A new name from `rename` stands for its column here, since renaming comes last.
    """
    result, columns, settings = dict(changes), list(columns), settings or Settings(columns=())
    derived, former, aliases = list(settings.derived), settings.present_names, settings.aliases
    renames = Names([*columns, *derived], aliases).keyed(changes.get("rename", {}))
    renames = {old: storable(str(new or "")).strip() for old, new in renames.items()}
    coming = {new: old for old, new in renames.items()}
    former, aliases = coming | former, coming | aliases

    def defined(name: str) -> str:
        """A new formula may have a name of its own that looks like another."""
        if changes["derived"][name] is None:
            return Names(derived, aliases).spelled(name)
        if former.get(name) in columns:
            raise former_name_error(name, former[name])
        return former[name] if former.get(name) in derived else name

    formulas = rekeyed(changes.get("derived", {}), defined)
    above = [*columns]
    for name in dict.fromkeys([*derived, *formulas]):
        if name in formulas:
            formulas[name] = respelled(formulas[name], Names(above, aliases))
        above.append(name)
    names = Names(above, aliases)

    def objective(given: str) -> str:
        formula = is_formula(given) and not _BACKTICKED.fullmatch(given)
        if given in names.exact or (formula and is_plain(given, names.exact)):
            return given
        if name := names.find(given):
            return name
        if formula and (exact := respelled(given, names)) != given:
            formulas[given] = exact
        return given

    for keyword, given in changes.items():
        if keyword in LISTS:
            result[keyword] = [names.spelled(name) for name in given]
        elif keyword in BY_COLUMN:
            result[keyword] = names.keyed(given)
        elif keyword in BY_OBJECTIVE:
            result[keyword] = rekeyed(given, objective)
        elif keyword in DIRECTIONS:
            result[keyword] = [objective(name) for name in given]
    if "constraints" in changes:
        result["constraints"] = [respelled(rule, names) for rule in changes["constraints"]]
    if "when" in changes:
        result["when"] = {name: respelled(rule, names) for name, rule in result["when"].items()}
    if "follows" in changes:
        result["follows"] = {n: names.spelled(leader) for n, leader in result["follows"].items()}
    if "trial_cost" in changes:
        result["trial_cost"] = respelled(changes["trial_cost"], names)
    return result | {key: new for key, new in (("derived", formulas), ("rename", renames)) if new}
