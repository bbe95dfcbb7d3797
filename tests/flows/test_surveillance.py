"""Months, rates, levels and line lists, from the file to the views, the exports and the home's folders."""

import gzip
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from flows import jobs
from flows.cli import main
from tasks.errors import CasecastError
from tasks.home import Home
from tests.homes import epidemic, load, refresh, rows, save, seasons, value

pytestmark = pytest.mark.usefixtures("no_pages")
LEARNERS = ("baseline", "exponential", "sir", "pooled", "ensemble")


def test_months_are_forecast_replayed_and_scored_by_month(home):
    months = seasons()
    assert "forecast 3 of 3 series" in refresh(home, months, date(2023, 12, 5), models=LEARNERS)
    assert rows(home, "SELECT target, measure, period FROM targets") == [("cases", "count", "month")]
    assert rows(home, "SELECT DISTINCT period, origin, horizon, target_date FROM latest_forecasts ORDER BY ALL") == [
        ("month", date(2023, 11, 30), horizon, end)
        for horizon, end in enumerate([date(2023, 12, 31), date(2024, 1, 31), date(2024, 2, 29), date(2024, 3, 31)], 1)
    ]
    assert value(home, "SELECT count(DISTINCT origin) FROM forecasts WHERE kind = 'backtest'") == 12
    assert rows(home, "SELECT DISTINCT model, 'monthly' IN reason FROM fits WHERE status <> 'ok' ORDER BY 1") == [
        ("exponential", True),
        ("sir", True),
    ]
    paired = "FROM scores JOIN observations USING (source, region, target) WHERE date = target_date"
    assert rows(home, f"SELECT count(*), bool_and(actual = value AND total_actual = total_count) {paired}") == [
        (3 * 3 * (12 + 11 + 10 + 9), True)
    ]
    assert value(home, "SELECT max(relative_wis) FROM leaderboard WHERE model = 'ensemble'") < 0.6
    assert rows(home, "FROM daily_forecasts") == rows(home, "FROM quality_issues") == []


@pytest.mark.usefixtures("no_replay")
def test_a_monthly_backtest_takes_every_month_and_exports_by_month(home, tmp_path):
    load(home, seasons(), date(2023, 12, 5))
    jobs.backtest(home, "towns", (date(2023, 1, 31), date(2023, 3, 31)), models=["baseline"])
    origins = [date(2023, 1, 31), date(2023, 2, 28), date(2023, 3, 31)]
    assert rows(home, "SELECT DISTINCT origin FROM forecasts ORDER BY 1") == [(origin,) for origin in origins]
    out = ["--home", str(home.root), "--out", str(tmp_path / "out")]
    assert main(["export", "--format", "hubverse", "--model", "baseline", *out]) == 0
    [file] = (tmp_path / "out").rglob("2023-02-28-*")
    exported = pd.read_csv(file)
    assert dict(zip(exported.horizon, exported.target_end_date, strict=True)) == dict(
        enumerate(["2023-02-28", "2023-03-31", "2023-04-30", "2023-05-31"])
    )


@pytest.mark.usefixtures("no_replay")
def test_the_month_in_progress_is_stored_but_not_forecast_from(home):
    refresh(home, seasons(), date(2023, 11, 12))
    assert value(home, "SELECT max(date) FROM observations") == date(2023, 11, 30)
    assert rows(home, "SELECT DISTINCT origin, status FROM fits WHERE model = 'ensemble'") == [
        (date(2023, 10, 31), "ok")
    ]
    assert rows(home, "SELECT DISTINCT check_name FROM quality_issues") == [("period_in_progress",)]
    assert rows(home, "FROM scores") == []
    with pytest.raises(CasecastError, match="after the release date"):
        load(home, seasons(), date(2023, 10, 31), source="early")


def rates(days=126, step=7, factor=1.0):
    counts = epidemic(days=days)[["date", "region", "new_cases"]]
    table = counts[[(day - counts.date[0]).days % step == 0 for day in counts.date]]
    return table.assign(flu=table.pop("new_cases") / 997 * factor)


@pytest.mark.usefixtures("short_replay", "no_validation")
@pytest.mark.parametrize("table", [rates, lambda factor: seasons().eval(f"new_cases = new_cases / 997 * {factor}")])
def test_a_rate_in_another_unit_has_the_same_forecasts_in_that_unit(tmp_path, table):
    found = []
    for factor in (1, 1000):
        home = Home(tmp_path / str(factor))
        refresh(home, table(factor=factor), date(2024, 1, 1), models=LEARNERS, options={"counts": "rate"})
        query = "SELECT value FROM forecast_quantiles ORDER BY region, model, origin, horizon, quantile"
        found.append(np.array(rows(home, query)) / factor)
    assert found[0] == pytest.approx(found[1], rel=1e-4)
    assert 0 < np.median(found[0]) < 1


