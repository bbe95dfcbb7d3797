"""The pages of seasons and of other horizons than four, against the views, on generated data."""

import re
import shutil
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from flows import jobs
from reports import wording
from reports.addresses import file_stem, region_page, source_folder
from tasks.home import Home
from tests import homes
from tests.homes import rows, value
from tests.reports.reader import build, number, words
from warehouse.connection import connect

MODELS = ("baseline", "earlier_years", "autoregression", "exponential", "ensemble")
HEIGHTS = (900, 1500, 700, 2400, 1100, 1800, 1300)  # of the winters from 2014/15 on
RISING, FALLEN = date(2020, 12, 19), date(2021, 3, 27)
SETTINGS = {
    "far": "horizon = 30",
    "fallen": "horizon = 3",
    "summer": 'season = ["11-01", "04-30"]',
    "rates": 'counts = "rate"',
    "months": "horizon = 18",
    "once": "horizon = 1",
}


def winters(last, towns=("North", "South"), every="W-SAT"):
    """Generated counts with a wave in each February, in a town and in one twice as large."""
    days = pd.date_range("2014-08-02", last, freq=every)
    expected = 20 + sum(
        height * np.exp(-(((days - pd.Timestamp(2015 + winter, 2, 1)).days.to_numpy() / 40) ** 2))
        for winter, height in enumerate(HEIGHTS)
    )
    rng = np.random.default_rng(0)
    return pd.concat(
        pd.DataFrame({"date": days.date, "region": town, "cases": rng.poisson(size * expected)})
        for size, town in enumerate(towns, start=1)
    )


@pytest.fixture(scope="module")
def seasonal_home(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("seasonal"))
    tables = (f'[sources.{source}]\nurl = "inbox.csv"\n{keys}\n' for source, keys in SETTINGS.items())
    home.config.write_text(f"models = {list(MODELS)!r}\n{''.join(tables)}", encoding="utf-8")
    counts = {"options": {"counts": "new", "week_dates": "end"}, "replay_weeks": 2}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("tasks.publish.publishing.build_report", lambda database, draft, **_: draft.mkdir())
        for source, last in {"far": RISING, "fallen": FALLEN, "summer": date(2020, 7, 4)}.items():
            homes.refresh(home, winters(last), source=source, **counts)
        jobs.backtest(home, "far", (date(2019, 12, 7), date(2020, 2, 29)), every=14)
        homes.refresh(home, winters(RISING).eval("cases = cases / 1000"), source="rates", replay_weeks=0)
        homes.refresh(home, homes.seasons(), date(2023, 12, 5), "months")
        homes.refresh(home, homes.epidemic(), source="once", replay_weeks=3)
        days = winters(date(2021, 1, 20), ("Germany", "France"), "D")
        homes.load(home, days.assign(deaths=np.random.default_rng(0).poisson(30, len(days))), source="days")
    return home


@pytest.fixture(scope="module")
def report(seasonal_home, tmp_path_factory):
    return build(seasonal_home, tmp_path_factory.mktemp("report") / "report")


def north(source):
    return f"{source_folder(source)}/{region_page('North')}"


def of_north(source):
    return f"source = '{source}' AND region = 'North' AND target = 'cases'"


def newest(view, source):
    return f"(FROM {view} WHERE {of_north(source)} QUALIFY origin = max(origin) OVER ())"


@pytest.mark.parametrize("source", SETTINGS)
def test_the_pages_draw_their_charts_and_fit_a_phone(reader, source):
    reader.page.set_viewport_size({"width": 360, "height": 800})
    for address in ("index.html", north(source), f"{source_folder(source)}/accuracy.html"):
        reader.open(address, f"#source={file_stem(source)}")
        assert all(reader.marks_in_charts()), address
        assert reader.page.evaluate("document.documentElement.scrollWidth") <= 360, address
        assert not re.findall(r"undefined|NaN|null|\bNone\b|\bnan\b|[a-z\d]\.[A-Z]| [.,] ", reader.text()), address


