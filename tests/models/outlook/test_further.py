from dataclasses import replace

import numpy as np
import pytest

from models.combining.track_record import PastRound
from models.contract import LEVELS, MEDIAN, Fit, Model
from models.member_fits import fit_members, fit_model
from models.outlook.further import FarRecord, far_calibration_data
from tests.models.outlook.generated import YEAR, ensemble, outlooks, panels_of, weekly_history, winters
from tests.models.test_contract import panel_of

SUMMER = round(5.5 * YEAR)
LOW_95, HIGH_95 = 1, -2


def test_far_ahead_the_forecast_follows_earlier_seasons():
    counts = winters(SUMMER + 78)
    quantiles = ensemble(outlooks(weekly_history(cases=counts[:, :SUMMER]), 78)["cases"])
    actual, medians = counts[:, SUMMER:], quantiles[..., MEDIAN]
    assert np.abs(medians[:, :52].argmax(axis=1) - (YEAR / 2 + 5)).max() <= 3
    assert (medians[:, 20:40].max(axis=1) > 10 * medians[:, 50:60].min(axis=1)).all()
    assert ((quantiles[..., LOW_95] <= actual) & (actual <= quantiles[..., HIGH_95])).mean() > 0.9


def test_the_fifth_week_joins_the_fourth():
    logs = np.log1p(ensemble(outlooks(weekly_history(cases=winters(round(5 * YEAR) - 3)), 8)["cases"]))
    steps = np.abs(np.diff(logs[..., [LOW_95, MEDIAN, HIGH_95]], axis=1))
    assert (steps[:, 3] < steps[:, :3].max(axis=1) + 0.15).all()


def test_neither_the_first_weeks_nor_the_season_depend_on_the_horizon():
    counts = winters(round(4.9 * YEAR))
    history = weekly_history(
        parents={"R0": "R3", "R1": "R3", "R2": "R3"}, cases=np.vstack([counts, counts.sum(axis=0)])
    )
    short, long = (outlooks(history, horizons)["cases"] for horizons in (4, 70))
    np.testing.assert_array_equal(ensemble(long)[:, :4], ensemble(short))
    assert len(short.seasons) == 4
    for row, own in short.seasons.items():
        np.testing.assert_allclose(long.seasons[row].peak, own.peak, rtol=0.002)


def test_with_little_history_it_is_wide():
    quantiles = ensemble(outlooks(weekly_history(cases=np.full((1, 10), 200.0)), 52)["cases"])[0]
    assert quantiles[-1, LOW_95] < 200 / 5 and quantiles[-1, HIGH_95] > 200 * 5


@pytest.mark.parametrize("season", [None, ("01-01", "12-31")])
def test_hostile_series_get_possible_forecasts(season):
    from models.outlook.round import conclude_round

    panel = replace(panel_of("cases"), horizons=78)
    fits = fit_members(["baseline", "exponential", "earlier_years"], panel)
    outlook = conclude_round(
        weekly_history(cases=np.ones((1, 2))), {"cases": panel}, {"cases": fits}, {"cases": []}, season
    )
    for name, reach in (("ensemble", 78), ("baseline", 78), ("exponential", 12), ("earlier_years", 78)):
        made = [fit.quantiles for fit in outlook["cases"].fits[name] if fit.status == "ok"]
        assert np.shape(made)[1:] == (reach, len(LEVELS)), name
        assert np.isfinite(made).all() and np.min(made) >= 0 and np.diff(made).min() >= 0, name
    assert bool(outlook["cases"].seasons) == bool(season)
    for own in outlook["cases"].seasons.values():
        assert np.isfinite([own.peak, own.total]).all() and own.chances.sum() == pytest.approx(1)


def test_ranges_that_were_too_narrow_are_widened():
    counts = np.expm1(np.random.default_rng(0).normal(6, 0.6, (30, 120))).round()
    panel = panels_of(weekly_history(cases=counts), 13)["cases"]
    narrow = np.broadcast_to(np.expm1(6 + np.linspace(-0.3, 0.3, len(LEVELS))), (30, 13, len(LEVELS)))
    past = [PastRound(panel.origins - 7 * ago, far_calibration_data("own", narrow)) for ago in range(100, 0, -1)]
    before, after = (FarRecord.of(panel, own).calibrated("own", narrow, narrow[:, :4]) for own in ([], past))
    np.testing.assert_allclose(before, narrow[:, 4:])
    np.testing.assert_allclose(after[..., MEDIAN], narrow[:, 4:, MEDIAN])
    widening = (np.log1p(after[0, :, HIGH_95]) - 6) / (np.log1p(before[0, :, HIGH_95]) - 6)
    assert 1 < widening[0] < 1.3 < 1.8 < widening[-1] < 4


def test_the_yardstick_is_the_same_time_in_earlier_years():
    counts = np.tile(np.arange(52.0), 2)[None] + 100
    [fit] = fit_members(["earlier_years"], panels_of(weekly_history(cases=counts), 30)["cases"])["earlier_years"]
    assert fit.weekly[5:] == pytest.approx(np.arange(105, 130))
    [short] = fit_members(["earlier_years"], panels_of(weekly_history(cases=counts[:, :30]), 30)["cases"])[
        "earlier_years"
    ]
    assert (short.status, short.reason) == ("skipped", "needs figures from every time of the year")


def test_a_model_is_given_what_it_declares():
    counts = np.full((2, 30), 50.0)
    counts[1, :15] = np.nan
    panel = panels_of(weekly_history(cases=counts), 20)["cases"]

    def fit(given):
        return [Fit("ok", weekly=np.ones(given.horizons))] * len(given)

    assert [len(each.weekly) for each in fit_model(Model("plain", fit), panel)] == [4, 4]
    long, young = fit_model(Model("far", fit, reach=9, fewest_periods=20), panel)
    assert (len(long.weekly), young.reason) == (9, "needs 20 weeks of data")
