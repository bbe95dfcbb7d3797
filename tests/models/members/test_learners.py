"""What the models that learn from a whole source have in common, on generated counts."""

from dataclasses import replace

import numpy as np
import pytest

from models.contract import MEDIAN
from models.member_fits import fit_members
from models.preparation.prepare import prepare
from models.scoring import log_wis
from tests.models.histories import history_of, reported, waves, weekly_rows

LEARNERS = ["analogues", "autoregression", "boosting", "pooled"]
YEAR = 365.25 / 7


def quantiles(name, panel):
    return np.array([fit.quantiles for fit in fit_members([name], panel)[name]])


def seasons(peak_week, years=6, regions=8, seed=0):
    """[region, week] counts with one wave a year, twenty times as high as the weeks between."""
    rng, week = np.random.default_rng(seed), np.arange(int(years * YEAR))
    year, since_peak = np.divmod(week - peak_week + YEAR / 2, YEAR)
    wave = np.exp(-0.5 * ((since_peak - YEAR / 2 - rng.normal(0, 1, years + 2)[year.astype(int)]) / 4) ** 2)
    return rng.poisson(rng.uniform(20, 200, (regions, 1)) * (1 + 19 * wave))


def weekly_panel(counts):
    return prepare(history_of(*map(weekly_rows, counts)), "cases")


@pytest.mark.parametrize("name", LEARNERS)
def test_the_order_and_names_of_regions_change_nothing(name):
    panel = prepare(history_of(*waves(8, 60)), "cases")
    order = np.random.default_rng(0).permutation(len(panel))
    shuffled = replace(panel.take(order), regions=panel.regions)
    np.testing.assert_array_equal(quantiles(name, shuffled), quantiles(name, panel)[order])


@pytest.mark.parametrize("name", LEARNERS)
@pytest.mark.parametrize("peak_week", [6, 19, 32, 45])
def test_a_wave_near_its_usual_height_is_expected_to_turn_in_any_month(name, peak_week):
    counts = seasons(peak_week)
    top = round(5 * YEAR) + peak_week - 6
    top += counts[:, top : top + 12].sum(axis=0).argmax()
    panel, truth = weekly_panel(counts[:, : top - 1]), counts[:, top - 1 : top + 3]
    forecast = quantiles(name, panel)
    assert forecast[:, 3, MEDIAN].sum() < 1.25 * counts[:, top].sum()
    assert forecast[:, 3, MEDIAN].sum() < forecast[:, 1, MEDIAN].sum()
    assert log_wis(forecast, truth).mean() < log_wis(quantiles("baseline", panel), truth).mean()


@pytest.mark.parametrize("name", ["analogues", "autoregression"])
def test_the_dates_do_not_matter_to_a_model_without_a_calendar(name):
    panel = weekly_panel(seasons(10, years=3))
    np.testing.assert_array_equal(quantiles(name, replace(panel, origins=panel.origins + 182)), quantiles(name, panel))


@pytest.mark.parametrize(("name", "weeks", "reason"), [("analogues", 51, "a year"), ("autoregression", 15, "16 weeks")])
def test_too_short_a_history_is_a_reason_to_skip(name, weeks, reason):
    counts = seasons(10)
    assert {fit.reason for fit in fit_members([name], weekly_panel(counts[:, :weeks]))[name]} == {
        f"needs {reason} of data"
    }
    assert {fit.status for fit in fit_members([name], weekly_panel(counts[:, : weeks + 1]))[name]} == {"ok"}


def test_the_autoregression_expects_deaths_to_follow_a_rise_in_cases():
    def deaths_after(cases):
        history = history_of(*[cases] * 3, others={"deaths": reported(*np.full((3, len(cases)), 20))})
        return quantiles("autoregression", prepare(history, "deaths"))[0, 2, MEDIAN]

    steady = np.full(210, 1000.0)
    assert deaths_after(steady) == pytest.approx(140, rel=0.02)
    assert deaths_after(steady * 1.4 ** (np.arange(-196, 14).clip(0) / 7)) > 165
