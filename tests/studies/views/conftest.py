import pytest

from tests.studies.views.scenes import ladder_study


@pytest.fixture
def ladder(no_model):
    return ladder_study()
