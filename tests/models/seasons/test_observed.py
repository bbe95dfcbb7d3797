import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import norm

from models.preparation.prepare import prepare
from models.seasons.gaps import holds_peak
from models.seasons.intensity import thresholds
from models.seasons.observed import observe_seasons
from tests.models.histories import history_of
from tests.models.seasons.years import weekly_history, yearly

JULY_TO_JUNE = ("07-01", "06-30")
WAVE = yearly(52, peak_week=26)


def observe(history, season=JULY_TO_JUNE):
    [seasons] = observe_seasons(history, prepare(history, "cases"), season)
    return seasons


def limits(seasons):
    values = np.array(seasons, float)[None]
    return thresholds(values, np.ones(values.shape[:2], bool), "week")[0]


def test_a_season_cut_by_the_start_of_the_data_is_incomplete_and_teaches_nothing():
    seasons = observe(weekly_history(yearly(200).round()))
    assert seasons.is_complete.tolist() == [False, True, True, True, False]
    assert np.isfinite(seasons.thresholds[:, 0]).tolist() == [False, False, False, True, True]
    assert np.isnat(seasons.onset_date[:3]).all()
    assert seasons.first_date[3] < seasons.onset_date[3] < seasons.peak_date[3]


def test_a_few_cases_have_no_intensity_but_a_small_rate_has():
    few = np.random.default_rng(0).poisson(yearly(200, height=1.5)).astype(float)
    assert np.isnan(observe(weekly_history(few)).thresholds).all()
    assert np.isfinite(observe(weekly_history(few, unsummed={"cases": "rate"})).thresholds[3]).all()


def test_one_high_week_is_no_onset():
    counts = yearly(200).round()
    onset = observe(weekly_history(counts)).onset_date[3]
    counts[126] = 400  # in August 2023
    assert observe(weekly_history(counts)).onset_date[3] == onset


def test_daily_rates_are_weekly_means_that_end_on_the_newest_day():
    rates = np.random.default_rng(0).uniform(1, 2, 66)
    seasons = observe(history_of(rates, unsummed={"cases": "rate"}), ("03-10", "06-30"))
    weeks = rates[3:].reshape(-1, 7).mean(axis=1)
    assert (seasons.peak[0], seasons.total[0]) == pytest.approx((weeks.max(), weeks.sum()))


def test_a_series_that_fell_silent_has_no_complete_season_of_zeros():
    counts = yearly(180).round()
    counts[150:] = 0  # from January 2024
    history = weekly_history(counts, yearly(180).round())
    seasons = observe(history)
    assert seasons.is_complete[seasons.row == 0].tolist() == [False, True, True, False]


@pytest.mark.parametrize(
    ("missing", "holds"),
    [
        (np.r_[:12, 40:52], True),  # a summer's pause
        (np.r_[25], True),  # Christmas
        (np.r_[24:29], False),
        (np.r_[:30], False),
        (np.r_[18:52], False),
        (np.r_[12:42], False),  # the whole wave, between quiet weeks
    ],
)
def test_a_gap_matters_where_it_may_hide_the_peak(missing, holds):
    values = WAVE.copy()
    values[missing] = np.nan
    assert holds_peak(values[None, None], np.array([52]), "week").item() is holds


def test_intensity_bounds_are_log_normal_in_the_highest_weeks_of_the_last_ten_seasons():
    seasons = np.random.default_rng(0).lognormal(0, 0.4, (13, 1)) * WAVE
    highest = np.sort(seasons[2:12])[:, -3:]
    logs = np.log(highest + highest.mean() / 10)
    expected = np.exp(norm.ppf([0.4, 0.9, 0.975], logs.mean(), logs.std(ddof=1))) - highest.mean() / 10
    assert limits(seasons)[12, 1:] == pytest.approx(expected)


def test_a_season_without_an_epidemic_moves_no_threshold():
    found = limits([WAVE, 1.5 * WAVE, 0.8 * WAVE, WAVE / 100, WAVE])
    assert found[4] == pytest.approx(found[3])


@settings(max_examples=25)
@given(st.integers(0, 10_000), st.floats(0.05, 1e4))
def test_thresholds_rise_scale_with_the_unit_and_know_no_later_season(seed, height):
    rng = np.random.default_rng(seed)
    seasons = rng.poisson(height * rng.lognormal(0, 1, (6, 1)) * WAVE / WAVE.max())
    found = limits(seasons)
    known = found[np.isfinite(found[:, 0])]
    assert (np.diff(known, prepend=0) > 0).all()
    np.testing.assert_allclose(limits(seasons / 1024) * 1024, found)
    seasons[4:] = 7
    np.testing.assert_array_equal(limits(seasons)[:5], found[:5])
