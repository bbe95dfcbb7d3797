from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import poisson

from models.contract import MEDIAN
from models.member_fits import fit_members
from models.nowcasting.nowcast import NO_RELEASES, NOT_REVISED, nowcast
from models.preparation.months import month_columns
from models.preparation.prepare import prepare
from models.rounds import conclude
from tests.models.histories import FIRST_DAY, history_of
from tests.models.nowcasting.triangles import geometric, history_from, late_reports, released, snapshot

DAYS = 196
DAY, LAST = np.arange(DAYS), DAYS - 1
STEADY = np.full((3, DAYS), 100.0)
SUNDAYS = DAY[6::7]


def medians(history):
    return nowcast(history, "cases").quantiles[..., MEDIAN]


def without_weekends(delays):
    """[day, delay] shares, where what falls due on a weekend is reported on Monday."""
    shares = np.tile(delays, (DAYS, 1))
    for delay in range(len(delays) - 1):
        closed = (DAY + delay) % 7 > 4
        shares[closed, delay + 1] += shares[closed, delay]
        shares[closed, delay] = 0
    return shares


def after(days, delays):
    return np.append(np.zeros(days), delays)


def too_high_at_first():
    return np.append(1.3, -0.3 * geometric(4))


@pytest.mark.parametrize(
    ("delays", "releases"),
    [
        pytest.param(geometric(4), DAY, id="daily releases"),
        pytest.param(geometric(4), SUNDAYS, id="weekly releases"),
        pytest.param(geometric(4), DAY[::-10][::-1], id="a release every ten days"),
        pytest.param(geometric(4), SUNDAYS[-4:], id="four releases"),
        pytest.param(geometric(20), SUNDAYS, id="a long tail"),
        pytest.param(after(8, geometric(4)), DAY, id="nothing in the first week"),
        pytest.param(without_weekends(geometric(3)), DAY, id="no reports on weekends"),
        pytest.param(too_high_at_first(), SUNDAYS, id="downward revisions"),
        pytest.param(geometric(4), np.delete(SUNDAYS, [-3, -2]), id="two releases just skipped"),
        pytest.param(geometric(4), np.delete(SUNDAYS, [-4, -3]), id="two releases skipped a week before"),
        pytest.param(np.where(DAY[:, None] > 130, geometric(8), geometric(3)), DAY, id="delays that grew"),
        pytest.param(np.where(DAY[:, None] > 130, geometric(2), geometric(8)), DAY, id="delays that shrank"),
    ],
)
def test_a_steady_series_is_nowcast_and_forecast_at_its_true_level(delays, releases):
    history = released(late_reports(STEADY, delays), releases)
    assert abs(np.nansum(history.targets["cases"].new[0, -7:]) / 700 - 1) > 0.1
    assert medians(history) == pytest.approx(700, rel=0.03)
    panel = prepare(history, "cases")
    assert panel.reporting.all()
    assert panel.weekly()[:, -8:] == pytest.approx(700, rel=0.03)
    assert panel.totals == pytest.approx(100 * DAYS, rel=0.01)


def test_weekly_rows_are_nowcast_for_each_of_the_last_weeks():
    made = nowcast(released(late_reports(7 * STEADY, geometric(9)), SUNDAYS, SUNDAYS - 4), "cases")
    assert made.days.tolist() == (SUNDAYS - 4)[:-6:-1].tolist()
    assert made.quantiles[..., MEDIAN] == pytest.approx(700, rel=0.02)
    assert made.delays.first_share == pytest.approx(1 - 0.9**5, abs=0.01)
    assert made.delays.days_to_complete.tolist() == [39] * 3  # the first release by which 0.9 ** days < 2%


def test_months_are_nowcast():
    ends = month_columns(FIRST_DAY + np.arange(600))
    history = released(late_reports(np.full((1, 620), 900.0), geometric(20, 200)), ends + 5, ends, monthly={"cases"})
    made = nowcast(history, "cases")
    assert made.reported[0, 0] < 300
    assert made.quantiles[0, :, MEDIAN] == pytest.approx(900, rel=0.03)
    assert prepare(history, "cases").weekly()[0, -3:] == pytest.approx(900, rel=0.03)


@pytest.mark.parametrize("counted", [None, SUNDAYS], ids=["daily", "weekly"])
def test_a_rate_is_nowcast_as_a_mean_whatever_its_unit(counted):
    reports = late_reports(10 * STEADY, geometric(4), seed=0)
    small, large = (
        nowcast(released(reports * unit, SUNDAYS, counted, unsummed={"cases": "rate"}), "cases") for unit in (1e-4, 1)
    )
    assert small.quantiles[..., MEDIAN] == pytest.approx(0.1, rel=0.15)
    assert small.quantiles * 1e4 == pytest.approx(large.quantiles, rel=1e-4)


