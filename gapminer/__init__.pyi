# The public names. Type checkers and editors read this file, and so does __init__.py.

from .app import create_app as create_app
from .compute.errors import GapMinerError as GapMinerError
from .compute.errors import GapMinerWarning as GapMinerWarning
from .compute.errors import SpaceExhaustedError as SpaceExhaustedError
from .compute.gaps.find import find_gaps as find_gaps
from .compute.progress import Progress as Progress
from .reporting import write_report as write_report
from .studies.catalog import create_study as create_study
from .studies.catalog import list_studies as list_studies
from .studies.catalog import open_study as open_study
from .studies.examples.bundled import create_example as create_example
from .studies.explore.levels.summary import summarize_levels as summarize_levels
from .studies.explore.navigator import Navigator as Navigator
from .studies.explore.projection import Projection as Projection
from .studies.explore.projection import fit_projection as fit_projection
from .studies.explore.subspaces.features import Features as Features
from .studies.explore.subspaces.mapping import SubspaceMap as SubspaceMap
from .studies.explore.subspaces.mapping import map_subspaces as map_subspaces
from .studies.optuna_link import fetch_from_optuna as fetch_from_optuna
from .studies.optuna_link import from_optuna as from_optuna
from .studies.optuna_link import send_to_optuna as send_to_optuna
from .studies.search.trust import Trust as Trust
from .studies.setup.configure import Changes as Changes
from .studies.state.focus import Focus as Focus
from .studies.state.settings import Column as Column
from .studies.state.settings import Settings as Settings
from .studies.storage.home import Home as Home
from .studies.study import Study as Study
from .studies.tables.options import ReadOptions as ReadOptions
from .studies.tables.reader import read_table as read_table
from .studies.trials.entries import Recorded as Recorded
from .studies.trials.evaluators.base import Attempt as Attempt
from .studies.trials.evaluators.base import Evaluator as Evaluator
from .studies.trials.evaluators.base import Result as Result
from .studies.trials.evaluators.command import Command as Command
from .studies.trials.evaluators.function import Function as Function
from .studies.trials.evaluators.lookup import LookupTable as LookupTable
from .studies.trials.evaluators.simulator import CacheSimulator as CacheSimulator

__version__: str
