from datetime import date

import numpy as np
import pytest

from models.analyses.explanation import MODELS, explain
from models.analyses.series import AnalysisError, series_of, span
from models.panel import History, Reported
from tests.models.analyses.made_up import FIRST, humps, series_from


def test_a_logistic_wave_is_recovered():
    totals = 80_000 / (1 + 2000 * np.exp(-0.1 * np.arange(70)))
    found = explain(series_from(np.diff(totals, prepend=0)), ["exponential", "logistic", "sir_d"])
    fit = found.models["logistic"]
    assert found.best == "logistic" and fit.reliable
    assert fit.curve.parameters == pytest.approx({"N": 80_000, "gamma": 0.1, "C": 2000}, rel=1e-4)
    assert (fit.outlook.peak_day, fit.outlook.peak_daily) == pytest.approx((np.log(2000) / 0.1, 2000), rel=1e-4)
    assert found.shanks.limit == pytest.approx(80_000, rel=1e-3)
    assert found.waves[0].exponential.r == pytest.approx(0.1, rel=0.06)


def test_early_growth_has_no_final_size_or_peak():
    found = explain(series_from(np.diff(50 * np.exp(0.1 * np.arange(45)), prepend=0), population=8e7))
    assert found.models["exponential"].outlook.doubling_days == pytest.approx(np.log(2) / 0.1)
    assert found.models["modified_sir"].outlook.doubling_days == pytest.approx(np.log(2) / 0.1, rel=0.01)
    assert {(fit.outlook.final_size, fit.outlook.peak_day) for fit in found.models.values()} == {(None, None)}
    assert found.shanks.limit is None


def test_a_later_span_is_fitted_without_the_earlier_waves_count():
    series = span(series_from(humps(400, (60, 900), (300, 500))), start=date(2021, 7, 1))
    fit = explain(series, ["logistic"]).models["logistic"]
    assert fit.curve.values["N"] == pytest.approx(2 * 15 * 500, rel=1e-3)
    assert fit.outlook.final_size == pytest.approx(series.totals[-1], rel=1e-3)


def test_without_a_population_only_the_models_that_need_one_are_skipped():
    found = explain(series_from(humps(100, (50, 300)), population=None))
    assert set(found.models) == {"exponential", "logistic", "modified_sir", "sir_d"}
    assert set(found.skipped) == set(MODELS) - set(found.models)
    assert "--population" in found.skipped["sirm"]


def test_weekly_data_is_scored_on_its_reports_alone():
    fit = explain(series_from(humps(141, (70, 300)), every=7), ["logistic"]).models["logistic"]
    assert fit.statistics.observations == 19
    assert fit.curve.values["gamma"] == pytest.approx(2 / 15, rel=1e-3)


def test_a_span_starts_on_day_1_unless_the_outbreak_is_small():
    assert span(series_from(np.full(200, 100))).date(0) == date(2021, 1, 10)
    assert span(series_from(np.full(200, 5.2))).date(0) == date(2021, 1, 1)


@pytest.mark.parametrize(
    ("series", "start", "message"),
    [
        (series_from([1, 2, 3]), None, "at least 21 days"),
        (series_from(np.ones(100)), date(2030, 1, 1), "from 2021-01-01 to 2021-04-10"),
        (series_from([500] + [-5] * 50), None, "does not rise"),
        (series_from(np.full(50, 10), population=100), None, "--population"),
    ],
)
def test_a_span_that_cannot_be_fitted_says_why(series, start, message):
    with pytest.raises(AnalysisError, match=message):
        span(series, start)


def test_a_series_runs_from_its_first_count_to_its_last_report():
    new = np.array([[0.0] * 5 + [400.0] * 60 + [0.0] * 60, [0.0] * 125])
    counts = Reported(new, new.cumsum(axis=1), np.ones(new.shape, bool))
    history = History(("A", "B"), FIRST + np.arange(125), {"cases": counts}, np.array([np.nan, 1e4]))
    series = series_of(history, "A", "cases")
    assert (series.date(0), len(series), series.population) == (date(2021, 1, 6), 60, None)
    with pytest.raises(AnalysisError, match="B has no cases"):
        series_of(history, "B", "cases")