def test_a_rising_series_is_not_held_back_by_the_weeks_before():
    level = STEADY * np.exp(0.04 * (DAY - LAST))
    assert medians(released(late_reports(10 * level, after(2, geometric(6))), DAY))[:, 0] == pytest.approx(
        10 * level[0, -7:].sum(), rel=0.06
    )


def test_a_small_region_borrows_and_a_large_one_keeps_its_own_delay():
    late, prompt = late_reports(STEADY, geometric(8)), late_reports(STEADY[:1], geometric(1))
    newcomer = late_reports(np.where(DAY > LAST - 7, 3.0, 0)[None], geometric(8))
    made = nowcast(released(np.vstack([late, prompt, newcomer]), SUNDAYS), "cases")
    assert made.quantiles[3, 0, MEDIAN] == pytest.approx(700, rel=0.05)
    assert made.delays.first_share[4] == pytest.approx(made.delays.first_share[0], abs=0.15)
    assert made.quantiles[4, 0, MEDIAN] > 1.5 * made.reported[4, 0]


def test_a_series_that_has_stopped_is_not_brought_back():
    level = STEADY.copy()
    level[0, -21:] = 0
    panel = prepare(released(late_reports(level, geometric(5)), SUNDAYS), "cases")
    assert panel.silence == (f"not reported since {FIRST_DAY + LAST - 21}", None, None)


@pytest.mark.parametrize("delays", [geometric(4), np.ones(1)], ids=["late", "prompt"])
@pytest.mark.parametrize("weeks_ago", [0, 1, 5])
def test_a_rewritten_history_is_not_learned_as_a_delay(delays, weeks_ago):
    reports = late_reports(STEADY, delays)
    history = history_from(
        {day: snapshot(reports, day) * (0.25 if day < LAST - 7 * weeks_ago else 1) for day in SUNDAYS}
    )
    assert medians(history) == pytest.approx(700, rel=0.02)


@pytest.mark.parametrize("releases", [2, 10])
def test_nor_is_one_whose_newest_weeks_were_furthest_off(releases):
    reports = late_reports(STEADY * [[1], [1], [0.002]], np.eye(8)[0])  # the last region is too small to show it
    too_low = 1 / (2 + np.exp((DAY - LAST + 30) / 7))
    history = history_from(
        {day: snapshot(reports, day) * (too_low if day < LAST else 1) for day in SUNDAYS[-releases:]}
    )
    assert medians(history)[:, 0] == pytest.approx([700, 700, 1.4], rel=0.02)


def test_one_late_batch_is_not_expected_again():
    reports = late_reports(STEADY[:1], np.eye(8)[0])
    reports[0, -21:-14] = 100 * np.array([0.2, 0, 0, 0, 0, 0, 0, 0.8])
    assert medians(released(reports, SUNDAYS)) == pytest.approx(700, rel=0.01)


def test_wild_revisions_do_not_blow_up_the_ranges(real_data):
    """Johns Hopkins moved hundreds of thousands of Germany's cases between days in early 2022."""
    known = [("target", "=", "cases"), ("as_of", "<=", date(2022, 4, 4)), ("date", ">=", date(2021, 3, 1))]
    vintages = pd.read_parquet(real_data / "hubs/europe/vintages.parquet", filters=known)
    grid = vintages.pivot(index=["as_of", "region"], columns="date", values="value")
    regions = sorted(set(vintages.region))
    snapshots = {
        (day - grid.columns[0]).days: own.droplevel(0).reindex(regions).to_numpy(float)
        for day, own in grid.groupby("as_of")
    }
    made, germany = nowcast(history_from(snapshots), "cases"), regions.index("DE")
    assert made.reported[germany, 0] == 1_446_093
    assert 1_446_093 < made.quantiles[germany, 0, 21] < 2 * 1_446_093


def test_without_evidence_of_delay_the_nowcast_is_the_reported_count():
    reports = np.vstack([late_reports(STEADY, geometric(4), 1), late_reports(STEADY[:1], np.eye(81)[0], 1)])
    for history, row, reason in (
        (history_of([100] * 60 + [10]), 0, NO_RELEASES),
        (released(reports, DAY[-3:]), 0, NO_RELEASES),
        (released(reports, SUNDAYS), 3, NOT_REVISED),
    ):
        made = nowcast(history, "cases")
        assert made.delays.reasons[row] == reason
        assert (made.quantiles[row] == made.reported[row, :, None]).all()
        assert np.array_equal(made.completed(history.targets["cases"]).new[row], history.targets["cases"].new[row])


