"""Growth and Rt of generated series."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtri

from models.contract import LEVELS
from models.panel import WEEK
from models.preparation.months import month_columns
from models.preparation.prepare import prepare
from models.trends.estimate import estimate_trends
from models.trends.next_week import with_quick_forecasts
from models.trends.renewal import GenerationTime
from tests.models.histories import FIRST_DAY, history_of, waves, weekly_rows

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

FLU, MEASLES = GenerationTime(3.2, 1.9), GenerationTime(11.7, 3.5)
DAYS = 40 * WEEK
WEEKDAYS = np.tile([1.3, 1.2, 1.1, 1.1, 1.0, 0.8, 0.5], DAYS // WEEK)
both_steps = pytest.mark.parametrize("weekly", [False, True], ids=["daily", "weekly"])


def panel_of(*rows, weekly=False, **fields):
    rows = [weekly_rows(np.reshape(row, (-1, WEEK)).sum(axis=1)) for row in rows] if weekly else rows
    return prepare(history_of(*rows, **fields), "cases")


def table(panel, generation=FLU):
    return pd.DataFrame(estimate_trends(panel, generation, with_quick_forecasts(panel)).columns())


def trends(*rows, generation=FLU, **fields):
    return table(panel_of(*rows, **fields), generation)


def newest(found):
    return found.groupby("row").last()


def noisy(expected, dispersion=1e9, seed=0):
    rng = np.random.default_rng(seed)
    return rng.poisson(rng.gamma(dispersion, expected / dispersion)).astype(float)


def steady(level=200.0, regions=1, **noise):
    return noisy(np.tile(level * WEEKDAYS, (regions, 1)), **noise)


def claims(found):
    return ~found.chance_rising.between(0.05, 0.95)


@both_steps
@pytest.mark.parametrize("generation", [GenerationTime(2.5, 1.5), MEASLES, GenerationTime(16, 9)])
@pytest.mark.parametrize("growth", [-0.2, 0.3])
def test_exponential_growth_gives_the_rt_of_lotka_and_euler(growth, generation, weekly):
    counts = noisy(1e6 * WEEKDAYS * np.exp(growth * (np.arange(DAYS) - DAYS / 2) / WEEK))
    found = trends(counts, weekly=weekly, generation=generation)
    shape = (generation.mean / generation.sd) ** 2
    assert found.growth.to_numpy() == pytest.approx(growth, abs=0.015)
    assert found.rt.to_numpy() == pytest.approx((1 + growth / WEEK * generation.mean / shape) ** shape, rel=0.015)


def test_rt_remembers_infectors_that_the_current_growth_has_forgotten():
    day = np.arange(DAYS) - (DAYS - 10)
    last = newest(trends(noisy(1e5 * np.exp(-0.07 * np.logaddexp(0, -day / 2) * 2)), generation=MEASLES)).iloc[0]
    assert last.growth < 0.05
    assert last.rt_lower > 1.2


@pytest.mark.parametrize(("weekly", "step"), [(False, 1), (True, WEEK)])
def test_the_last_26_weeks_have_a_row_for_each_report(weekly, step):
    dates = trends(*steady(), weekly=weekly).date.to_numpy("datetime64[D]")
    assert dates[-1] == FIRST_DAY + DAYS - 1
    assert set(np.diff(dates).astype(int)) == {step}
    assert dates[-1] - dates[0] >= 26 * WEEK


@both_steps
@pytest.mark.parametrize("dispersion", [5, 1e9])
@pytest.mark.parametrize("level", [0.5, 5, 5000])
def test_a_steady_series_is_seldom_said_to_rise_or_fall(level, dispersion, weekly):
    found = trends(*steady(level, 40, dispersion=dispersion), weekly=weekly, generation=None)
    assert claims(found).mean() < 0.05
    assert claims(newest(found)).mean() <= 0.05


@both_steps
def test_a_doubling_is_found_among_steady_series(weekly):
    doubling = noisy(30 * WEEKDAYS * 2 ** ((np.arange(DAYS) - DAYS + 21).clip(0) / WEEK), 20)
    last = newest(trends(doubling, *steady(30, 30, dispersion=20), weekly=weekly)).loc[0]
    assert last.chance_rising > 0.99
    assert last.growth_lower < np.log(2) < last.growth_upper
    assert last.rt_lower > 1


@both_steps
def test_an_uncertain_nowcast_widens_the_range_and_weighs_less(weekly):
    too_low = np.repeat([1.0] * 37 + [0.95, 0.88, 0.75], WEEK)
    panel = panel_of(noisy(2000 * WEEKDAYS * too_low), weekly=weekly)
    errors = np.zeros(panel.weekly().shape)
    errors[:, -3:] = 0.05, 0.12, 0.3
    assert newest(table(panel)).chance_rising[0] < 0.01
    assert not claims(table(replace(panel, nowcast_error=errors))).any()

    panel = panel_of(waves(1, 40)[0], weekly=weekly)
    sure, unsure = (newest(table(each)).loc[0] for each in (panel, replace(panel, nowcast_error=errors)))
    assert unsure.growth_upper - unsure.growth_lower > sure.growth_upper - sure.growth_lower
    assert unsure.rt_upper / unsure.rt_lower > sure.rt_upper / sure.rt_lower


def without_weekends(counts, blank):
    weeks = counts.reshape(-1, WEEK).copy()
    weeks[1:, 0] += weeks[:-1, 5:].sum(axis=1)
    weeks[:, 5:] = blank
    return weeks.ravel()


def changed(counts, days, value):
    counts = counts.copy()
    counts[days] = value
    return counts


ODDITIES = {
    "zeros at weekends": lambda counts: without_weekends(counts, 0),
    "blanks at weekends": lambda counts: without_weekends(counts, np.nan),
    "a report a week": lambda counts: weekly_rows(counts.reshape(-1, WEEK).sum(axis=1), between=0)[:-3],
    "a dump": lambda counts: changed(counts, -12, 9000),
    "a dump on the last day": lambda counts: changed(counts, -1, 9000),
    "a correction": lambda counts: changed(counts, -3, -5000),
    "a blank day": lambda counts: changed(counts, -4, np.nan),
    "three blank weeks": lambda counts: changed(counts, slice(-40, -19), np.nan),
    "three weeks of zeros": lambda counts: changed(counts, slice(-40, -19), 0),
    "a catch-up": lambda counts: changed(changed(counts, slice(-30, -10), 0), -10, counts[-30:-9].sum()),
    "zeros at the end": lambda counts: changed(counts, slice(-4, None), 0),
    "a backlog in the first row": lambda counts: changed(counts[-70:], 0, 50_000),
}


@pytest.mark.parametrize("oddity", ODDITIES)
def test_an_oddity_of_reporting_is_no_trend(oddity):
    found = trends(ODDITIES[oddity](steady()[0]))
    assert len(found) > 50
    assert found.growth.abs().max() < 0.04


@both_steps
@pytest.mark.parametrize("silence", [0, np.nan])
def test_a_silent_series_ends_with_its_reports(silence, weekly):
    stopped = changed(steady()[0], slice(-4 * WEEK, None), silence)
    last = newest(trends(stopped, *steady(), weekly=weekly)).loc[0]
    assert last.date == FIRST_DAY + DAYS - 4 * WEEK - 1
    assert 0.05 < last.chance_rising < 0.95


def test_a_gap_has_no_rows():
    dates = trends(changed(steady()[0], slice(200, 230), np.nan)).date
    assert not dates.between(FIRST_DAY + 206, FIRST_DAY + 229).any()


@pytest.mark.parametrize("counts", [np.zeros(DAYS), np.full(10, 50.0), np.r_[np.nan, 3.0]])
def test_no_cases_or_too_few_days_give_no_trend(counts):
    assert trends(counts).empty


def test_months_have_growth_per_week_but_no_rt():
    days = np.arange(np.datetime64("2021-03-01"), np.datetime64("2024-03-01"))
    ends = month_columns(days)
    counts = np.full(len(days), np.nan)
    counts[ends] = noisy(np.add.reduceat(1e4 * np.exp(0.02 * np.arange(len(days)) / WEEK), np.r_[0, ends[:-1] + 1]))
    found = trends(counts, monthly=frozenset({"cases"}))
    assert list(found.date[-24:]) == list(days[ends[-24:]])
    assert found.growth.to_numpy() == pytest.approx(0.02, abs=0.003)
    assert "rt" not in found


@both_steps
def test_the_unit_of_a_rate_does_not_matter_and_a_level_has_no_rt(weekly):
    rates = waves(3, 40) / 977
    small, large = (trends(*rates * unit, weekly=weekly, unsummed={"cases": "rate"}) for unit in (1, 1e5))
    pd.testing.assert_frame_equal(small, large)
    assert small.rt.max() > 1.1
    assert "rt" not in trends(*rates, weekly=weekly, unsummed={"cases": "level"})


def test_growth_does_not_depend_on_the_generation_time():
    panel = panel_of(*waves(5, 40))
    without = table(panel, None)
    pd.testing.assert_frame_equal(table(panel, MEASLES)[without.columns], without)


def test_the_order_of_regions_does_not_matter():
    panel, order = panel_of(*waves(70, 20)), np.random.default_rng(0).permutation(70)
    shuffled = table(panel.take(order))
    pd.testing.assert_frame_equal(shuffled.assign(row=order[shuffled.row]), table(panel), check_exact=True)


STRETCHES = st.tuples(st.sampled_from([np.nan, 0, 0, 0.1, 1, 30, 1e4, 1e9, -40]), st.integers(1, 60))


@given(
    st.lists(STRETCHES, min_size=1, max_size=10),
    st.booleans(),
    st.sampled_from([FLU, MEASLES, GenerationTime(1, 2), GenerationTime(1, 0.01), GenerationTime(60, 20)]),
    st.sampled_from([{}, {"cases": "rate"}]),
    st.sampled_from([0, 0.1, 5]),
)
def test_any_series_gives_finite_and_ordered_figures(stretches, weekly, generation, unsummed, error):
    levels = np.r_[np.repeat(*zip(*stretches, strict=True)), 1]
    counts = np.where(levels > 0, noisy(np.nan_to_num(levels).clip(0), 3), levels)
    panel = panel_of(weekly_rows(counts[-60:]) if weekly else counts, unsummed=unsummed)
    found = table(replace(panel, nowcast_error=np.full(panel.weekly().shape, error)), generation)
    assert np.isfinite(found.drop(columns="date")).all(axis=None)
    assert found.growth.between(found.growth_lower, found.growth_upper).all()
    assert found.rt.between(found.rt_lower, found.rt_upper).all()
    assert found.chance_rising.between(0, 1).all()
    assert (found.rt_lower > 0).all()
    assert found.date.is_unique


def forecast_of(median, spread=0.15):
    return median * np.exp(spread * ndtri(LEVELS))[None]


@both_steps
def test_a_rise_is_not_carried_through_a_peak_that_the_forecast_sees(weekly):
    weeks = np.r_[np.full(34, 100.0), 150, 240, 380, 600, 950, 1100]
    panel = panel_of(
        noisy(np.repeat(weeks * np.exp(np.random.default_rng(0).normal(0, 0.08, 40)) / WEEK, WEEK)), weekly=weekly
    )
    before_last = panel.weekly()[0, -2]
    falling, rising = (
        newest(pd.DataFrame(estimate_trends(panel, FLU, forecast_of(factor * before_last)).columns())).loc[0]
        for factor in (0.6, 2.0)
    )
    assert falling.growth < 0 < rising.growth_lower
    assert falling.growth_lower < np.log(0.6) / 2 < falling.growth_upper
    assert falling.chance_rising < 0.1
    assert falling.rt < 1.05 < rising.rt_lower


def test_rt_falls_when_an_outbreak_ends():
    outbreak = [1, 2, 3, 5, 9, 14, 18, 20, 20, 19, 17, 15, 12, 9, 6, 2, 1, 1, 3]
    last = newest(trends(np.array(outbreak + [0] * 33, dtype=float))).loc[0]
    assert last.date > FIRST_DAY + len(outbreak) + 3 * WEEK
    assert last.rt < 1
