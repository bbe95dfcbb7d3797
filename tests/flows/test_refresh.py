from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from flows import jobs
from models.contract import Model
from models.members import exponential
from models.registry import model_names
from tasks.errors import CasecastError
from tasks.home import Home
from tests.homes import day_after, epidemic, load, refresh, rows, save, snapshot, value

QUANTILES = "SELECT * FROM forecast_quantiles WHERE {} ORDER BY ALL"


def test_a_first_refresh_replays_twelve_weeks_and_later_ones_do_not(built_home):
    by_kind = "SELECT kind, count(DISTINCT origin), bool_and(saw_revised_data) FROM forecasts GROUP BY ALL ORDER BY ALL"
    assert rows(built_home, by_kind) == [("backtest", 12, True), ("live", 2, False)]
    assert rows(built_home, "SELECT DISTINCT horizon FROM scores WHERE kind = 'live' ORDER BY ALL") == [(1,), (2,)]


def test_scores_follow_their_definitions(built_home):
    [(wis, log_wis, actual, total, accuracy, total_median)] = rows(
        built_home,
        """SELECT wis, log_wis, actual, total_actual, accuracy_pct, total_median FROM scores
        WHERE kind = 'live' AND horizon = 2 AND model = 'ensemble' AND region = 'North' AND target = 'cases'""",
    )
    levels, quantiles = np.array(
        rows(
            built_home,
            """SELECT quantile, value FROM forecast_quantiles WHERE origin = '2021-05-06'
            AND horizon = 2 AND model = 'ensemble' AND region = 'North' AND target = 'cases'""",
        )
    ).T
    cases = epidemic(["North"]).new_cases
    assert (actual, total) == (cases[-7:].sum(), cases.sum())
    for score, error in ((wis, actual - quantiles), (log_wis, np.log1p(actual) - np.log1p(quantiles))):
        assert score == pytest.approx(2 * np.maximum(levels * error, (levels - 1) * error).mean())
    assert accuracy == pytest.approx(100 * (1 - abs(total_median - total) / total))
    assert rows(built_home, "SELECT DISTINCT round(relative_wis, 9) FROM leaderboard WHERE model = 'baseline'") == [
        (1,)
    ]


def test_daily_weekly_and_cumulative_forecasts_agree(built_home):
    differences = rows(
        built_home,
        """SELECT abs(sum(day.median) - week.median), abs(max(day.total_median) - week.total_median)
        FROM latest_forecasts AS week JOIN daily_forecasts AS day USING (source, region, target, model, origin)
        WHERE date BETWEEN target_date - 6 AND target_date
        GROUP BY region, target, model, horizon, week.median, week.total_median""",
    )
    assert len(differences) == value(built_home, "SELECT count(*) FROM latest_forecasts") > 0
    assert np.max(differences) < 0.011


@pytest.mark.parametrize("days_later", [0, 3])
@pytest.mark.usefixtures("no_pages")
def test_the_same_input_adds_nothing(used_home, days_later):
    before, table = snapshot(used_home), epidemic()
    summary = refresh(used_home, table.sample(frac=1, random_state=0), day_after(table) + timedelta(days_later))
    assert "unchanged" in summary
    assert snapshot(used_home) == before


@pytest.mark.usefixtures("no_pages", "no_validation")
def test_scores_follow_revisions_but_issued_forecasts_stay(used_home):
    issued, table = rows(used_home, QUANTILES.format("true")), epidemic()
    week = (
        "SELECT DISTINCT actual FROM scores WHERE region = 'North' AND target = 'cases' AND target_date = '2021-05-13'"
    )
    errors = f"SELECT sum(wis) FROM ({week.replace('DISTINCT actual', '*')})"
    actual, error = value(used_home, week), value(used_home, errors)
    table.loc[130, "new_cases"] += 5000
    load(used_home, table, date(2021, 5, 25))
    assert rows(used_home, week) == [(actual + 5000,)]
    assert value(used_home, errors) > error + 5000
    assert rows(used_home, QUANTILES.format("true")) == issued


@pytest.mark.usefixtures("no_pages", "no_validation")
def test_the_last_live_forecast_of_an_origin_is_shown(used_home):
    table = epidemic()
    table.loc[133:139, "new_cases"] *= 2
    stored = value(used_home, "SELECT count(*) FROM record.forecasts")
    shown = value(used_home, "SELECT count(*) FROM forecasts")
    refresh(used_home, table, date(2021, 5, 22))
    assert rows(used_home, "SELECT DISTINCT as_of FROM latest_forecasts") == [(date(2021, 5, 22),)]
    assert value(used_home, "SELECT count(*) FROM forecasts") == shown
    assert value(used_home, "SELECT count(*) FROM record.forecasts") > stored
    assert value(used_home, "SELECT count(*) FROM daily_forecasts") == 7 * value(
        used_home, "SELECT count(*) FROM latest_forecasts"
    )