def test_a_passed_peak_has_the_chance_of_the_view_and_its_rank(reader, seasonal_home):
    reader.open(north("fallen"))
    chance = value(seasonal_home, f"SELECT sum(chance) FROM {newest('peak_chances', 'fallen')} WHERE date <= origin")
    assert f"probably passed ({wording.chance(chance)}); it was the fourth highest of seven" in reader.text(".lead")
    seasons = rows(
        seasonal_home, f"SELECT peak, total FROM seasons WHERE {of_north('fallen')} ORDER BY first_date DESC"
    )
    assert [(number(row[1]), number(row[3])) for row in reader.rows("#seasons")] == seasons
    periods, totals = reader.traces("#season-periods"), reader.traces("#season-totals")
    for name, (peak, total) in zip(("2020/21", "2019/20", "2018/19"), seasons, strict=False):
        assert (max(periods[name].values()), max(totals[name].values())) == (peak, total)
        assert "2021-01-15" < max(periods[name], key=periods[name].get) < "2021-02-15"
    assert "running total" not in reader.text().lower()


def test_a_coming_peak_is_drawn_and_told_as_the_views_have_it(reader, seasonal_home):
    reader.open(north("far"))
    assert re.search(r"probably still to come \(.+\), most likely .*(Jan|Feb) 2021 \(", reader.text(".lead"))
    query = f"SELECT quantity, value FROM {newest('season_forecasts', 'far')} WHERE quantile = 0.5"
    medians = dict(rows(seasonal_home, query))
    for quantity, chart in {"peak": "#season-periods", "total": "#season-totals"}.items():
        assert f"about {wording.about(medians[quantity])}, and very likely between" in reader.text("#season")
        (drawn,) = (trace for name, trace in reader.traces(chart).items() if "range" in name)
        assert list(drawn.values()) == pytest.approx([medians[quantity]], abs=0.5)
    query = f"SELECT low_from, medium_from FROM intensity WHERE {of_north('far')} AND date = '{RISING}'"
    bands = reader.page.locator("#season-periods .chart").evaluate("chart => chart.layout.shapes.map(band => band.y0)")
    assert bands[:2] == pytest.approx(rows(seasonal_home, query)[0], abs=0.5)


def test_the_overview_gives_each_regions_intensity_and_season_total(reader, seasonal_home):
    reader.open("index.html", f"#source={file_stem('far')}")
    shown = {row[0]: row for row in reader.rows(".regions")}["North"]
    level = value(seasonal_home, f"SELECT level FROM intensity WHERE {of_north('far')} AND date = '{RISING}'")
    total = value(seasonal_home, f"SELECT arg_max(total, first_date) FROM seasons WHERE {of_north('far')}")
    assert (shown[4].lower(), number(shown[5])) == (level, total)
    assert len(shown) == 10
    assert all(len(line) <= 13 for line in reader.traces(".summary:visible figure:first-child").values())
    reader.page.locator(".filter:visible").select_option(f"intensity:{level}")
    assert "North" in reader.text(".regions")


def test_loaded_days_have_seasons_of_weeks_and_a_map_of_intensity_for_the_target_that_has_them(reader, seasonal_home):
    reader.open("index.html", f"#source={file_stem('days')}")
    reader.choose(f"map-{file_stem('days')}", "intensity")
    assert reader.text(".classes") == "Very high High Medium Low Baseline"
    reader.follow("Germany", ".regions:visible")
    query = "SELECT peak, total FROM seasons JOIN regions USING (source, region) WHERE name = 'Germany'"
    seasons = rows(seasonal_home, f"{query} ORDER BY first_date DESC")
    for name, figures in zip(("2020/21", "2019/20"), seasons, strict=False):
        assert (
            tuple(max(reader.traces(f"#season-{chart}")[name].values()) for chart in ("periods", "totals")) == figures
        )
    assert "There is no current forecast of this season’s peak" in reader.text("#season")
    reader.choose("target", "deaths")
    assert "season" not in reader.text().lower() and "The running total" in reader.text()


