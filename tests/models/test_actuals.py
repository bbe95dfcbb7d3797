import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from models.actuals import weeks_ending
from models.daily import daily_paths
from models.panel import Reported


def weeks(counts_by_day, *days, width=30):
    new, total = np.full((2, 1, width), np.nan)
    new[0, list(counts_by_day)] = list(counts_by_day.values())
    total[0, list(counts_by_day)] = np.cumsum(list(counts_by_day.values()))
    week, total = weeks_ending(Reported(new, total, ~np.isnan(new)), np.zeros(len(days), int), np.array(days))
    return [None if np.isnan(count) else (count, to_date) for count, to_date in zip(week, total, strict=True)]


@given(st.lists(st.integers(-5, 1000), min_size=30, max_size=30), st.integers(0, 29))
def test_daily_rows_are_summed_over_seven_days(counts, day):
    assert weeks(dict(enumerate(counts)), day) == [(sum(counts[max(day - 6, 0) : day + 1]), sum(counts[: day + 1]))]


def test_weekly_rows_are_never_split_or_merged():
    assert weeks({6: 10, 13: 20, 27: 70}, 6, 13, 15, 20, 27) == [(10, 10), (20, 30), None, None, None]


def test_a_file_without_weekends_is_scored():
    weekdays = {day: 1 for day in range(30) if day % 7 < 5}
    assert weeks(weekdays, 11, 13) == [(5, 10), (5, 10)]


def test_days_past_the_last_report_are_unknown():
    assert weeks(dict.fromkeys(range(20), 1), 19, 20, 45, -3) == [(7, 20), None, None, None]


@given(st.lists(st.integers(0, 10**7), min_size=5, max_size=5))
def test_daily_paths_sum_to_their_weeks(counts):
    days = daily_paths(np.array(counts[:1], float), np.array([counts[1:]], float))
    assert (days >= 0).all()
    np.testing.assert_allclose(days.reshape(4, 7).sum(axis=1), counts[1:], atol=1e-6)