@pytest.mark.usefixtures("no_pages", "no_validation")
def test_an_older_release_does_not_become_the_latest(used_home):
    before = snapshot(used_home, ["observations", "latest_forecasts", "daily_forecasts"])
    refresh(used_home, epidemic(days=130))
    assert snapshot(used_home, before) == before
    assert value(used_home, "SELECT count(DISTINCT origin) FROM forecasts WHERE kind = 'live'") == 3


@pytest.mark.parametrize("filler", [0, None])
@pytest.mark.usefixtures("no_pages", "no_validation")
def test_a_silent_series_is_neither_forecast_nor_scored(used_home, filler):
    table = epidemic(days=168).astype({"new_cases": "Int64"})
    table.loc[(table.region == "North") & (table.date > date(2021, 5, 20)), "new_cases"] = filler
    refresh(used_home, table)
    north = "region = 'North' AND target = 'cases'"
    assert rows(used_home, f"SELECT DISTINCT status, reason[:12] FROM fits WHERE {north} AND is_latest") == [
        ("skipped", "not reported")
    ]
    assert rows(used_home, f"FROM latest_forecasts WHERE {north}") == []
    assert value(used_home, f"SELECT max(target_date) FROM scores WHERE {north}") == date(2021, 5, 20)
    assert value(used_home, "SELECT max(target_date) FROM scores WHERE region = 'South'") == date(2021, 6, 17)


@pytest.mark.usefixtures("no_pages", "no_replay")
def test_a_blank_newest_date_moves_the_origin_back(home):
    table = epidemic(days=60).astype({"new_cases": "Int64", "new_deaths": "Int64"})
    table.loc[table.date == max(table.date), ["new_cases", "new_deaths"]] = None
    refresh(home, table)
    assert rows(home, "SELECT DISTINCT origin FROM latest_forecasts") == [(date(2021, 2, 28),)]


@pytest.mark.usefixtures("no_pages", "no_validation")
def test_a_crashing_model_is_recorded_and_stops_no_other(used_home, monkeypatch):
    def crash(panel):
        raise ZeroDivisionError("on purpose")

    monkeypatch.setattr(exponential, "MODEL", Model("exponential", crash))
    assert "on purpose" in refresh(used_home, epidemic(days=147))
    assert rows(used_home, "SELECT DISTINCT status FROM fits WHERE is_latest AND model = 'exponential'") == [
        ("failed",)
    ]
    assert rows(used_home, "SELECT DISTINCT model FROM latest_forecasts ORDER BY ALL") == [("baseline",), ("ensemble",)]


@pytest.mark.usefixtures("no_pages", "no_validation")
def test_a_selection_is_completed_later_without_duplicates(used_home):
    table = epidemic(days=147)
    jobs.refresh(
        used_home,
        ["towns"],
        [save(table, used_home.root / "in.csv")],
        day_after(table),
        None,
        False,
        ["north"],
        ["ensemble"],
    )
    newest = "SELECT region, model, count(*) FROM forecasts WHERE origin = '2021-05-27' GROUP BY ALL ORDER BY ALL"
    assert rows(used_home, newest) == [("North", "ensemble", 8)]
    first = rows(used_home, QUANTILES.format("origin = '2021-05-27'"))
    refresh(used_home, table)
    assert [count for _, _, count in rows(used_home, newest)] == [8] * 6
    assert (
        rows(used_home, QUANTILES.format("origin = '2021-05-27' AND region = 'North' AND model = 'ensemble'")) == first
    )


@pytest.mark.usefixtures("no_pages", "no_validation", "short_replay")
def test_results_do_not_depend_on_workers_batches_or_row_order(tmp_path, monkeypatch):
    table, homes = epidemic(["A", "B", "C"], days=70), [Home(tmp_path / "one"), Home(tmp_path / "many")]
    for home, workers, batch, shuffle in zip(homes, (1, 4), (400, 1), (0, 1), strict=True):
        home.root.mkdir()
        home.config.write_text(f"workers = {workers}")
        monkeypatch.setattr("tasks.forecasting.fit._REGIONS_PER_BATCH", batch)
        refresh(home, table.sample(frac=1, random_state=shuffle))
    assert snapshot(homes[0]) == snapshot(homes[1])
    assert value(homes[0], "SELECT count(*) FROM fits WHERE is_latest") == 6 * len(model_names())


