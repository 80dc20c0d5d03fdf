"""Find the gaps in a table of costly trials, and what to try next.

Public names load on first use, so that importing the package is instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from gapminer.app import create_app
    from gapminer.compute.errors import GapMinerError, GapMinerWarning, SpaceExhaustedError
    from gapminer.compute.gaps.find import find_gaps
    from gapminer.reporting import write_report
    from gapminer.studies.catalog import create_study, list_studies, open_study
    from gapminer.studies.examples.bundled import create_example
    from gapminer.studies.explore.levels.summary import summarize_levels
    from gapminer.studies.explore.navigator import Navigator
    from gapminer.studies.explore.projection import Projection, fit_projection
    from gapminer.studies.explore.subspaces.mapping import SubspaceMap, map_subspaces
    from gapminer.studies.optuna_link import fetch_from_optuna, from_optuna, send_to_optuna
    from gapminer.studies.study import Study
    from gapminer.studies.tables.reader import read_table
    from gapminer.studies.trials.evaluators.base import Attempt, Evaluator, Result
    from gapminer.studies.trials.evaluators.command import Command
    from gapminer.studies.trials.evaluators.function import Function
    from gapminer.studies.trials.evaluators.lookup import LookupTable
    from gapminer.studies.trials.evaluators.simulator import CacheSimulator

__all__ = [
    "Attempt",
    "CacheSimulator",
    "Command",
    "Evaluator",
    "Function",
    "GapMinerError",
    "GapMinerWarning",
    "LookupTable",
    "Navigator",
    "Projection",
    "Result",
    "SpaceExhaustedError",
    "Study",
    "SubspaceMap",
    "create_app",
    "create_example",
    "create_study",
    "fetch_from_optuna",
    "find_gaps",
    "fit_projection",
    "from_optuna",
    "list_studies",
    "map_subspaces",
    "open_study",
    "read_table",
    "send_to_optuna",
    "summarize_levels",
    "write_report",
]

_MODULES = {
    "Attempt": "studies.trials.evaluators.base",
    "CacheSimulator": "studies.trials.evaluators.simulator",
    "Command": "studies.trials.evaluators.command",
    "Evaluator": "studies.trials.evaluators.base",
    "Function": "studies.trials.evaluators.function",
    "GapMinerError": "compute.errors",
    "GapMinerWarning": "compute.errors",
    "LookupTable": "studies.trials.evaluators.lookup",
    "Navigator": "studies.explore.navigator",
    "Projection": "studies.explore.projection",
    "Result": "studies.trials.evaluators.base",
    "SpaceExhaustedError": "compute.errors",
    "Study": "studies.study",
    "SubspaceMap": "studies.explore.subspaces.mapping",
    "create_app": "app",
    "create_example": "studies.examples.bundled",
    "create_study": "studies.catalog",
    "fetch_from_optuna": "studies.optuna_link",
    "find_gaps": "compute.gaps.find",
    "fit_projection": "studies.explore.projection",
    "from_optuna": "studies.optuna_link",
    "list_studies": "studies.catalog",
    "map_subspaces": "studies.explore.subspaces.mapping",
    "open_study": "studies.catalog",
    "read_table": "studies.tables.reader",
    "send_to_optuna": "studies.optuna_link",
    "summarize_levels": "studies.explore.levels.summary",
    "write_report": "reporting",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("gapminer")
    if name not in _MODULES:
        raise AttributeError(f"module 'gapminer' has no attribute {name!r}")
    return getattr(import_module(f"gapminer.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
