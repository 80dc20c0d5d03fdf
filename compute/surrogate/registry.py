"""The kinds of surrogate model, and the data that each is tried on."""

from collections.abc import Callable
from dataclasses import dataclass

from gapminer.compute.surrogate.fit_deep_ensemble import fit_deep_ensemble
from gapminer.compute.surrogate.fit_gaussian_process import fit_gaussian_process
from gapminer.compute.surrogate.model import OutcomeModel
from gapminer.compute.surrogate.training_data import TrainingData
from gapminer.compute.surrogate.transform import Base

ENSEMBLE_FROM = 150  # configurations
_MOST_PARAMETERS, _MOST_COLUMNS = 120, 300  # for a Gaussian process


@dataclass(frozen=True)
class SurrogateKind:
    """How to make one kind of model, and when.

    Attributes:
        fit: from the data, the base and the best guess so far at the power of its Box-Cox
            transform, and a seed, to a model around a `Predictor`.
        suits: whether it is worth its time on this data. Some kind must suit any data.
    """

    fit: Callable[[TrainingData, Base, float, int], OutcomeModel]
    suits: Callable[[TrainingData], bool]


def _narrow(data: TrainingData) -> bool:
    return len(data.starts) <= _MOST_PARAMETERS and data.unit.shape[1] <= _MOST_COLUMNS


def _long_or_wide(data: TrainingData) -> bool:
    return len(data.first) >= ENSEMBLE_FROM or not _narrow(data)


# They are tried in this order, and a tie goes to the earlier.
SURROGATES = {
    "gaussian_process": SurrogateKind(fit_gaussian_process, _narrow),
    "deep_ensemble": SurrogateKind(fit_deep_ensemble, _long_or_wide),
}
