"""Sources whose files come, fail and pause each on its own."""

from datetime import timedelta

import pytest

from flows import jobs
from tasks.errors import CasecastError
from tasks.ingest import feeds
from tasks.running.failures import RunFailedError
from tests.homes import rows, value
from tests.loopback import LoopbackServer, Reply
from tests.tasks.sources.respiratory import (
    as_bytes,
    flusight,
    rki,
    saturday,
    saved,
    sunday,
    time_series,
    wednesday,
)

pytestmark = pytest.mark.usefixtures("no_pages")
FLU, COVID = "influenza_admissions", "covid_admissions"


@pytest.fixture
def run(home, tmp_path):
    def run(job, as_of, source="cdc-nhsn", force=False, **tables):
        files = [str(saved(tmp_path, name.replace("_", "."), table)) for name, table in tables.items()]
        if job == "load":
            return jobs.load(home, source, files, as_of, force=force)
        return jobs.refresh(home, [source], files, as_of, models=["baseline"], replay_weeks=2)

    return run


def ends(home, day=None):
    table = f"observations_as_of('{day}')" if day else "observations"
    return dict(rows(home, f"SELECT target, max(date) FROM {table} GROUP BY 1"))


def origins(home, where="is_latest"):
    query = f"SELECT target, list(DISTINCT origin ORDER BY origin) FROM fits WHERE status = 'ok' AND {where} GROUP BY 1"
    return dict(rows(home, query))


@pytest.mark.usefixtures("no_validation")
@pytest.mark.parametrize(
    "order", ["acb", *(pytest.param(each, marks=pytest.mark.long) for each in ("abc", "bac", "bca", "cab", "cba"))]
)
def test_each_day_has_the_newest_version_of_every_file_whatever_the_order(home, run, order):
    loads = {
        "a": (wednesday(3) + timedelta(days=1), {"flu_csv": flusight(3)}),
        "b": (wednesday(5), {"flu_csv": flusight(5)}),
        "c": (None, {"covid_parquet": time_series([2, 3, 4, 5, 6])}),
    }
    for as_of, tables in map(loads.get, order):
        run("load", as_of, **tables)
    assert [ends(home, wednesday(week) + timedelta(days=1)) for week in (2, 3, 4, 5, 6)] == [
        {COVID: saturday(2)},
        {COVID: saturday(3), FLU: saturday(3)},
        {COVID: saturday(4), FLU: saturday(3)},
        {COVID: saturday(5), FLU: saturday(5)},
        {COVID: saturday(6), FLU: saturday(5)},
    ]
    assert ends(home) == {COVID: saturday(6), FLU: saturday(5)}
    assert ends(home, wednesday(3)) == {COVID: saturday(3)}


@pytest.mark.usefixtures("no_validation")
def test_a_file_that_was_seen_again_unchanged_outlasts_one_dated_in_between(home, run):
    for days, table in ((0, flusight(3)), (4, flusight(3)), (2, flusight(4))):
        run("load", wednesday(4) + timedelta(days=days), flu_csv=table)
    assert [ends(home, wednesday(4) + timedelta(days=days))[FLU] for days in (0, 2, 4)] == [*map(saturday, (3, 4, 3))]
    assert ends(home) == {FLU: saturday(3)}


@pytest.mark.usefixtures("no_validation")
def test_stored_releases_of_a_file_are_not_read_again(home, run, monkeypatch):
    assert "2 releases" in run("load", wednesday(3), covid_parquet=time_series([2, 3, 4]))
    assert "stored the release" in run("load", None, covid_parquet=time_series([2, 3, 4]))
    read, version = [], feeds.Version
    monkeypatch.setattr(feeds, "Version", lambda *parts, **named: read.append(parts[1]) or version(*parts, **named))
    assert "unchanged" in run("load", None, covid_parquet=time_series([2, 3, 4]))
    assert "2 releases" in run("load", None, covid_parquet=time_series([2, 3, 4, 5, 6]))
    assert read == [wednesday(5), wednesday(6)]
    assert value(home, "SELECT count(*) FROM releases") == 5


@pytest.mark.usefixtures("no_validation")
def test_a_late_target_is_forecast_from_its_own_end_and_a_paused_one_not_at_all(home, run):
    run("refresh", wednesday(10), flu_csv=flusight(10), covid_parquet=time_series([8, 9, 10]))
    assert origins(home, "kind = 'backtest'") == {each: [saturday(8), saturday(9)] for each in (FLU, COVID)}
    run("refresh", wednesday(11), covid_parquet=time_series([10, 11]))
    assert origins(home) == {FLU: [saturday(10)], COVID: [saturday(11)]}
    run("refresh", wednesday(15), flu_csv=flusight(10), covid_parquet=time_series([14, 15]))
    assert origins(home) == {COVID: [saturday(15)]}
    assert rows(home, f"SELECT DISTINCT reason FROM fits WHERE is_latest AND target = '{FLU}'") == [
        (f"not reported since {saturday(10)}",)
    ]
    assert value(home, f"SELECT count(*) FROM trends WHERE target = '{FLU}' AND date > '{saturday(10)}'") == 0
    assert ends(home) == {FLU: saturday(10), COVID: saturday(15)}
    behind = "SELECT target, date, value FROM quality_issues WHERE check_name = 'target_behind' ORDER BY as_of"
    assert rows(home, behind) == [(FLU, saturday(10), 7), (FLU, saturday(10), 35)]


