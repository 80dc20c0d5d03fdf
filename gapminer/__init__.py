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
    from gapminer.studies.evaluators.base import Attempt, Evaluator, Result
    from gapminer.studies.evaluators.command import Command
    from gapminer.studies.evaluators.function import Function
    from gapminer.studies.evaluators.lookup import LookupTable
    from gapminer.studies.evaluators.simulator import CacheSimulator
    from gapminer.studies.examples import create_example
    from gapminer.studies.levels.summary import summarize_levels
    from gapminer.studies.optuna_link import fetch_from_optuna, from_optuna, send_to_optuna
    from gapminer.studies.scatter.navigator import Navigator
    from gapminer.studies.scatter.projecting import Projection, fit_projection
    from gapminer.studies.study import Study
    from gapminer.studies.subspaces.mapping import SubspaceMap, map_subspaces
    from gapminer.studies.tables.reader import read_table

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
    "Attempt": "studies.evaluators.base",
    "CacheSimulator": "studies.evaluators.simulator",
    "Command": "studies.evaluators.command",
    "Evaluator": "studies.evaluators.base",
    "Function": "studies.evaluators.function",
    "GapMinerError": "compute.errors",
    "GapMinerWarning": "compute.errors",
    "LookupTable": "studies.evaluators.lookup",
    "Navigator": "studies.scatter.navigator",
    "Projection": "studies.scatter.projecting",
    "Result": "studies.evaluators.base",
    "SpaceExhaustedError": "compute.errors",
    "Study": "studies.study",
    "SubspaceMap": "studies.subspaces.mapping",
    "create_app": "app",
    "create_example": "studies.examples",
    "create_study": "studies.catalog",
    "fetch_from_optuna": "studies.optuna_link",
    "find_gaps": "compute.gaps.find",
    "fit_projection": "studies.scatter.projecting",
    "from_optuna": "studies.optuna_link",
    "list_studies": "studies.catalog",
    "map_subspaces": "studies.subspaces.mapping",
    "open_study": "studies.catalog",
    "read_table": "studies.tables.reader",
    "send_to_optuna": "studies.optuna_link",
    "summarize_levels": "studies.levels.summary",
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
