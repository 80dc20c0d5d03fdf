import pytest

import gapminer


@pytest.fixture
def client(home):
    return gapminer.create_app(home).server.test_client()
