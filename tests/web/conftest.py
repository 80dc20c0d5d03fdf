import pytest

import gapminer
from tests.studies.fixtures import no_model, study

__all__ = ["no_model", "study"]


@pytest.fixture
def client(home):
    return gapminer.create_app(home).server.test_client()
