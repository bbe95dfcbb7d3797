"""`policy` and `scenario`, on generated epidemics whose truth is known."""

from datetime import date

import numpy as np
import pytest

from models.analyses.policy import compare
from models.analyses.scenario import Setting, fit_for_scenarios, run_scenarios
from models.analyses.series import AnalysisError
from tests.models.analyses.made_up import humps, series_from

WAVE = np.random.default_rng(0).poisson(2 + humps(160, (70, 2000), width=25))
SERIES = series_from(WAVE[:80], vaccinated=0.001 * np.arange(80))
DECISION = date(2021, 3, 22)  # day 80


def totals(model, printed=False, **settings):
    curve = fit_for_scenarios(model, SERIES, whole_span=True, printed=printed)
    found = run_scenarios(SERIES, curve, settings, days=100)
    return found.fitted, found.runs


def times(*factors):
    return [Setting(factor, times_fitted=True) for factor in factors]


def test_a_decision_that_changes_nothing_stays_within_the_interval():
    found = compare(series_from(WAVE), DECISION)
    before = found.before["logistic"]
    assert before.lower[-1] < found.actual < before.upper[-1] < 1.2 * found.actual
    assert found.series.date(found.check) == date(2021, 4, 19)


def test_a_decision_that_raises_counts_leaves_the_interval_and_not_the_earlier_fit():
    found = compare(series_from(WAVE * np.where(np.arange(160) > 80, 3, 1)), DECISION)
    before, after = found.before["logistic"], found.after["logistic"]
    assert found.actual > before.upper[-1]
    assert after.totals[-1] > before.upper[-1]
    np.testing.assert_array_equal(before.upper, compare(series_from(WAVE), DECISION).before["logistic"].upper)


def test_the_fits_start_with_the_wave_of_the_decision():
    found = compare(series_from(1 + humps(330, (50, 900), (250, 900))), date(2021, 9, 1))
    assert found.series.day(date(2021, 5, 31)) == pytest.approx(0, abs=3)


def test_a_check_beyond_the_data_has_no_actual():
    assert compare(series_from(WAVE[:90]), DECISION).actual is None


@pytest.mark.parametrize(
    ("decision", "through", "message"),
    [
        (date(2020, 1, 1), None, "must lie between"),
        (date(2021, 1, 5), None, "at least 21"),
        (DECISION, DECISION, "after"),
    ],
)
def test_impossible_dates_are_explained(decision, through, message):
    with pytest.raises(AnalysisError, match=message):
        compare(series_from(WAVE), decision, through)


@pytest.mark.parametrize(
    ("model", "name", "values"),
    [
        ("sirm", "vaccination", [Setting(0), Setting(0.005), Setting(0.02)]),
        ("sirm", "v", times(1, 2, 4)),
        ("sirm", "medicine", [Setting(0), Setting(0.01), Setting(0.05)]),
        ("sir", "contact", times(1, 0.9, 0)),
        ("modified_sir", "S0", times(2, 1, 0.5)),
        ("crowd_sir", "Ip", times(2, 1, 0.5)),
        ("crowd_sir", "q", times(0.25, 0.5, 1)),
    ],
)
def test_each_lever_lowers_the_total(model, name, values):
    _, (first, second, third) = totals(model, **{name: values})
    assert first.total > second.total > third.total


@pytest.mark.parametrize("model", ["sirm", "modified_sir"])
def test_the_fitted_value_gives_the_fit_back_and_more_infectious_an_earlier_peak(model):
    fitted, (same, doubled) = totals(model, I0=times(1, 2))
    assert (same.total, same.mse) == pytest.approx((fitted.total, fitted.mse))
    assert doubled.peak_day < fitted.peak_day and doubled.mse > fitted.mse


def test_a_printed_form_that_breaks_down_gives_no_total():
    _, (run,) = totals("sirm", printed=True, v=[Setting(0.2)], M0=[Setting(0.01)])
    assert run.total is None and run.broke_down == pytest.approx(np.log(100) / 0.2, abs=2)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"v": [Setting(0.1)]}, "sir has no parameter 'v'. It has: a, b"),
        ({"a": [Setting(-1)]}, "between 0 and 3"),
        ({"a": times(1), "contact": times(2)}, "twice"),
        ({"a": times(*range(9)), "b": times(*range(9))}, "more than 64"),
    ],
)
def test_wrong_settings_are_explained(settings, message):
    with pytest.raises(AnalysisError, match=message):
        totals("sir", **settings)
