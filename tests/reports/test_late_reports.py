"""The pages of counts that are reported late: nowcasts, trends and their scores."""

import re
import shutil
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from reports.addresses import file_stem, region_page, source_folder
from tasks.home import Home
from tests import homes
from tests.homes import rows, value
from tests.reports.reader import TODAY, TOWNS, build, number, town

WEEKLY_GROWTH = {"Steady": 0, "Rising": 0.2, "Falling": -0.2}
LATE = {"columns": {"date": "date", "reported": "reported"}}
NEWEST = f"source = 'towns' AND as_of = '{TODAY}'"


def late_reports(as_of, days=100):
    """Generated cases, 300 a day by now, whose reports are spread evenly over the eight days after."""
    dates = pd.date_range(end=TODAY, periods=days).repeat(8)
    reported = dates + pd.to_timedelta(np.tile(np.arange(1, 9), days), unit="D")
    weeks, rng = (dates - dates[-1]).days / 7, np.random.default_rng(1)
    table = pd.concat(
        pd.DataFrame({"date": dates, "reported": reported, "region": region}).assign(
            new_cases=rng.poisson(300 / 8 * np.exp(growth * weeks))
        )
        for region, growth in WEEKLY_GROWTH.items()
    )
    return table[table.reported <= pd.Timestamp(as_of)]


