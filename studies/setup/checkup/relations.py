"""Relations that the rows suggested, and that proposals now keep to."""

from collections.abc import Iterator

from gapminer.studies.setup.checkup.finding import Answer, Finding, dismissal, key_of
from gapminer.studies.setup.relations.found import found_relations
from gapminer.studies.state.measured import Measured


def relations(measured: Measured) -> Iterator[Finding]:
    settings = measured.settings
    for relation in found_relations(settings):
        if (key := key_of(settings, "relation", relation.columns)) not in settings.dismissed:
            answers = (Answer("Remove the rule", relation.undo), dismissal("Keep it", key))
            yield Finding("relation", relation.message, relation.columns, answers)
