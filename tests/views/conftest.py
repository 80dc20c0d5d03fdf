import pytest

from tests.studies.fixtures import no_model, study
from tests.views.scenes import ladder_study

__all__ = ["no_model", "study"]


@pytest.fixture
def ladder(no_model):
    return ladder_study()
