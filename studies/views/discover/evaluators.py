"""The evaluators that a page offers for a study."""

from collections.abc import Mapping

from gapminer.studies.state.settings import Settings
from gapminer.studies.trials.evaluators.base import Evaluator
from gapminer.studies.trials.evaluators.registry import BUILT_IN
from gapminer.studies.trials.evaluators.simulator import PARAMETER_RANGES


def offered(evaluators: Mapping[str, Evaluator], settings: Settings) -> dict[str, str]:
    """Titles by name. Whether one of the operator's fits is found out when it is used."""
    titles = {name: name for name in evaluators if name != BUILT_IN}
    if set(settings.names("parameter")) == set(PARAMETER_RANGES):
        titles[BUILT_IN] = evaluators[BUILT_IN].title.capitalize()
    return titles
