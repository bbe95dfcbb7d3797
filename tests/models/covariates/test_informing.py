"""Covariates on generated counts: they count as far as they have earned it, and never by looking ahead."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import lfilter

from models.contract import LEVELS, MEDIAN, Fit
from models.covariates.informing import informed
from models.covariates.terms import LAGS, Signal, own_terms
from models.covariates.trial import Past, run_trial
from models.member_fits import fit_members
from models.panel import Covariate, Measured
from models.preparation.covariates import with_covariates
from models.preparation.prepare import prepare
from models.rounds import conclude
from models.scoring import log_wis
from tests.models.outlook.generated import FIRST_DAY, panels_of, weekly_history

WEEKS = 110


def epidemic(seed, regions=6):
    """[region, week] counts, for four weeks beyond the origin, and the log level behind them, for longer still."""
    rng = np.random.default_rng(seed)
    level = lfilter([0.25], [1, -0.9], rng.normal(size=(regions, WEEKS + 12)))
    return rng.poisson(300 * np.exp(level[:, : WEEKS + 4])).astype(float), level


def by_week(values):
    days = np.full((len(values), 7 * (values.shape[1] - 1) + 1), np.nan)
    days[:, ::7] = values
    return Measured(FIRST_DAY + np.arange(days.shape[1]), days)


def panel_with(counts, **covariates):
    history = weekly_history(cases=counts[:, :WEEKS])
    history = replace(history, covariates={name: by_week(values) for name, values in covariates.items()})
    return with_covariates(history, panels_of(history))["cases"]


def no_change(panel):
    quantiles = panel.weekly()[:, -1, None, None] * np.exp(np.outer([1, 1.4, 1.7, 2], LEVELS - 0.5))
    return {"pooled": [Fit("ok", weekly=own[:, MEDIAN], quantiles=own) for own in quantiles]}


def medians_and_gains(panel):
    fits, gains = informed(panel, no_change(panel))
    return np.array([fit.weekly for fit in fits["pooled"]]), {gain.covariate: gain for gain in gains}


def error(medians, counts):
    return np.abs(np.log(medians / counts[:, WEEKS:])).mean()


def error_share(counts, **covariates):
    panel = panel_with(counts, **covariates)
    return error(medians_and_gains(panel)[0], counts) / error(panel.weekly()[:, -1:], counts)


def test_a_signal_three_weeks_ahead_cuts_the_ensembles_score_at_once():
    counts, level = epidemic(0, regions=16)
    panel = replace(panel_with(counts, wastewater=np.exp(level[:, 3 : WEEKS + 3])), replayed=True)
    fits = fit_members(["pooled", "boosting", "analogues", "baseline"], panel)
    moved, [gain] = informed(panel, fits)
    with_it, without = (
        log_wis(np.array([fit.quantiles for fit in conclude(panel, each, []).fits["ensemble"]]), counts[:, WEEKS:])
        for each in (moved, fits)
    )
    assert with_it.mean() < 0.6 * without.mean()
    assert (gain.verdict, gain.lag, gain.is_target) == ("helped", 3, False)
    assert moved["baseline"] is fits["baseline"]


def test_noise_is_seldom_said_to_help_and_otherwise_changes_nothing():
    helped = 0
    for seed in range(20):
        counts, _ = epidemic(seed, regions=1 + seed % 2)
        noise = np.random.default_rng(seed + 100).normal(size=(len(counts), WEEKS))
        panel = panel_with(counts, rain=noise.cumsum(axis=1) if seed % 4 < 2 else noise)
        medians, gains = medians_and_gains(panel)
        helped += gains["rain"].verdict == "helped"
        assert gains["rain"].verdict == "helped" or (medians == panel.weekly()[:, -1:]).all()
    assert helped <= 2


def test_a_late_covariate_is_tried_as_late_as_it_is_today():
    counts, level = epidemic(1)
    on_time, late, too_late = (
        medians_and_gains(panel_with(counts, signal=level[:, 3 : WEEKS + 3 - delay]))[1]["signal"]
        for delay in (0, 2, 4)
    )
    assert on_time.gain > 2 * late.gain > 0.1
    assert too_late.verdict == "no_gain"


def test_future_values_are_used_where_there_are_any():
    counts, level = epidemic(2)
    assert error_share(counts, holiday=level[:, : WEEKS + 4]) < 0.35
    assert error_share(counts, holiday=level[:, :WEEKS]) > 0.7


def test_gaps_and_a_second_covariate_that_tells_the_same_do_no_harm():
    counts, level = epidemic(3, regions=16)
    signal = level[:, 3 : WEEKS + 3]
    alone = error_share(counts, a=signal)
    assert error_share(counts, a=signal, b=5 - 2 * signal) == pytest.approx(alone, rel=0.05)
    assert error_share(counts, a=np.where(np.random.default_rng(0).random(signal.shape) < 0.2, np.nan, signal)) < 0.7


def test_a_region_without_the_covariate_keeps_its_forecast():
    counts, level = epidemic(4)
    level[0] = np.nan
    panel = panel_with(counts, signal=level[:, 3 : WEEKS + 3])
    is_kept = np.isclose(medians_and_gains(panel)[0], panel.weekly()[:, -1:]).all(axis=1)
    assert is_kept.tolist() == [True] + [False] * 5


def test_neither_the_unit_nor_the_order_of_regions_matters():
    counts, level = epidemic(5)
    signal = np.exp(level[:, 3 : WEEKS + 3])
    medians, _ = medians_and_gains(panel_with(counts, signal=signal))
    other, _ = medians_and_gains(panel_with(counts[::-1], signal=signal[::-1] * 1e-12))
    np.testing.assert_allclose(other[::-1], medians, rtol=1e-4)


@pytest.mark.parametrize("kept", [slice(-20, None), slice(60), slice(0)])
def test_one_that_is_new_or_has_ended_is_too_short(kept):
    counts, level = epidemic(6)
    signal = np.full((6, WEEKS), np.nan)
    signal[:, kept] = level[:, 3 : WEEKS + 3][:, kept]
    assert medians_and_gains(panel_with(counts, signal=signal))[1]["signal"].verdict == "too_short"


@pytest.mark.parametrize("value", [0.0, -3.0, 1e12])
def test_a_constant_does_not_help(value):
    assert (
        medians_and_gains(panel_with(epidemic(7)[0], flat=np.full((6, WEEKS), value)))[1]["flat"].verdict == "no_gain"
    )


def test_a_past_forecast_does_not_depend_on_what_came_after_it():
    def effect(counts, values):
        logs, rows = np.log1p(counts[:, :WEEKS])[:, ::-1], np.arange(6)
        signal = Signal.of(Covariate(values, np.full((6, 4), np.nan)), "week", WEEKS, np.ones(6, bool))
        past = Past.of(logs, own_terms(logs, "week", rows, WEEKS), signal.is_known)
        return run_trial(past, signal.terms("week", LAGS["week"], rows, WEEKS)).effect

    (counts, level), (other_counts, other_level) = epidemic(8), epidemic(9)
    signal, is_later = level[:, 3 : WEEKS + 3], np.arange(WEEKS + 4) >= 80
    first = effect(counts, signal)
    second = effect(
        np.where(is_later, other_counts, counts), np.where(is_later[:WEEKS], other_level[:, :WEEKS], signal)
    )
    np.testing.assert_allclose(first[..., WEEKS - 80 :], second[..., WEEKS - 80 :], atol=1e-9)
    assert np.abs(first[..., WEEKS - 80 :]).max() > 0.3


def test_another_target_is_a_covariate_with_no_setting():
    counts, level = epidemic(10)
    visits = np.round(900 * np.exp(level[:, 2 : WEEKS + 2]))
    others = {f"other_{seed}": epidemic(seed)[0][:, :WEEKS] for seed in range(11, 17)}
    history = weekly_history(admissions=counts[:, :WEEKS], visits=visits, **others)
    panels = with_covariates(history, panels_of(history))
    gains = medians_and_gains(panels["admissions"])[1]
    assert len(gains) == 3
    assert (gains["visits"].verdict, gains["visits"].lag, gains["visits"].is_target) == ("helped", 2, True)


def test_days_are_averaged_over_each_week_and_a_region_takes_its_parents():
    history = weekly_history(parents={"R1": "R0"}, cases=np.full((3, 3), 50.0))
    rain = np.full((3, 29), np.nan)
    rain[0] = np.arange(29)
    history = replace(history, covariates={"rain": Measured(FIRST_DAY + np.arange(-6, 23), rain)})
    found = with_covariates(history, panels_of(history))["cases"].take([1, 2]).covariates["rain"]
    np.testing.assert_array_equal(found.past, [[3, 10, 17], [np.nan] * 3])
    np.testing.assert_array_equal(found.ahead[0], [24, 28, np.nan, np.nan])


def test_cases_are_reported_for_deaths_but_not_counted_twice():
    counts, level = epidemic(17)
    history = weekly_history(deaths=counts[:, :WEEKS], cases=np.round(9000 * np.exp(level[:, 2 : WEEKS + 2])))
    panel = with_covariates(history, panels_of(history))["deaths"]
    medians, gains = medians_and_gains(panel)
    assert (gains["cases"].verdict, gains["cases"].lag) == ("helped", 2)
    assert (medians == panel.weekly()[:, -1:]).all()
    np.testing.assert_array_equal(panel.cases, prepare(history, "cases").daily)


def test_a_covariate_that_only_begins_to_move_takes_no_wild_coefficient():
    for seed in range(5):
        late = np.random.default_rng(seed).normal(size=(6, WEEKS)) * (np.arange(WEEKS) >= 70 + seed)
        assert medians_and_gains(panel_with(epidemic(seed)[0], late=late))[1]["late"].gain > -0.05
