"""The latest forecasts are those of the newest release, whatever came before it."""

import random
from datetime import date, timedelta

import pytest

from flows import jobs
from tasks.home import Home
from tests.homes import FIRST_DAY, epidemic, load, refresh, rows

pytestmark = pytest.mark.usefixtures("no_replay", "no_pages", "no_validation")

MODELS = ("baseline", "ensemble")
TOWNS = ("North", "South", "West")
LATEST = (
    "SELECT DISTINCT region, target, model, origin FROM latest_forecasts ORDER BY ALL",
    "SELECT DISTINCT region, target, model, origin FROM daily_forecasts ORDER BY ALL",
    "SELECT region, target, model, origin, status FROM fits WHERE is_latest ORDER BY ALL",
)


def day(number):
    return FIRST_DAY + timedelta(days=number - 1)


def release(days, behind=(), zeros=()):
    """`behind` and `zeros` give, by region, how many of its last days have no row, or only zeros."""
    table = epidemic(TOWNS, days).drop(columns="new_deaths")
    age = days - 1 - table.groupby("region").cumcount()
    table.loc[age < table.region.map(dict(zeros)), "new_cases"] = 0
    return table[~(age < table.region.map(dict(behind)))]


def after(home, *releases):
    for number, table in enumerate(releases):
        refresh(home, table, date(2021, 6, 1 + number), models=MODELS)
    return dict(rows(home, "SELECT DISTINCT region, origin FROM latest_forecasts"))


def test_withdrawn_rows_take_their_forecast_with_them(home):
    assert after(home, release(63), release(60)) == dict.fromkeys(TOWNS, day(60))
    assert rows(home, "SELECT DISTINCT origin FROM daily_forecasts") == [(day(60),)]
    assert rows(home, "SELECT DISTINCT origin FROM forecasts ORDER BY 1") == [(day(60),), (day(63),)]


def test_a_region_that_catches_up_is_forecast(home):
    assert after(home, release(60, {"North": 9}), release(61, {"North": 3}))["North"] == day(58)


def test_a_series_that_falls_silent_at_the_same_origin_has_no_latest_forecast(home):
    assert set(after(home, release(60), release(60, zeros={"North": 14}))) == {"South", "West"}
    assert rows(home, "FROM daily_forecasts WHERE region = 'North'") == []
    assert rows(home, "SELECT DISTINCT reason[:12] FROM fits WHERE region = 'North'") == [("not reported",)]
    assert len(rows(home, "FROM forecasts WHERE region = 'North'")) == 8, "an issued forecast is never taken back"


def test_a_release_that_was_seen_again_stays_the_latest(home):
    for table, as_of in ((release(60), 1), (release(60), 9), (release(63), 5)):
        refresh(home, table, date(2021, 6, as_of), models=MODELS)
    assert rows(home, "SELECT DISTINCT origin FROM latest_forecasts") == [(day(60),)]


def test_a_backtest_of_long_ago_does_not_become_the_latest(home):
    table = release(90)
    after(home, table[table.date > day(40)])
    load(home, table, date(2021, 6, 9))
    jobs.backtest(home, "towns", (day(30), day(30)))
    assert rows(home, "SELECT DISTINCT origin FROM latest_forecasts") == [(day(90),)]


def random_release(chance):
    behind, zeros = (
        {town: chance.choice(lengths) for town in TOWNS[1:]} for lengths in ([0, 0, 3, 9, 99], [0, 0, 0, 14])
    )
    table = release(chance.choice([60, 60, 61, 63, 70]), behind, zeros)
    return table.assign(new_deaths=table.new_cases // 10) if chance.random() < 0.5 else table


@pytest.mark.parametrize("seed", range(8))
def test_any_sequence_of_releases_ends_as_its_newest_alone_would(tmp_path, seed):
    chance, lived, fresh = random.Random(seed), Home(tmp_path / "lived"), Home(tmp_path / "fresh")
    releases = [(date(2021, 6, 1 + number), random_release(chance)) for number in range(4)]
    for as_of, table in chance.sample(releases, len(releases)) if seed % 2 else releases:
        refresh(lived, table, as_of, models=MODELS)
    refresh(fresh, releases[-1][1], releases[-1][0], models=MODELS)
    for query in LATEST:
        assert rows(lived, query) == rows(fresh, query) != []
