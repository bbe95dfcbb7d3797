import numpy as np
import pytest
from scipy.stats import norm

from models.contract import HORIZONS, LEVELS
from models.learning import network
from models.scoring import wis


def test_gradients_are_those_of_the_score():
    rng = np.random.default_rng(0)
    layers = [rng.normal(0, 0.3, layer.shape) for layer in network.new_network(5, (6, 4), rng)]
    inputs, change = rng.normal(size=(30, 5)), rng.normal(size=(30, HORIZONS))
    change[::3, 2] = np.nan
    direction = [rng.normal(size=layer.shape) for layer in layers]

    def loss(step):
        moved = [layer + step * along for layer, along in zip(layers, direction, strict=True)]
        return np.nansum(wis(network.predict(moved, inputs), change)) / 2 / change.size

    gradients = network.gradients(layers, inputs, change)
    slope = sum((gradient * along).sum() for gradient, along in zip(gradients, direction, strict=True))
    assert slope == pytest.approx((loss(1e-7) - loss(-1e-7)) / 2e-7, rel=1e-4)


def test_training_finds_the_quantiles_of_a_known_distribution():
    rng = np.random.default_rng(0)

    def batches():
        while True:
            inputs = rng.uniform(-1, 1, (128, 1)).astype(np.float32)
            yield inputs, (inputs + rng.normal(0, 0.4, (128, HORIZONS))).astype(np.float32)

    trained = network.train(network.new_network(1, (16,), rng), batches(), np.linspace(0.02, 0, 800))
    quantiles = network.predict(trained, np.array([[0.5]], dtype=np.float32))[0]
    np.testing.assert_allclose(quantiles.mean(axis=0)[1:-1], norm.ppf(LEVELS, 0.5, 0.4)[1:-1], atol=0.07)