@pytest.fixture(scope="module")
def late_home(tmp_path_factory):
    """Two refreshes of late reports with a disease, and a single release without one."""
    home = Home(tmp_path_factory.mktemp("late"))
    config = f'models = {list(homes.QUICK_MODELS)!r}\n[sources.towns]\nurl = "inbox.csv"\ndisease = "influenza"\n'
    home.config.write_text(config, encoding="utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("tasks.publish.publishing.build_report", lambda database, draft, **_: draft.mkdir())
        for as_of in (TODAY - timedelta(14), TODAY):
            homes.refresh(home, late_reports(as_of), as_of, options=LATE, replay_weeks=4)
        homes.load(home, homes.epidemic(("Depot",), 80), source="once")
    return home


@pytest.fixture(scope="module")
def report(late_home, tmp_path_factory):
    return build(late_home, tmp_path_factory.mktemp("report") / "report")


def overview(reader):
    reader.open("index.html", f"#source={file_stem('towns')}")
    return {row[0]: row for row in reader.rows(".regions")}


def sparkline_heights(reader, region):
    path = reader.page.locator(".regions tr:visible", has_text=region).locator("path").get_attribute("d")
    return [22 - float(y) for y in re.findall(r" ([\d.]+)h0", path)]


def test_a_steady_series_with_late_reports_is_neither_rising_nor_falling(reader):
    shown = overview(reader)
    assert [shown[region][3][0] for region in WEEKLY_GROWTH] == ["S", "▲", "▼"]
    assert "allowing for late reports, cases rose in 1 and fell in 1 of the 3 regions" in reader.text(".lead")
    nowcast, so_far = map(number, re.fullmatch(r"≈ (\S+)\n(\S+) so far", shown["Steady"][2]).groups())
    assert nowcast == pytest.approx(2100, rel=0.1) and so_far < 1300
    heights = sparkline_heights(reader, "Steady")
    assert len(heights) == 12 and min(heights) > 0.8 * max(heights)
    assert "expects a rise in 1 and a fall in 1, and no clear change in the rest" in reader.text(".lead")


def test_the_forecast_starts_from_the_nowcast_of_the_views(reader, late_home):
    reader.open(town("Steady"))
    assert re.search(r"so far reported .* come to about [\d,]+ once late .* trend is steady", reader.text(".lead"))
    query = f"SELECT date::VARCHAR, reported, median, lower_95, upper_95 FROM nowcasts WHERE {NEWEST}"
    stored = {day: figures for day, *figures in rows(late_home, f"{query} AND region = 'Steady'")}
    drawn, last = reader.traces("#coming"), max(stored)
    assert drawn["Reported so far"] == {day: stored[day][0] for day in drawn["Nowcast"]}
    assert drawn["Nowcast"] == pytest.approx({day: stored[day][1] for day in drawn["Nowcast"]}, abs=0.5)
    assert max(drawn["Reported"]) < min(drawn["Nowcast"]) < max(drawn["Nowcast"]) == last
    chart = reader.page.locator("#coming .chart")
    fan = chart.evaluate("(chart, day) => chart.data.find(trace => trace.fill && trace.x[0] == day).y", last)
    assert [fan[-1], fan[0]] == pytest.approx(stored[last][2:], abs=0.5)
    assert "incomplete" in chart.get_attribute("aria-label")
    assert number(reader.rows("#nowcasts")[-1][1]) == stored[last][0]
    saved = {row["date"]: float(row["median"]) for row in reader.download("Download nowcasts")}
    assert saved == drawn["Nowcast"]
    outcomes = {row["target_date"]: row["is_incomplete"] == "true" for row in reader.download("Download outcomes")}
    assert outcomes == {day: day in drawn["Reported so far"] for day in outcomes}
    assert ["so far" in row[-3] for row in reader.rows("#outcomes") if "average" not in row[-2]][:2] == [True, False]
    share = value(late_home, "SELECT first_share FROM reporting_delays WHERE region = 'Steady'")
    assert f"usually has {share:.0%} of its final count. It takes about" in reader.text("#late")


def test_a_region_gives_the_rt_of_the_view_and_what_it_rests_on(reader, late_home):
    reader.page.set_viewport_size({"width": 360, "height": 800})
    reader.open(town("Rising"))
    stored = dict(rows(late_home, "SELECT date::VARCHAR, rt FROM trends WHERE region = 'Rising'"))
    drawn = reader.traces("#growth")["Rt"]
    assert drawn == pytest.approx({day: stored[day] for day in drawn}, abs=0.00051)
    assert len(drawn) > 10 and max(drawn) == max(stored)
    assert reader.page.locator("#growth .chart").evaluate("chart => chart.layout.shapes[0].y0") == 1
    for words in ("doubling in about", f"Rt was about {stored[max(stored)]:.2f}", "lag infection", "time of 3.2 days"):
        assert words in reader.text("#growth")
    assert {row["date"]: float(row["rt"]) for row in reader.download("Download trend")} == drawn
    assert reader.page.evaluate("document.documentElement.scrollWidth") <= 360
    assert not re.findall(r"undefined|NaN|null|\bNone\b|[a-z\d]\.[A-Z]| [.,] ", reader.text())


def test_a_single_release_without_a_disease_says_what_it_lacks(reader, late_home):
    reader.open("index.html", f"#source={file_stem('once')}")
    assert "a fall may be only late reporting" in reader.text()
    reader.open(f"{source_folder('once')}/{region_page('Depot')}")
    reason = value(late_home, "SELECT reason FROM reporting_delays WHERE source = 'once'")
    assert f"The nowcast is the reported count, because {reason}." in reader.text("#late")
    assert set(reader.traces("#coming")) == {"Reported"} and set(reader.traces("#growth")) == {"Growth"}
    assert "give this source a disease or a generation_time" in reader.text("#growth")


def test_the_accuracy_page_has_the_nowcast_scores_of_the_view_by_kind(reader, late_home):
    reader.open(f"{TOWNS}/accuracy.html")
    assert ["so far" in row[3] for row in reader.rows("#outcomes")[1:]] == [True] * 3
    for kind in ("live", "backtest"):
        reader.choose("kind", kind)
        stored = rows(
            late_home,
            f"""
            SELECT
                100 * sum(reported_error) / sum(actual), 100 * sum(abs(median - actual)) / sum(actual),
                100 * avg(in_50::INTEGER), 100 * avg(in_95::INTEGER), count(*), sum(wis) / sum(reported_error)
            FROM nowcast_scores WHERE target = 'cases' AND kind = '{kind}' AND as_of - date = 1
            """,
        )[0]
        shown = reader.rows(f"#nowcasts [data-kind={kind}]")
        assert [row[0] for row in shown] == ["Newest", "1 week back", "2 weeks back", "3 weeks back"]
        as_it_stood, miss, relative_wis, *rest = map(number, shown[0][1:])
        assert [as_it_stood, miss, *rest] == pytest.approx(stored[:-1], abs=0.51)
        assert relative_wis == pytest.approx(stored[-1], abs=0.0051)


def test_after_a_bare_load_no_old_nowcast_is_shown_and_still_no_fall(reader, late_home, home, tmp_path, no_pages):
    shutil.copytree(late_home.root, home.root, symlinks=True)
    tomorrow = TODAY + timedelta(1)
    homes.load(home, late_reports(tomorrow), tomorrow, options=LATE)
    reader.root = build(home, tmp_path / "report")
    steady = overview(reader)["Steady"]
    assert re.fullmatch(r"[\d,]+\nso far", steady[2]) and steady[3][0] not in "▲▼"
    heights = sparkline_heights(reader, "Steady")
    assert min(heights) > 0.8 * max(heights)
    reader.open(town("Steady"))
    assert "Reported so far" in reader.traces("#coming") and "Nowcast" not in reader.traces("#coming")
    assert "has no nowcast yet" in reader.text("#late")
