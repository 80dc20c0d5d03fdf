import pytest

from tests.studies.views.samples import ladder_study


@pytest.fixture
def ladder(no_model):
    return ladder_study()
