"""Fixtures that tests in many folders use."""

import pytest

import gapminer
from gapminer.studies.search import training
from gapminer.studies.storage.home import Home
from gapminer.studies.team.accounts import Accounts
from tests.people import PASSWORD, add_people
from tests.studies.samples import cache_study


@pytest.fixture
def no_model(monkeypatch):
    """Training is most of a test's time, and often none of its subject."""
    monkeypatch.setattr(training, "fit_outcome", lambda *_, **__: None)


@pytest.fixture
def study():
    """Twelve rows, so its first trial is number 13."""
    return cache_study()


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
