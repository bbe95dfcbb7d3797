"""What the pages and views say of generated places that are late, paused, near a peak or over a line."""

import re
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from reports.addresses import region_page, source_folder
from reports.figures.alerts import Alert, Exceedance
from reports.figures.direction import Growth, turn_of
from reports.terms import Terms
from tests import homes
from tests.alerting import configure, rule, week, weeks
from tests.homes import rows, value
from warehouse.alerts import StoredRule
from warehouse.reporting.sources import Region


def words(file):
    html = re.sub(r"<script.*?</script>|<(\w+)[^>]* hidden>.*?</\1>", "", file.read_text(encoding="utf-8"), flags=re.S)
    return " ".join(re.sub(r"<[^>]+>", "", html).split())


def page_of(home, region):
    return home.reports / source_folder("towns") / region_page(region)


def test_a_late_place_is_forecast_from_its_own_last_week_and_its_alert_is_checked(home):
    configure(home, rule(above=120))
    summary = homes.refresh(
        home, weeks(Punctual=[50] * 20, Late=[150] * 19, Later=[60] * 18, Gone=[150] * 17), models=()
    )
    origins = dict(rows(home, "SELECT DISTINCT region, origin FROM latest_forecasts"))
    assert origins == {"Punctual": week(19), "Late": week(18), "Later": week(17)}
    assert rows(home, "SELECT DISTINCT region FROM alerts WHERE is_latest AND raised") == [("Late",)]
    assert "forecast 3 of 4 series, 2 of them late, 1 not reporting" in summary
    assert "Its reports are 2 weeks late" in words(page_of(home, "Later"))
    assert "weeks late" not in words(page_of(home, "Punctual"))
    assert "2 regions are late" in words(home.reports / "index.html")


def test_a_place_that_falls_behind_keeps_its_alert_and_then_catches_up(home):
    configure(home, rule(above=120))
    for punctual, late in ((20, 20), (21, 20), (22, 22)):
        homes.refresh(home, weeks(Punctual=[50] * punctual, Late=[150] * late), models=())
        raised = rows(home, "SELECT DISTINCT region, origin FROM alerts WHERE is_latest AND raised")
        assert raised == [("Late", week(late - 1))]
    assert value(home, "SELECT count(*) FROM alert_notices") == 1


@pytest.mark.parametrize(
    ("winters", "days_since", "badge"), [(2, 70, "Paused"), (2, 230, "No longer updated"), (1, 70, "No longer updated")]
)
def test_a_source_in_its_yearly_break_is_paused(home, winters, days_since, badge):
    last = date.today() - timedelta(days_since)
    dates = [last - timedelta(weeks=52 * year + ago) for year in range(winters) for ago in range(28)]
    homes.load(home, pd.DataFrame({"date": dates, "new_cases": 40}))
    shown = words(home.reports / "index.html")
    assert [each for each in ("Paused", "No longer updated") if each in shown] == [badge]


def test_a_gap_is_named_by_the_weeks_that_are_missing(home):
    homes.load(home, weeks(North=[50] * 20).drop([3, 10, 11]))
    message = value(home, "SELECT message FROM quality_issues WHERE check_name = 'gaps'")
    assert message == f"21 days have no report of cases; the last gap lacks the weeks ending {week(10)} to {week(11)}."


def test_the_bias_of_a_small_rate_is_not_rounded_away(home):
    configure(home)
    rising = weeks("rate", North=0.1 * 1.05 ** np.arange(30))
    homes.refresh(home, rising, models=(), options={"counts": "rate"})
    assert value(home, "SELECT avg((median < actual)::INT) FROM scores") == 1
    accuracy = (home.reports / source_folder("towns") / "accuracy.html").read_text(encoding="utf-8")
    assert set(re.findall(r'"too_low":([\d.]+)', accuracy)) in ({"1"}, {"1.0"})


