import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.alerts.usual import same_periods, usual_high


def years_of(mean, years=5, cases=2000, seed=0):
    return np.random.default_rng(seed).poisson(mean, (cases, years, 7)).astype(float)


@pytest.mark.parametrize("years", [3, 4, 5])
@pytest.mark.parametrize("mean", [5, 100, 10_000])
def test_about_one_ordinary_week_in_twenty_is_above(years, mean):
    thresholds = usual_high(years_of(mean, years), is_count=True)
    assert 0.03 < (years_of(mean, seed=1) > thresholds[:, None, None]).mean() < 0.07


@pytest.mark.parametrize("years", [3, 4, 5])
@pytest.mark.parametrize("shape", [[3] * 7, [10] * 7, [1000] * 7, [1, 1, 1, 20, 1, 1, 1], [1, 1.2, 1.5, 2, 4, 8, 12]])
@pytest.mark.parametrize(("is_count", "unit"), [(True, 1), (False, 0.001)])
def test_one_epidemic_does_not_drag_it_up(years, shape, is_count, unit):
    season = unit * years_of(100 * np.linspace(0.7, 1.3, 7), years)
    with_epidemic = season.copy()
    with_epidemic[:, 1] *= shape
    ratio = usual_high(with_epidemic, is_count) / usual_high(season, is_count)
    assert 0.95 < np.median(ratio) < 1.15 and ratio.max() < 1.5


def test_two_ordinary_seasons_stay_usual_beside_three_that_failed_to_come():
    windows = years_of(1000) * np.array([1.4, 1, 0.1, 0.01, 0])[:, None]
    assert usual_high(windows, True).min() > 1300


def test_a_year_without_the_disease_does_not_let_an_epidemic_through_nor_drag_it_down():
    windows = years_of(100, years=3) * np.array([0, 1, 10])[:, None]
    thresholds = usual_high(windows, True)
    assert thresholds.min() > 95 and thresholds.max() < 200


def test_it_does_not_jump_as_a_year_grows_into_an_epidemic():
    windows = years_of(100, cases=1).repeat(500, axis=0)
    windows[:, 0] *= np.geomspace(1, 20, 500)[:, None]
    assert np.abs(np.diff(np.log(usual_high(windows, True)))).max() < 0.02


def test_a_rare_disease_keeps_its_few_cases_as_counts_or_as_rates():
    counts = years_of(0.4)
    assert (usual_high(counts, True) >= 1).mean() > 0.99
    assert (usual_high(counts * 2.5, False) >= 2.5).mean() > 0.95
    assert usual_high(np.zeros((1, 5, 7)), True) == 0


def test_it_takes_three_years_that_are_mostly_known():
    windows = years_of(100, cases=4)
    windows[:, 3:] = windows[1, 2, :3] = windows[2, 2, :4] = windows[3] = np.nan
    assert np.isfinite(usual_high(windows, True)).tolist() == [True, True, False, False]


@given(st.integers(0, 1000), st.floats(1e-4, 1e4))
def test_the_unit_of_a_rate_and_the_order_of_the_years_do_not_matter(seed, unit):
    windows = np.random.default_rng(seed).lognormal(0, 1, (5, 5, 7))
    found = usual_high(windows, False)
    assert usual_high(unit * windows[:, ::-1], False) == pytest.approx(unit * found)
    assert (found <= windows.max(axis=(1, 2))).all() and (found >= np.median(windows, axis=(1, 2))).all()


@given(st.dates().filter(lambda day: day.year > 1900))
def test_the_same_weeks_keep_the_weekday_and_the_time_of_year(day):
    end = np.array([day], "datetime64[D]")
    ago = (end - same_periods(end, monthly=False)[0]).astype(int)
    assert not (ago % 7).any()
    assert np.abs(ago.mean(axis=1) - 365.25 * np.arange(1, 6)).max() <= 3.5


def test_the_same_months_end_on_their_last_days():
    found = same_periods(np.array(["2025-01-31"], "datetime64[D]"), monthly=True)
    assert found[0, 0].astype(str).tolist() == ["2023-12-31", "2024-01-31", "2024-02-29"]


def test_on_real_influenza_it_moves_smoothly_and_most_weeks_are_under_it(real_data):
    table = pd.read_csv(real_data / "live/cdc/2026-07-01_flu_target-hospital-admissions.csv.gz", parse_dates=["date"])
    weeks = table.pivot(index="location_name", columns="date", values="value")
    last_year = weeks.iloc[:, -52:]
    earlier = same_periods(last_year.columns.to_numpy("datetime64[D]"), monthly=False)
    windows = weeks.reindex(columns=pd.DatetimeIndex(earlier.ravel())).to_numpy().reshape(-1, *earlier.shape[1:])
    thresholds = usual_high(windows, True).reshape(last_year.shape)
    assert 0.05 < (last_year.to_numpy() > thresholds).mean() < 0.2
    assert np.nanquantile(np.abs(np.diff(np.log(thresholds + 10), 2)), 0.99) < 1
