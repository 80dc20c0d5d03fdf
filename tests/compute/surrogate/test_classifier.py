"""The chance of success is sharp at an edge, and flat where failures have no pattern."""

import numpy as np
import pytest

from gapminer.compute.surrogate.classifier import fit_classifier


def fitted(size, fails, rows=40):
    unit = np.random.default_rng(0).random((rows, size))
    return fit_classifier(unit, ~fails(unit), np.arange(size))


@pytest.mark.parametrize("size", [1, 12])
def test_a_wall_is_found_among_many_parameters(size):
    probes = np.random.default_rng(1).random((100, size))
    probes[:, -1] = np.repeat([0.45, 0.75], 50)
    chance = fitted(size, lambda x: x[:, -1] > 0.6).chance(probes)
    assert chance[:50].min() > 0.9
    assert chance[50:].max() < 0.1


def test_scattered_failures_rule_out_no_place():
    classifier = fitted(4, lambda x: np.arange(len(x)) % 5 == 0)
    chance = classifier.chance(np.random.default_rng(1).random((200, 4)))
    assert chance.min() > 0.4
    assert chance.mean() == pytest.approx(0.8, abs=0.05)


def test_a_level_that_always_fails_is_learnt():
    rng = np.random.default_rng(0)
    unit = np.hstack([np.eye(4)[np.arange(24) % 4] / 2**0.5, rng.random((24, 2))])
    classifier = fit_classifier(unit, unit[:, 2] == 0, np.array([0, 4, 5]))
    chance = classifier.chance(np.hstack([unit[:4, :4], rng.random((4, 2))]))
    assert chance == pytest.approx([1, 1, 0, 1], abs=0.15)


def test_the_gradient_is_that_of_the_chance():
    classifier = fitted(3, lambda x: x.sum(axis=1) > 1.6)
    points = np.random.default_rng(1).random((20, 3))
    chance, gradient = classifier.chance_and_gradient(points)
    for column, step in enumerate(1e-6 * np.eye(3)):
        slope = (classifier.chance(points + step) - chance) / 1e-6
        np.testing.assert_allclose(gradient[:, column], slope, atol=1e-3)
