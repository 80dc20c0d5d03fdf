"""Keep `follows`, and the marks on what was found, in step with the other settings."""

from collections.abc import Mapping
from typing import Any

from gapminer.compute.errors import GapMinerError
from gapminer.studies.state.formulas import Formulas
from gapminer.studies.state.settings import Settings


def with_relations(settings: Settings, changes: Mapping[str, Any]) -> Settings:
    """What nobody asked for just now gives way: it lapses, where it would stop a change."""
    given = changes.get("follows", {})
    follows = _follows(settings, given)
    parameters = set(settings.names("parameter"))
    found = [text for text in settings.found_constraints if text in settings.constraints]
    lapsed = {
        text
        for text in found
        if not parameters.issuperset(Formulas(settings).condition(text).columns)
    }
    return settings.model_copy(
        update={
            "follows": follows,
            "found_follows": tuple(
                name for name in settings.found_follows if name in follows and name not in given
            ),
            "constraints": tuple(text for text in settings.constraints if text not in lapsed),
            "found_constraints": tuple(text for text in found if text not in lapsed),
        }
    )


def _follows(settings: Settings, given: Mapping[str, str | None]) -> dict[str, str]:
    for name in (*given, *filter(None, given.values())):
        settings.column(name)
    parameters = set(settings.names("parameter"))
    wanted = {name: leader for name, leader in {**settings.follows, **given}.items() if leader}
    kept = {}
    for name, leader in wanted.items():
        if name == leader or not {name, leader} <= parameters:
            reason = "both must be parameters, and different ones"
        elif settings.when.get(name) != settings.when.get(leader):
            reason = "they do not apply under the same condition; give both the same one"
        elif wanted.get(leader) in parameters:
            reason = f"that follows {wanted[leader]!r} itself; let both follow one parameter"
        else:
            kept[name] = leader
            continue
        if name in given or given.get(leader):
            raise GapMinerError(f"{name!r} cannot follow {leader!r}: {reason}.")
    return kept
