import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models.learning.seasons import season_features
from models.learning.weeks import window_mean


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 999), st.integers(2, 260), st.floats(0, 0.5))
def test_no_week_knows_what_came_after_it(seed, weeks, blank):
    rng = np.random.default_rng(seed)
    logs = np.where(rng.random((2, weeks)) < blank, np.nan, rng.uniform(0, 8, (2, weeks)))
    later = rng.integers(1, weeks)
    with_hindsight, then = season_features(logs), season_features(logs[:, later:])
    for name, values in then.items():
        np.testing.assert_allclose(with_hindsight[name][:, later:], values, atol=1e-5, err_msg=name)


def test_a_season_that_repeats_is_read_from_the_years_before():
    logs = 5 + 2 * np.cos(2 * np.pi * (np.arange(287) + 8) * 7 / 365.25)[None]  # eight weeks before its peak
    now = {name: values[0, 0] for name, values in season_features(logs).items()}
    next_week = 5 + 2 * np.cos(2 * np.pi * 7 * 7 / 365.25)
    assert now["usual_growth_in_1"] / 4 == pytest.approx(next_week - logs[0, 0], abs=0.01)
    assert now["below_usual_peak"] * 1.5 == pytest.approx(7 - logs[0, 0], abs=0.02)
    assert now["above_usual"] == pytest.approx(0, abs=0.05)
    assert now["trends_repeat"] / 2 > 0.9


def test_a_window_takes_the_mean_of_what_is_known():
    np.testing.assert_array_equal(window_mean(np.array([[1, 3, np.nan, 8]]), 1, 2), [[3, 8, 8, np.nan]])
