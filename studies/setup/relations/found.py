"""The relations that were found in a study's rows, in its owner's words."""

from dataclasses import dataclass
from typing import Any

from gapminer.compute.errors import listing
from gapminer.studies.state.formulas import Formulas
from gapminer.studies.state.links import by_leader
from gapminer.studies.state.settings import Settings


@dataclass(frozen=True)
class Relation:
    message: str
    columns: tuple[str, ...]
    undo: dict[str, Any]  # keywords of `configure`


def found_relations(settings: Settings) -> list[Relation]:
    """Those that are still in force."""
    return [*_equations(settings), *_followers(settings)]


def _equations(settings: Settings) -> list[Relation]:
    relations = []
    for text in settings.found_constraints:
        rule = Formulas(settings).condition(text)
        operations = {item for kind, item in rule.steps if kind == "apply"}
        values = [item for kind, item in rule.steps if kind == "value"]
        if operations == {"+", "=="} and rule.steps[-2][0] == "value":
            fact = f"{listing(rule.columns, 12)} add up to {values[0]:.12g} in your rows"
        else:
            fact = f"Your rows keep to {text}"
        relations.append(
            Relation(
                f"{fact}, so proposals do too; remove that constraint if they need not.",
                rule.columns,
                {"constraints": [other for other in settings.constraints if other != text]},
            )
        )
    return relations


def _followers(settings: Settings) -> list[Relation]:
    groups = by_leader({name: settings.follows[name] for name in settings.found_follows})
    return [
        Relation(
            f"In your rows each {leader!r} always comes with the same {listing(names)}, so "
            f"proposals keep them together; remove that rule if you can set them separately.",
            (leader, *names),
            {"follows": dict.fromkeys(names)},
        )
        for leader, names in groups.items()
    ]