@pytest.mark.parametrize("level", [1, 30, 3000])
def test_the_ranges_hold_their_share(level):
    inside = []
    for seed in range(4):
        rng = np.random.default_rng(seed)
        delays = np.array([[geometric(mean) for mean in rng.lognormal(1.6, 0.15, DAYS)] for _ in range(12)])
        reports = late_reports(level * np.exp(np.sin(DAY / 30 + rng.uniform(0, 6, (12, 1)))), delays, seed)
        made = nowcast(released(reports, SUNDAYS), "cases")
        actual = np.stack([reports[:, day - 6 : day + 1].sum(axis=(1, 2)) for day in made.days[:14]], axis=1)
        inside.append((made.quantiles[:, :14, 1] <= actual) & (actual <= made.quantiles[:, :14, 21]))
    assert 0.9 < np.mean(inside) < 0.998


def test_forecasts_carry_the_uncertainty_of_the_nowcast():
    rng = np.random.default_rng(0)
    erratic = np.array([geometric(mean) for mean in np.repeat(10 * np.exp(rng.normal(0, 0.7, DAYS // 7)), 7)])
    panel = prepare(released(late_reports(10 * STEADY, erratic), SUNDAYS), "cases")
    fits = fit_members(["baseline"], panel)

    def width(panel):
        quantiles = conclude(panel, fits, []).fits["ensemble"][0].quantiles[0]
        return np.log(quantiles[21] / quantiles[1])

    assert panel.nowcast_error[0, -1] > 0.15
    assert width(panel) > 1.2 * width(replace(panel, nowcast_error=None))


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.integers(0, 10**6), st.integers(1, 90), st.sampled_from([1, 7]), st.sampled_from([0.05, 2, 500]))
def test_any_releases_give_ordered_quantiles_whatever_the_order_of_the_regions(seed, days, spacing, level):
    rng = np.random.default_rng(seed)
    reports = late_reports(level * rng.exponential(size=(4, days)), rng.normal(0.1, 0.15, rng.integers(1, 20)), seed)
    releases, counted = np.unique(rng.integers(0, days + 20, rng.integers(1, 40))), np.arange(0, days, spacing)
    snapshots = {
        day: np.where(rng.random((4, days)) < 0.05, np.nan, snapshot(reports, day, counted)) for day in releases
    }
    snapshots[releases[-1]][0, 0] = 1
    history = history_from(snapshots)
    made, backward = (
        nowcast(history, "cases"),
        nowcast(history_from({d: s[::-1] for d, s in snapshots.items()}), "cases"),
    )
    quantiles = made.quantiles[made.reported >= 0]
    assert (quantiles >= 0).all()
    assert np.isfinite(quantiles).all()
    assert (np.diff(quantiles) >= 0).all()
    np.testing.assert_allclose(made.quantiles, backward.quantiles[::-1], atol=1)
    assert np.array_equal(np.isfinite(made.completed(history.targets["cases"]).new), history.targets["cases"].has_row)
    assert not (prepare(history, "cases").daily < 0).any()


def test_one_release_that_was_far_too_high_is_not_taken_for_the_rule():
    reports = late_reports(STEADY, geometric(1))
    snapshots = {day: snapshot(reports, day) for day in SUNDAYS[-2:]}
    snapshots[SUNDAYS[-2]][:, SUNDAYS[-2] - 6 : SUNDAYS[-2] + 1] *= 3
    history = history_from(snapshots)
    as_reported = history.targets["cases"].new[:, -7:].sum(axis=1)
    assert (medians(history)[:, 0] > 0.9 * as_reported).all()


def test_short_and_even_delays_are_nowcast_without_bias_and_in_range():
    delays = after(2, poisson.pmf(np.arange(20), 2))
    reports = late_reports(np.full((150, DAYS), 30.0), delays, seed=0)
    made = nowcast(history_from({day: snapshot(reports, day, DAY[: day - 1]) for day in SUNDAYS}), "cases")
    actual = np.stack([reports[:, day - 6 : day + 1].sum(axis=(1, 2)) for day in made.days[:5]], axis=1)
    low_95, low_50, median, high_50, high_95 = np.moveaxis(made.quantiles[:, :5, [1, 6, MEDIAN, 16, 21]], -1, 0)
    assert median.mean(axis=0) == pytest.approx(actual.mean(axis=0), rel=0.01)
    assert 0.42 < ((low_50 <= actual) & (actual <= high_50))[:, :2].mean() < 0.68
    assert 0.9 < ((low_95 <= actual) & (actual <= high_95))[:, :2].mean() < 0.995
