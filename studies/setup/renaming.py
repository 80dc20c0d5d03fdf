"""Give columns other names, in every setting that holds one."""

from collections.abc import Callable, Mapping
from typing import Any

from gapminer.compute.errors import GapMinerError, unknown
from gapminer.compute.space.expression import Step, Type
from gapminer.compute.space.parser import parse
from gapminer.compute.space.spelling import quoted, rewritten
from gapminer.studies.state.formulas import types_in
from gapminer.studies.state.settings import TRIAL, Settings

_LONGEST_NAME = 200


class Renaming:
    def __init__(self, settings: Settings, renames: Mapping[str, str]) -> None:
        self.renames = renames
        derived: dict[str, Type] = dict.fromkeys(settings.derived, "number")
        self._before = types_in(settings) | derived
        self._after = self.keys(self._before)

    def name(self, name: str) -> str:
        return self.renames.get(name, name)

    def keys(self, by_name: Mapping[str, Any]) -> dict[str, Any]:
        return {self.name(name): value for name, value in by_name.items()}

    def formula(self, text: str, own: str | None = None) -> str:
        """It means what it did, even where a new name reads like a piece of it, as 'a - b' does.

        `own` is the derived column that it defines, and so cannot name.
        """
        before, after = dict(self._before), dict(self._after)
        if own is not None:  # Only those above it count.
            later = list(before)[list(before).index(own) :]
            for name in later:
                del before[name]
                after.pop(self.name(name), None)
        meant: list[Step] = [
            (kind, self.name(item) if kind == "column" else item)
            for kind, item in parse(text, before).steps
        ]
        spellings: tuple[Callable[[str], str | None], ...] = (
            lambda name: quoted(self.name(name)) if name in self.renames else None,
            lambda name: quoted(self.name(name), always=True),
        )
        problem = ""
        for spell in spellings:
            try:
                if list(parse(new := rewritten(text, before, spell), after).steps) == meant:
                    return new
            except GapMinerError as error:
                problem = f" {error}"
        raise GapMinerError(f"That name would change {text!r}; choose another.{problem}")

    def formulas(self, by_name: Mapping[str, str], *, defining: bool = False) -> dict[str, str]:
        return self.keys({n: self.formula(t, n if defining else None) for n, t in by_name.items()})


# Each field of `Settings` is in one of these two, or a test fails.
HOLD_NAMES: dict[str, Callable[[Renaming, Any], Any]] = {
    "columns": lambda to, all: tuple(c.model_copy(update={"name": to.name(c.name)}) for c in all),
    "derived": lambda to, formulas: to.formulas(formulas, defining=True),
    "objectives": Renaming.keys,
    "weights": Renaming.keys,
    "constraints": lambda to, rules: tuple(map(to.formula, rules)),
    "when": Renaming.formulas,
    "follows": lambda to, leaders: {to.name(n): to.name(leader) for n, leader in leaders.items()},
    "found_constraints": lambda to, rules: tuple(map(to.formula, rules)),
    "found_follows": lambda to, names: tuple(map(to.name, names)),
    "same": lambda to, names: tuple(map(to.name, names)),
    "reference": Renaming.keys,
    "descriptors": Renaming.keys,
    "noise": Renaming.keys,
    "trial_cost": lambda to, cost: cost and to.formula(cost),
    "former_names": lambda to, former: to.keys(
        former | {old: tuple(dict.fromkeys((*former.get(old, ()), old))) for old in to.renames}
    ),
}
HOLD_NO_NAMES = {
    "seed",
    "explore",
    "t1",
    "t2",
    "budget",
    "evaluator",
    "description",
    "blank_rows",
    "dismissed",
    "candidates",
    "learn_from",  # Its columns are matched to ours by former names too.
}


def renamed(settings: Settings, given: Mapping[str, str]) -> Settings:
    """`given` has the new name for each exact present one."""
    renames = {old: new for old, new in given.items() if old != new or old not in settings.known}
    if not renames:
        return settings
    _check(settings, renames)
    for name, text in settings.derived.items():
        if name == text and name not in renames:  # It is called after its formula, and stays so.
            new = Renaming(settings, renames).formula(text, name)
            if new not in (*settings.known, *settings.present_names, *renames.values()) or (
                settings.present_names.get(new) == name
            ):
                renames[name] = new
    return under_names(settings, renames)


def under_names(settings: Settings, renames: Mapping[str, str]) -> Settings:
    to = Renaming(settings, renames)
    changed = {field: change(to, getattr(settings, field)) for field, change in HOLD_NAMES.items()}
    return settings.model_copy(update=changed)


def _check(settings: Settings, renames: Mapping[str, str]) -> None:
    known, taken, former = set(settings.known), set[str](), settings.present_names
    for old, new in renames.items():
        if old not in known:
            raise unknown("column", old, settings.known)
        if not new or new.casefold() == TRIAL or len(new) > _LONGEST_NAME:
            raise GapMinerError(
                f"{old!r} cannot be called {new!r:.60}; give a name of 1 to {_LONGEST_NAME} "
                f"characters other than {TRIAL!r}, which numbers the proposals."
            )
        if new in known or new in taken:
            raise GapMinerError(f"Another column is called {new!r}; choose another name.")
        if former.get(new, old) != old:
            raise former_name_error(new, former[new])
        taken.add(new)


def former_name_error(name: str, holder: str) -> GapMinerError:
    return GapMinerError(
        f"{name!r} was the name of {holder!r}, and old sheets and results still use it for that; "
        "choose another name."
    )


def without_lost_names(settings: Settings) -> Settings:
    """A column that has gone frees the names that it had, and leaves no descriptors."""
    known = set(settings.known)
    kept = {name: former for name, former in settings.former_names.items() if name in known}
    described = {name: entry for name, entry in settings.descriptors.items() if name in known}
    return settings.model_copy(update={"former_names": kept, "descriptors": described})
