from datetime import date, timedelta

import pandas as pd
import pytest

from flows import jobs
from tasks.errors import SettingsError
from tasks.forecasting import issue
from tasks.home import Home
from tests.homes import QUICK_MODELS, epidemic, load, refresh, rows, save, snapshot, value

pytestmark = pytest.mark.usefixtures("no_pages", "no_validation", "short_replay")

MARCH = date(2021, 3, 4), date(2021, 3, 25)


def vintage(days, seed=0):
    """The newest days are reported low at first, as hospital counts are."""
    table = epidemic(["A", "B", "C"], days, seed)
    table.loc[table.date > max(table.date) - timedelta(days=5), "new_cases"] //= 2
    return table.assign(as_of=max(table.date) + timedelta(days=2))


def load_vintages(home, releases, source="towns"):
    jobs.load(home, source, [save(pd.concat(releases), home.root / "in.csv")], force=True)


def forecasts_from(home, origin):
    return rows(home, f"FROM forecast_quantiles WHERE source = 'towns' AND origin = '{origin}' ORDER BY ALL")


def test_nothing_after_an_as_of_reaches_that_days_forecasts(tmp_path):
    known = [vintage(days) for days in (70, 77, 84, 91)]
    futures = {
        "deleted": [],
        "as it was": [vintage(days) for days in (98, 105)],
        "changed": [vintage(days, seed=1).assign(population=900_000, new_deaths=50) for days in (92, 120)],
    }
    results = []
    for name, future in futures.items():
        home = Home(tmp_path / name)
        if future:
            load_vintages(home, future, source="other")
            # Its replay leaves rounds at early origins that saw later data, which must not be learned from.
            refresh(home, future[-1], future[-1].as_of[0], models=())
        load_vintages(home, [*known, *future])
        jobs.backtest(home, "towns")
        results.append(forecasts_from(home, max(known[-1].date)))
    assert results[0] == results[1] == results[2]
    assert {row[3] for row in results[0]} >= {"ensemble", "pooled", "modified_sir"}


def test_a_backtest_of_todays_data_sees_nothing_past_its_origin(tmp_path):
    table, results = epidemic(days=100), []
    changed = table.assign(new_cases=table.new_cases.where(table.date <= MARCH[0], 7))
    late_region = epidemic(["West"], days=100).query("date > @MARCH[0]")
    for name, data in enumerate([table[table.date <= MARCH[0]], pd.concat([changed, late_region])]):
        home = Home(tmp_path / str(name))
        load(home, data)
        jobs.backtest(home, "towns", (MARCH[0], MARCH[0]))
        results.append(forecasts_from(home, MARCH[0]))
    assert results[0] == results[1] != []


def test_a_backtest_gives_what_live_refreshes_gave(tmp_path):
    releases, live, replayed = [vintage(days) for days in (70, 77, 84)], Home(tmp_path / "live"), Home(tmp_path / "b")
    for release in releases:
        refresh(live, release, release.as_of[0], models=())
    load_vintages(replayed, releases)
    jobs.backtest(replayed, "towns")
    assert value(replayed, "SELECT count(DISTINCT origin) FROM forecasts") == 3
    assert forecasts_from(live, max(releases[-1].date)) == forecasts_from(replayed, max(releases[-1].date)) != []


def test_a_stopped_backtest_resumes(tmp_path, monkeypatch):
    whole, stopped, stored = Home(tmp_path / "whole"), Home(tmp_path / "stopped"), []
    for home in (whole, stopped):
        load(home, epidemic())
    jobs.backtest(whole, "towns", MARCH, models=QUICK_MODELS)
    add_round = issue.add_round

    def stop_once(database, planned, tables):
        stored.append(planned.origin)
        if stored.count(date(2021, 3, 18)) == 1:
            raise KeyboardInterrupt
        add_round(database, planned, tables)

    monkeypatch.setattr(issue, "add_round", stop_once)
    with pytest.raises(KeyboardInterrupt):
        jobs.backtest(stopped, "towns", MARCH, models=QUICK_MODELS)
    jobs.backtest(stopped, "towns", MARCH, models=QUICK_MODELS)
    assert snapshot(stopped) == snapshot(whole)
    assert len(stored) == len(set(stored)) + 1
    assert "already" in jobs.backtest(stopped, "towns", MARCH, models=QUICK_MODELS)


def test_origins_fall_on_the_reports_of_weekly_data(home):
    daily = epidemic().assign(date=lambda table: [day + timedelta(6 - day.weekday()) for day in table.date])
    load(home, daily.groupby(["region", "date"], as_index=False).new_cases.sum())
    jobs.backtest(home, "towns", MARCH, every=3, models=["baseline"])
    assert rows(home, "SELECT DISTINCT dayname(origin), count(DISTINCT origin) FROM scores GROUP BY 1") == [
        ("Sunday", 4)
    ]
    assert rows(home, "FROM daily_forecasts") == []


def test_a_backtest_never_replaces_a_live_forecast(used_home):
    before = snapshot(used_home, ["forecasts", "daily_forecasts"])
    jobs.backtest(used_home, "towns")
    assert snapshot(used_home, before) == before


def test_a_span_outside_the_data_says_where_they_are(used_home):
    with pytest.raises(SettingsError, match="between 2021-01-01 and 2021-05-20"):
        jobs.backtest(used_home, "towns", (date(2019, 1, 1), date(2019, 2, 1)))
