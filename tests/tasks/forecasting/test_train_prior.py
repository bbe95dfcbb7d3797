from importlib import resources

import numpy as np
import pytest

from models.learning import network, prior
from models.scoring import wis
from tasks.forecasting.train_prior import RECIPES, build_prior, simulated_examples


@pytest.mark.parametrize("recipe", RECIPES.values(), ids=RECIPES)
def test_a_rebuild_is_repeatable_and_has_the_form_of_the_shipped_prior(tmp_path, recipe):
    for name in ("first.npz", "second.npz"):
        build_prior(tmp_path / name, share=0.0003, recipe=recipe)
    with (
        np.load(tmp_path / "first.npz") as first,
        np.load(tmp_path / "second.npz") as second,
        np.load(resources.files("models.learning") / recipe.file) as shipped,
    ):
        assert list(first["features"]) == list(shipped["features"])
        for name in shipped:
            np.testing.assert_array_equal(first[name], second[name])
            assert first[name].shape == shipped[name].shape


@pytest.mark.parametrize("recipe", RECIPES.values(), ids=RECIPES)
def test_the_shipped_prior_is_calibrated_on_simulations_it_has_not_seen(recipe):
    samples = [simulated_examples(recipe.first_seed + recipe.sources + seed, mix=recipe.mix) for seed in range(60)]
    change = np.concatenate([sample.change for sample in samples])
    layers = prior.load_prior(samples[0].names, file=recipe.file)[0]
    quantiles = network.predict(layers, np.concatenate([prior.inputs(sample) for sample in samples]))
    quantiles, change = quantiles[np.isfinite(change)], change[np.isfinite(change)]
    assert 0.45 < np.mean((quantiles[:, 6] <= change) & (change <= quantiles[:, 16])) < 0.56
    assert wis(quantiles, change).mean() < 0.6 * np.abs(change).mean()
