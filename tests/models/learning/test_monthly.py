import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from models.contract import MEDIAN
from models.learning.monthly import forecast_months


def forecast(counts):
    return forecast_months(counts, np.isfinite(counts))


def test_it_learns_each_regions_own_season_and_its_ranges_hold():
    expected = 300 * np.exp(1.5 * np.sin(2 * np.pi * (np.arange(100) + np.arange(60)[:, None]) / 12))
    counts = np.random.default_rng(0).poisson(expected * np.random.default_rng(1).lognormal(0, 0.15, expected.shape))
    quantiles, actual = forecast(counts[:, :96].astype(float)), counts[:, 96:]
    assert np.abs(np.log(quantiles[..., MEDIAN] / expected[:, 96:])).mean() < 0.15
    assert 0.9 <= np.mean((quantiles[..., 1] <= actual) & (actual <= quantiles[..., -2])) <= 0.99


@settings(max_examples=30)
@given(st.lists(st.integers(0, 10**7), min_size=1, max_size=40), st.integers(0, 39))
def test_any_months_give_ordered_finite_quantiles(months, late):
    counts = np.array([months, months, np.zeros(len(months))], dtype=float)
    counts[1, : min(late, len(months) - 1)] = np.nan
    quantiles = forecast(counts)
    assert np.isfinite(quantiles).all() and (quantiles >= 0).all() and (np.diff(quantiles) >= 0).all()