GOOD = epidemic(days=147)
BAD_FILES = {
    "no date column": (GOOD.drop(columns="date").to_csv(index=False), "date"),
    "html": ("<!DOCTYPE html><html><body>Sign in</body></html>", "(?i)web page|html"),
    "empty": ("", "empty"),
    "cut short": (GOOD.to_csv(index=False)[:-20], "(?i)cut|truncated"),
    "conflicting rows": (pd.concat([GOOD, GOOD[-1:].assign(new_cases=1)]).to_csv(index=False), "South"),
    "future dates": (epidemic(days=160).to_csv(index=False), "after"),
    "lost history": (GOOD[GOOD.date > date(2021, 5, 1)].to_csv(index=False), "history_may_shorten"),
}


@pytest.mark.parametrize("fault", BAD_FILES)
@pytest.mark.usefixtures("no_pages")
def test_a_bad_file_stores_nothing_and_is_on_record_once(used_home, fault):
    text, cause = BAD_FILES[fault]
    file = used_home.root / "bad.csv"
    file.write_text(text)
    before = snapshot(used_home, ["observations", "releases", "forecasts", "scores"])
    refusals = []
    for _ in range(2):
        with pytest.raises(CasecastError, match=cause):
            jobs.refresh(used_home, ["towns"], [str(file)], day_after(GOOD))
        refusals.append(value(used_home, "SELECT count(*) FROM quality_issues WHERE refused AND severity = 'error'"))
    assert snapshot(used_home, before) == before
    assert refusals[0] == refusals[1] > 0
    assert value(used_home, "SELECT arg_max(status, run_id) FROM runs") == "failed"


@pytest.mark.usefixtures("no_pages")
def test_one_bad_release_refuses_a_whole_file_of_them(home):
    releases = [epidemic(days=30).assign(as_of="2021-02-01"), epidemic(days=50).assign(as_of="2021-02-08")]
    with pytest.raises(CasecastError, match="2021-02-08"):
        jobs.load(home, "towns", [save(pd.concat(releases), home.root / "in.csv")])
    assert rows(home, "FROM observations") == []


@pytest.mark.usefixtures("no_pages")
def test_a_release_from_the_future_is_refused(home):
    with pytest.raises(CasecastError, match="in the future"):
        load(home, epidemic(), date.today() + timedelta(days=400))


@pytest.mark.usefixtures("no_pages")
def test_a_negative_correction_is_stored_and_flagged(home):
    table = epidemic()
    table.loc[50, "new_cases"] = -40
    load(home, table)
    assert value(home, "SELECT min(new_count) FROM observations") == -40
    assert rows(home, "SELECT region, date FROM quality_issues WHERE value = -40") == [("North", table.date[50])]


@pytest.mark.usefixtures("no_pages", "no_validation")
def test_late_reports_are_not_corrected_twice(home):
    def release(week):
        table = epidemic(["Town"], 70 + 7 * week).drop(columns="new_deaths")
        return table.assign(new_cases=[100] * (len(table) - 3) + [10, 5, 2], as_of=day_after(table))

    jobs.load(home, "towns", [save(pd.concat(map(release, range(12))), home.root / "in.csv")])
    refresh(home, release(12), models=())
    medians = dict(rows(home, "SELECT model, median FROM latest_forecasts WHERE horizon = 1"))
    assert [medians["baseline"], medians["ensemble"]] == pytest.approx([700, 700], rel=0.05)


@pytest.mark.usefixtures("no_replay")
def test_quarterly_rows_are_skipped_and_not_shown_as_weeks(home):
    quarters = pd.DataFrame({"date": pd.date_range("2015-01-01", periods=30, freq="QE").date, "new_cases": 400})
    assert "1 skipped as reported too seldom" in refresh(home, quarters)
    assert rows(home, "FROM forecasts") == []
    assert rows(home, "SELECT measure, period FROM targets") == [("count", None)]
    assert rows(home, "SELECT DISTINCT status, '91 days apart' IN reason FROM fits") == [("skipped", True)]
    overview = (home.reports / "index.html").read_text(encoding="utf-8")
    assert "less often than weekly" in overview and "in the week to" not in overview
