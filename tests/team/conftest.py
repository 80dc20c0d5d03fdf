import pytest

import gapminer
from gapminer.studies.home import Home
from gapminer.studies.team.accounts import Accounts
from tests.studies.fixtures import no_model, study
from tests.team.people import PASSWORD, add_people

__all__ = ["no_model", "study"]


@pytest.fixture
def app(home):
    return gapminer.create_app(home)


@pytest.fixture
def accounts(home):
    add_people(home)
    return Accounts(Home(home).database)


@pytest.fixture
def client_of(app, accounts):
    def sign_in(name):
        client = app.server.test_client()
        assert client.post("/sign-in", data={"name": name, "password": PASSWORD}).status_code == 303
        return client

    return sign_in
