import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import PchipInterpolator

from models.daily import daily_paths

COUNTS = st.one_of(st.just(0.0), st.floats(0.01, 1e6))


@given(st.lists(COUNTS, min_size=5, max_size=5))
def test_days_follow_scipys_monotone_cubic_and_sum_to_their_weeks(weeks):
    days = daily_paths(np.array(weeks[:1]), np.array([weeks[1:]]))[0]
    running = PchipInterpolator(np.arange(-7, 29, 7), np.cumsum([0, *weeks]))
    np.testing.assert_allclose(days, np.diff(running(np.arange(29))), atol=1e-6)
    np.testing.assert_allclose(days.reshape(4, 7).sum(axis=1), weeks[1:], atol=1e-6)


def test_no_series_give_no_days():
    assert daily_paths(np.empty(0), np.empty((0, 4))).shape == (0, 28)
