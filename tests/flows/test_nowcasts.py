"""Late reports, from the file to the views."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from benchmarks import nowcasts as hubs
from flows import jobs
from flows.cli import main
from models.scoring import wis
from tasks.errors import SettingsError
from tasks.home import Home
from tasks.lookup.stored import open_published
from tests.homes import FIRST_DAY, epidemic, load, refresh, rows, value
from tests.models.nowcasting.triangles import geometric, late_reports, snapshot
from warehouse.reporting.trends import read_trends

pytestmark = pytest.mark.usefixtures("no_pages", "no_validation", "no_replay")

DAYS = 112
REPORTS = late_reports(np.full((2, DAYS), 400.0), geometric(4, 30), seed=0).astype(int)
BY_REPORT = {"columns": {"reported": "notified"}, "counts": "new"}


def on(day):
    return FIRST_DAY + timedelta(days=int(day))


def triangle(last=DAYS - 1):
    region, day, delay = np.nonzero(REPORTS)
    table = {"region": np.array(["North", "South"])[region], "date": map(on, day), "notified": map(on, day + delay)}
    return pd.DataFrame({**table, "cases": REPORTS[region, day, delay]})[day + delay <= last]


def release(day):
    known = snapshot(REPORTS, day)[:, : day + 1]
    return pd.DataFrame({"date": map(on, range(day + 1)), "North": known[0], "South": known[1]}).melt(
        "date", var_name="region", value_name="new_cases"
    )


def issued(home, day):
    return rows(home, f"SELECT * EXCLUDE (source) FROM nowcast_quantiles WHERE as_of = '{on(day)}' ORDER BY ALL")


def backtest(home, *days, **arguments):
    return jobs.backtest(home, "towns", models=["baseline"], as_of=[on(day) for day in days], **arguments)


def test_a_steady_series_with_late_reports_is_steady_and_forecast_at_its_level(home):
    refresh(home, triangle(), on(DAYS - 1), models=(), options=BY_REPORT)
    newest = f"FROM nowcasts WHERE date = '{on(DAYS - 1)}'"
    assert value(home, f"SELECT max(reported) {newest}") < 1700
    assert np.ravel(rows(home, f"SELECT median {newest}")) == pytest.approx([2800] * 2, rel=0.05)
    assert value(home, "SELECT count(DISTINCT date) FROM nowcasts") >= 29
    forecast = rows(home, "SELECT median FROM latest_forecasts WHERE model IN ('baseline', 'ensemble')")
    assert np.ravel(forecast) == pytest.approx([2800] * 16, rel=0.08)
    trends = rows(
        home, f"SELECT growth_lower < 0 AND growth_upper > 0, growth FROM trends WHERE date = '{on(DAYS - 1)}'"
    )
    assert trends == [(True, pytest.approx(0, abs=0.04))] * 2
    true_share = pytest.approx(geometric(4, 30).cumsum()[:7].mean(), abs=0.02)
    assert rows(home, "SELECT first_share, reason FROM reporting_delays") == [(true_share, None)] * 2


def test_a_backtest_knows_nothing_of_later_reports_and_is_scored_against_them(home, tmp_path):
    load(home, triangle(), on(DAYS - 1), options=BY_REPORT)
    backtest(home, 70, 77)
    refresh(then := Home(tmp_path / "then"), triangle(70), on(70), options=BY_REPORT)
    assert issued(home, 70) == issued(then, 70) != []
    assert rows(home, "SELECT DISTINCT as_of, kind FROM nowcasts ORDER BY 1") == [
        (on(70), "backtest"),
        (on(77), "backtest"),
    ]
    assert value(then, "SELECT count(*) FROM nowcast_scores") == 0

    one = f"region = 'North' AND as_of = '{on(70)}' AND date = '{on(69)}'"
    quantiles = np.ravel(rows(home, f"SELECT value FROM nowcast_quantiles WHERE {one} ORDER BY quantile"))
    final, first = REPORTS[0, 63:70].sum(), snapshot(REPORTS, 70)[0, 63:70].sum()
    assert rows(home, f"SELECT actual, reported, wis, reported_error FROM nowcast_scores WHERE {one}") == [
        (final, first, pytest.approx(wis(quantiles[None], np.array([final]))[0]), final - first)
    ]


def test_delays_are_learned_from_releases_in_any_order_and_nowcasts_stay_as_issued(home):
    for day in (56, 42, 63, 49):
        load(home, release(day), on(day))
    assert value(home, "SELECT count(*) FROM nowcasts") == 0
    refresh(home, release(70), on(70))
    first = issued(home, 70)
    assert value(home, f"SELECT avg(median) FROM nowcasts WHERE date = '{on(70)}'") == pytest.approx(2800, rel=0.05)

    load(home, release(35), on(35))
    assert rows(home, "SELECT DISTINCT releases FROM reporting_delays") == [(5,)]
    refresh(home, release(77), on(77))
    backtest(home, 70, redo=True)
    assert issued(home, 70) == first
    assert rows(home, "SELECT DISTINCT kind FROM nowcasts") == [("live",)]


def test_the_pages_keep_their_trends_when_an_older_release_is_loaded(home):
    for day in (63, 56):
        load(home, release(day), on(day))
    with open_published(home) as database:
        assert len(read_trends(database, "towns")) == 2


def test_each_series_has_one_nowcast_a_day(home):
    repeats = "SELECT max(n) FROM (SELECT count(*) AS n FROM nowcasts GROUP BY region, target, as_of, date)"
    load(home, release(63), on(63))
    load(home, release(70), on(70))
    backtest(home, 70, regions=["North"])
    backtest(home, 70)
    backtest(home, 70, redo=True)
    assert value(home, repeats) == 1
    refresh(home, release(70), on(70), regions=["North"])
    assert rows(home, "SELECT DISTINCT region, kind FROM nowcasts ORDER BY 1") == [
        ("North", "live"),
        ("South", "backtest"),
    ]
    refresh(home, corrected := release(70).assign(new_cases=lambda table: table.new_cases + 1), on(70))
    assert value(home, repeats) == 1
    reported = value(home, f"SELECT reported FROM nowcasts WHERE region = 'South' AND date = '{on(70)}'")
    assert reported == corrected.new_cases[-7:].sum()


def test_one_release_is_its_own_nowcast(home):
    refresh(home, epidemic(days=60))
    assert rows(
        home, "SELECT DISTINCT reported = lower_95 AND reported = upper_95 AND reported = actual FROM nowcasts"
    ) == [(True,)]
    assert value(home, "SELECT count(*) FROM nowcast_quantiles") == 23 * value(home, "SELECT count(*) FROM nowcasts")
    assert rows(home, "SELECT DISTINCT reason FROM reporting_delays") == [
        ("there is no earlier release to compare with",)
    ]


def test_as_of_takes_the_release_in_force_and_refuses_a_day_before_the_first(home, capsys):
    for day in (56, 63):
        load(home, release(day), on(day))
    backtest(home, 58, 60)
    assert rows(home, "SELECT DISTINCT as_of FROM forecasts") == [(on(56),)]
    with pytest.raises(SettingsError, match=f"no release by {on(50)}. Choose days from {on(56)} on"):
        backtest(home, 50)
    with pytest.raises(SystemExit, match="2"):
        main(["backtest", "--home", str(home.root), "--source", "towns", "--redo", "--as-of", str(on(63))])
    assert "--as-of chooses among the releases of --vintages" in capsys.readouterr().err


@pytest.mark.long
@pytest.mark.parametrize(("hub", "counts", "log"), [("germany", 0.7, 0.8), ("sari", 1, 1)])
def test_the_nowcast_hubs_are_beaten(home, real_data, hub, counts, log):
    folder = real_data / "nowcast" / hub
    jobs.load(
        home, hub, [str(folder / "triangle.parquet")], options={"columns": {"reported": "report_date"}, "counts": "new"}
    )
    jobs.backtest(home, hub, models=["baseline"], as_of=[date.fromisoformat(day) for day in hubs.days_of(folder)])
    figures = hubs.score(folder, home.published).loc["all"]
    assert figures["missing %"] == 0
    assert figures["counts"] <= counts
    assert figures["log"] <= log
    assert 85 <= figures["in 95%"] <= 99