@pytest.mark.usefixtures("short_replay")
def test_a_daily_level_is_forecast_and_scored_as_the_weeks_mean(home):
    beds = rates(step=1, factor=1000)
    refresh(home, beds, models=LEARNERS, options={"counts": "level"})
    assert rows(home, "SELECT measure, period FROM targets") == [("level", "day")]
    for view in ("observations", "observations_as_of('2022-01-01')"):
        assert rows(home, f"SELECT count(new_count), count(total_count), count(value) FROM {view}") == [(0, 0, 252)]
    north = beds[beds.region == "North"].flu
    own = "region = 'North' AND model = 'baseline'"
    assert value(home, f"SELECT median FROM latest_forecasts WHERE {own}") == pytest.approx(north[-7:].mean(), rel=1e-3)
    assert value(home, f"SELECT avg(median) FROM daily_forecasts WHERE {own}") == pytest.approx(
        north[-7:].mean(), rel=1e-3
    )
    actual = value(home, f"SELECT actual FROM scores WHERE {own} ORDER BY target_date DESC")
    assert actual == pytest.approx(north[-7:].mean())
    assert rows(home, "SELECT count(total_median), count(accuracy_pct) FROM scores") == [(0, 0)]
    assert "needs counts of people" in value(home, "SELECT reason FROM fits WHERE model = 'sir'")
    assert rows(home, "FROM quality_issues") == []
    assert main(["analyze", "--home", str(home.root), "--source", "towns", "--region", "North"]) == 1


@pytest.mark.usefixtures("short_replay")
def test_forecasts_of_a_level_taken_for_counts_are_not_scored_against_its_means(home):
    beds = rates(step=1, factor=1000)
    refresh(home, beds, options={"counts": "new"})
    load(home, beds, date(2021, 6, 1), options={"counts": "level"})
    assert rows(home, "FROM scores") == []
    assert value(home, "SELECT count(new_count) FROM observations_as_of('2021-05-31')") == len(beds)


def everything_in(home):
    contents = [path.read_bytes() for path in home.root.rglob("*") if path.is_file()]
    return b"".join(gzip.decompress(each) if each.startswith(b"\x1f\x8b") else each for each in contents)


def test_a_line_list_leaves_only_its_counts_in_the_home(home, tmp_path):
    onsets = [date(2021, 1, 1) + timedelta(case % 9 * 2) for case in range(40)]
    cases = pd.DataFrame({"case_id": range(40), "surname": [f"Generated{case}" for case in range(40)], "onset": onsets})
    with pytest.raises(CasecastError, match="--rows cases"):
        jobs.load(home, "towns", [save(cases[:30], tmp_path / "cases.csv")])
    jobs.load(home, "towns", [save(cases[:35], tmp_path / "cases.csv")], options={"rows": "cases"})
    jobs.load(home, "towns", [save(cases, tmp_path / "cases.csv")])
    assert rows(home, "SELECT count(*), sum(new_count) FROM observations") == [(17, 40)]
    assert b"Generated1" not in everything_in(home)
    jobs.load(home, "counts", [save(epidemic(["Kept"], 20), tmp_path / "counts.csv")])
    assert b",Kept," in everything_in(home)


@pytest.mark.usefixtures("no_validation")
def test_a_source_keeps_its_plan_until_a_flag_changes_it(home):
    table = epidemic(["North"], 30)[["date", "new_cases"]].rename(columns={"new_cases": "cases"})
    rising = table.assign(cases=table.cases.cumsum())
    last = "SELECT new_count FROM observations ORDER BY date DESC"
    load(home, table)
    load(home, rising)
    assert value(home, last) == table.cases.sum()
    with pytest.raises(CasecastError, match=r"no longer has the column 'cases'.*--new-plan"):
        load(home, rising.rename(columns={"cases": "Confirmed"}))
    load(home, rising, options={"new_plan": True})
    assert value(home, last) == table.cases.iloc[-1]
    load(home, rising, options={"counts": "new"})
    assert value(home, last) == table.cases.sum()


def test_an_alias_added_later_loses_no_region(home):
    table = epidemic(["Ashby"], 30)
    table.loc[:19, "region"] = "Ashby Province"
    load(home, table)
    home.config.write_text('[sources.towns]\nalias = { "Ashby Province" = "Ashby" }\n', encoding="utf-16")
    load(home, table)
    assert rows(home, "SELECT region, count(*) FROM observations WHERE target = 'cases' GROUP BY ALL") == [
        ("Ashby", 30)
    ]


def test_the_config_that_preview_prints_pins_the_plan(home, tmp_path, capsys):
    file = save(seasons().assign(comment="none"), tmp_path / "months.csv")
    assert main(["preview", file, "--source", "towns", "--home", str(home.root)]) == 0
    printed = capsys.readouterr().out
    assert "comment    left out: blank" in printed and "'cases': new counts, by month" in printed
    home.root.mkdir(exist_ok=True)
    home.config.write_text(printed[printed.index("[sources.towns]") :], encoding="utf-8")
    jobs.load(home, "towns")
    assert value(home, "SELECT sum(new_count) FROM observations") == seasons().new_cases.sum()


def test_a_built_in_source_refuses_the_options_that_it_would_ignore(home):
    with pytest.raises(CasecastError, match="--where cannot change"):
        load(home, epidemic(days=20), source="who", options={"where": {"region": ["North"]}})
