"""Fixtures that the conftest files of several folders take up."""

import pytest

from gapminer.studies import modelling
from tests.studies.samples import cache_study


@pytest.fixture
def no_model(monkeypatch):
    """Training is most of a test's time, and often none of its subject."""
    monkeypatch.setattr(modelling, "fit_outcome", lambda *_, **__: None)


@pytest.fixture
def study():
    """Twelve rows, so its first trial is number 13."""
    return cache_study()