def test_earlier_season_forecasts_stand_beside_what_happened(reader, seasonal_home):
    reader.open(north("far"))
    query = f"SELECT origin, median, actual FROM season_scores WHERE {of_north('far')} AND quantity = 'peak'"
    scored = {wording.day(origin).replace("\xa0", " "): figures for origin, *figures in rows(seasonal_home, query)}
    shown = reader.rows("#trust .season-scores")
    assert len(shown) == 4 < len(scored)
    for made, forecast, actual, *_ in shown:
        figures = [number(cell.split()[0]) for cell in (forecast, actual)]
        assert figures == pytest.approx(scored[made.split("\n")[0]], rel=0.05)
    reader.follow("Accuracy")
    query = "SELECT count(*) FROM season_scores WHERE source = 'far' AND quantity = 'peak' AND before_peak"
    assert (
        f"In {value(seasonal_home, query)} backtests on revised data from before the peak, over 1 season"
        in reader.text()
    )


def test_between_seasons_for_rates_and_without_seasons_less_is_said(report):
    summer, rates = words(report / north("summer")), words(report / north("rates"))
    assert "The 2019/20 season is over; its peak was the second highest of six seasons" in summer
    assert "is forecast at" not in summer and "Intensity is" not in summer
    assert "The peak is forecast at" in rates and "season has had" not in rates and "Total" not in rates
    for page in (north("once"), f"{source_folder('once')}/accuracy.html"):
        assert not re.search("season|intensity", words(report / page), re.IGNORECASE)


@pytest.mark.parametrize(("source", "reach", "tabled"), [("far", 30, 9), ("months", 18, 18), ("fallen", 3, 3)])
def test_the_fan_and_the_download_run_to_the_horizon_and_the_table_stays_short(reader, source, reach, tabled):
    reader.open(north(source))
    fan = reader.traces("#coming")["ensemble"]
    assert len(fan) == reach
    assert reader.page.locator("#coming .chart").evaluate("chart => chart.layout.xaxis.range[1]") >= max(fan)
    assert len(reader.rows("#weeks")) == tabled
    assert sum(row["model"] == "ensemble" for row in reader.download("Download forecasts")) == reach


def test_far_horizons_are_scored_against_both_yardsticks(reader, seasonal_home):
    reader.open(f"{source_folder('far')}/accuracy.html", "#kind=revised")
    shown = {row[0]: row for row in reader.rows("#far")}
    assert list(shown) == ["6 weeks", "8 weeks", "13 weeks", "26 weeks", "30 weeks"]
    query = "SELECT model, sum(wis) FROM scores WHERE source = 'far' AND horizon = 13 GROUP BY model"
    wis = dict(rows(seasonal_home, query))
    expected = [wis["ensemble"] / wis[yardstick] for yardstick in ("earlier_years", "baseline")]
    assert [number(cell) for cell in shown["13 weeks"][1:3]] == pytest.approx(expected, abs=0.006)
    reader.choose("horizon", 26)
    assert "earlier_years" in reader.traces("#over-time")
    reader.choose("origin", date(2019, 12, 7))
    assert (
        f"Total cases on {wording.day(date(2019, 12, 7) + timedelta(weeks=26))}".split()
        == reader.text("#check-summary").split(",")[0].split()
    )


def test_with_one_horizon_the_pages_speak_of_one_week(reader):
    reader.open("index.html", f"#source={file_stem('once')}")
    assert "Over the following week," in reader.text(".lead") and "Looking one week ahead" in reader.text(".trust")
    assert [len(row) for row in reader.rows(".regions")] == [8, 8]
    reader.open(north("once"))
    assert "For the week to 27 May, the ensemble expects" in reader.text(".lead")
    reader.follow("Accuracy")
    assert reader.page.locator(".menus [name=horizon] option").all_inner_texts() == ["7 days"]


def test_the_curves_own_peaks_are_folded_away(reader):
    reader.open(north("once"))
    assert "Not a forecast of the peak" in reader.text("#curves") and not reader.rows("#curves")
    reader.page.locator("#curves summary").click()
    assert reader.rows("#curves")[0][0].startswith("exponential")


def test_changed_seasons_are_drawn_again(seasonal_home, report, tmp_path):
    home = Home(shutil.copytree(seasonal_home.root, tmp_path / "home", symlinks=True))
    with connect(home.store) as database:
        database.run("UPDATE record.seasons SET total = 123456")
    assert "123,456 cases" in words(build(home, tmp_path / "report", report) / north("far"))