def test_a_rate_below_zero_has_no_trend_and_the_page_says_why(home):
    summary = homes.refresh(home, weeks("excess", North=[5.5] * 20 + [-2, -8, -15]), options={"counts": "rate"})
    assert "1 skipped for going below zero" in summary
    assert value(home, "SELECT count(*) FROM trends") == 0
    assert "cannot follow a rate that goes below zero" in words(page_of(home, "North"))


def test_a_count_that_is_already_over_the_line_is_no_chance(home):
    configure(home, rule(above=120))
    for known in range(16, 21):
        homes.refresh(home, weeks(North=[200] * known + [130]), models=())
    assert value(home, "SELECT chance FROM alerts WHERE is_latest AND horizon = 0") == 1
    shown = words(page_of(home, "North"))
    assert "Cases already came to 130" in shown
    assert "About 200 expected once reporting is complete." in shown


def test_a_trend_from_load_is_made_again_from_the_forecast(home):
    table = weeks(North=np.random.default_rng(0).poisson(400 + 300 * np.sin(np.arange(40) / 2)))
    newest = "SELECT arg_max(growth, date) FROM trends"
    homes.load(home, table)
    loaded = value(home, newest)
    configure(home, models=("pooled", "baseline", "ensemble"))
    homes.refresh(home, table, models=())
    next_week = value(home, "SELECT median FROM latest_forecasts WHERE model = 'ensemble' AND horizon = 1")
    assert value(home, newest) != loaded
    assert value(home, newest) == pytest.approx(np.log(next_week / table.new_cases.iloc[-2]) / 2, abs=0.06)


def test_a_later_chance_names_its_own_threshold():
    first = Exceedance(1, week(1), 150, False, 120.0, 0.9, True)
    stored = StoredRule("High", "towns", "cases", None, "usual", None, 0.5)

    def sentence(threshold):
        later = first._replace(horizon=4, target_date=week(4), threshold=threshold, chance=0.71)
        place = Region("North", "North", None, None, None, None)
        return Alert(stored, 1, place, Terms("cases"), (first, later)).sentence

    assert "The chance is still 71%" in sentence(120.4)
    assert "the chance of being above 180, its own threshold, is 71%" in sentence(180.0)


def test_a_nowcast_is_not_rounded_to_below_its_count():
    assert Terms("cases").closely(12_345, beside=12_341) == "12,345"
    assert Terms("cases").closely(12_945, beside=12_341) == "12,900"


RISING = Growth(week(0), 0.45, 0.3, 0.6, 0.999, 13, None)
FLAT = Growth(week(1), 0.02, -0.2, 0.25, 0.55, 240, None)


@pytest.mark.parametrize(
    ("trends", "recent", "forecast", "turn"),
    [
        ([RISING, FLAT], [500, 900, 800], [650, 500, 400, 300], "peak"),
        ([RISING, FLAT], [500, 900, 950], [1000, 1100, 1150, 1200], "slowed"),
        ([RISING, RISING], [400, 600, 900], [1200, 1400, 1300, 700], None),
        ([FLAT, FLAT], [800, 900, 800], [650, 500, 400, 300], None),
        ([RISING, replace(FLAT, change=-0.4, upper=-0.2, chance_rising=0)], [900, 500], [300, 200, 150, 90], None),
    ],
)
def test_what_has_become_of_a_rise(trends, recent, forecast, turn):
    assert turn_of(trends, recent, forecast) == turn


def test_a_small_rise_that_is_likely_is_not_said_to_go_either_way(home):
    configure(home, models=("exponential",))
    creeping = np.round(100_000 * 1.03 ** np.arange(40))
    homes.refresh(home, weeks(North=creeping).assign(new_deaths=500), models=())
    query = "SELECT lower_50, median FROM latest_forecasts WHERE horizon = 2 AND target = 'cases'"
    lower, median = rows(home, query)[0]
    assert creeping[-1] < lower < median < 1.1 * creeping[-1]
    of_cases, of_deaths = re.findall(r"A small rise|It could go either way", words(home.reports / "index.html"))
    assert (of_cases, of_deaths) == ("A small rise", "It could go either way")