@pytest.mark.usefixtures("no_validation")
@pytest.mark.long
def test_a_file_that_comes_for_the_first_time_is_replayed(home, run):
    run("refresh", wednesday(10), covid_parquet=time_series([9, 10]))
    run("refresh", wednesday(10), flu_csv=flusight(10))
    assert origins(home, "kind = 'backtest'")[FLU] == [saturday(8), saturday(9)]


@pytest.mark.usefixtures("no_validation")
@pytest.mark.long
def test_another_files_releases_do_not_make_a_late_one_look_complete(home, run):
    for week in (7, 8):
        run("load", wednesday(week), flu_csv=flusight(week))
    share = f"SELECT first_share, releases FROM reporting_delays WHERE region = 'US' AND target = '{FLU}'"
    learned = rows(home, share)
    run("load", None, covid_parquet=time_series([9, 10]))
    assert rows(home, share) == learned == [(pytest.approx(0.8, abs=0.05), 1)]


@pytest.mark.usefixtures("no_validation")
def test_a_file_that_fails_is_told_of_and_stops_no_other(home):
    home.root.mkdir()
    with LoopbackServer() as server:
        urls = [server.serve("/flu.csv", as_bytes(flusight(9), ".csv"))]
        urls.append(server.serve("/covid/time-series.parquet", as_bytes(time_series([9]), ".parquet")))
        home.config.write_text(f"models = ['baseline']\n[sources.cdc-nhsn]\nurl = {urls}\n", encoding="utf-8")
        jobs.refresh(home, as_of=wednesday(9), replay_weeks=0)

        server.script("/flu.csv", Reply(404))
        server.serve("/covid/time-series.parquet", as_bytes(time_series([9, 10]), ".parquet"))
        for _ in range(2):  # also when nothing else is new
            with pytest.raises(RunFailedError, match=r"flu\.csv answered 404"):
                jobs.refresh(home, as_of=wednesday(10))
        assert origins(home) == {FLU: [saturday(9)], COVID: [saturday(10)]}
        assert value(home, "SELECT count(*) FROM quality_issues WHERE check_name = 'file_not_obtained'") == 1
        assert value(home, "SELECT last_run_status FROM sources") == "failed"

        server.serve("/flu.csv", as_bytes(flusight(11), ".csv"))
        server.serve("/covid/time-series.parquet", as_bytes(time_series([9, 10, 11]), ".parquet")[:-20])
        for _ in range(2):
            with pytest.raises(RunFailedError, match=r"covid/time-series\.parquet: .*damaged"):
                jobs.refresh(home, as_of=wednesday(11))
    assert origins(home) == {FLU: [saturday(11)], COVID: [saturday(10)]}
    assert "Disease Control" in value(home, "SELECT credit FROM sources")


def test_a_file_is_judged_against_its_own_last_version(home, run):
    day = sunday(12) + timedelta(days=4)
    run("load", day, "rki-respiratory", influenza_tsv=rki(12), rsv_tsv=rki(12))
    day += timedelta(days=7)
    with pytest.raises(RunFailedError, match=r"rsv\.tsv: .* lost"):
        run("load", day, "rki-respiratory", influenza_tsv=rki(13), rsv_tsv=rki(6))
    assert ends(home) == {"influenza_cases": sunday(13), "rsv_cases": sunday(12)}
    with pytest.raises(RunFailedError, match="seems cut short"):
        run("load", day, "rki-respiratory", rsv_tsv=rki(13).iloc[:-3])
    assert ends(home)["rsv_cases"] == sunday(12)


@pytest.mark.long
def test_a_correction_that_ends_a_week_earlier_is_stored_flagged_and_not_learned(home, run):
    thursday = sunday(12) + timedelta(days=4)
    wrong = rki(12)
    wrong["Fallzahl"] //= 3 + wrong.index // 9 * 4  # ever further off
    run("load", thursday, "rki-respiratory", rsv_tsv=wrong)
    run("load", thursday + timedelta(days=4), "rki-respiratory", rsv_tsv=rki(11))
    assert ends(home) == {"rsv_cases": sunday(11)}
    assert value(home, "SELECT count(*) FROM quality_issues WHERE check_name = 'large_revision'") == 3
    run("refresh", thursday + timedelta(days=7), "rki-respiratory", rsv_tsv=rki(13))
    assert value(home, "SELECT max(median / reported) FROM nowcasts") == 1


def test_flags_for_own_data_are_refused_once_the_source_is_the_publishers(home, run, tmp_path, no_validation):
    run("load", wednesday(3), flu_csv=flusight(3))
    with pytest.raises(CasecastError, match="built-in source, so --where"):
        jobs.load(home, "cdc-nhsn", [str(tmp_path / "flu.csv")], options={"where": {"location": "US"}})
