from datetime import timedelta

import pandas as pd
import pytest

from flows import jobs
from tasks.config.read_options import ReadOptions
from tasks.ingest.shortened_history import with_old_history
from tasks.reading.own_data import read_own_data
from tasks.running.failures import RunFailedError
from tests.homes import epidemic, load, rows, value
from tests.tasks.sources.releases import counts, raw_files
from tests.tasks.sources.respiratory import erviss, saved, sunday

pytestmark = pytest.mark.usefixtures("no_pages")
IRELAND = "FROM observations WHERE region = 'IE' AND target = 'rsv_deaths'"


@pytest.fixture
def release_of(tmp_path):
    def release_of(dates, values, kind="new", region="North"):
        table = pd.DataFrame({"date": dates, "region": region, "cases": values})
        return next(read_own_data(raw_files([saved(tmp_path, "a.csv", table)]), ReadOptions(counts=kind), "town"))

    return release_of


def weeks(numbers):
    return [sunday(week) for week in numbers]


@pytest.mark.parametrize(
    ("kind", "earlier", "later"), [("new", [5, 6, 7], [8, 9]), ("total", [5, 11, 18], [19, 28])], ids=["new", "total"]
)
def test_both_counts_run_on_from_the_rows_that_are_kept(release_of, kind, earlier, later):
    release = with_old_history(release_of(weeks([3, 4]), later, kind), release_of(weeks([1, 2, 3]), earlier, kind))
    assert (counts(release, "North", "new_count"), counts(release, "North")) == ([5, 6, 8, 9], [5, 11, 19, 28])


def test_a_long_hole_is_filled_but_a_withdrawn_week_is_not(release_of):
    left = [1, *range(31, 35), *range(36, 41)]
    release = with_old_history(release_of(weeks(left), 2), release_of(weeks(range(1, 40)), 1))
    assert counts(release, "North", "new_count") == [2, *[1] * 29, *[2] * 9]


def test_days_that_a_week_now_covers_are_not_counted_twice(release_of):
    days = pd.date_range(end=sunday(4), periods=28).date
    release = with_old_history(release_of(weeks([3, 4, 5]), 7), release_of(days, 1))
    assert counts(release, "North")[-1] == 35


def test_a_series_that_had_stopped_is_kept_but_not_one_that_was_going_on(release_of):
    regions = ["North"] * 20 + ["South"] * 20 + ["West"] * 5
    before = release_of(weeks([*range(1, 21), *range(1, 21), *range(1, 6)]), 1, region=regions)
    release = with_old_history(release_of(weeks(range(1, 22)), 1), before)
    assert set(release.observations.region) == set(release.regions.region) == {"North", "West"}


def test_a_series_that_had_long_been_at_zero_is_kept(release_of):
    before = release_of(weeks([*range(1, 21)] * 2), [1] * 25 + [0] * 15, region=["North"] * 20 + ["West"] * 20)
    release = with_old_history(release_of(weeks(range(10, 22)), 1), before)
    assert counts(release, "West")[-1] == 5


@pytest.fixture
def ecdc(home, tmp_path):
    def ecdc(week, table):
        return jobs.load(home, "ecdc-erviss", [str(saved(tmp_path, "a.csv", table))], sunday(week) + timedelta(days=5))

    ecdc(30, erviss(30))
    return ecdc


def test_ecdcs_history_may_shorten_but_a_broken_file_is_refused(home, ecdc):
    for week in (31, 32):
        ecdc(week, erviss(week, first=week - 5))
    assert rows(home, f"SELECT count(*), max(total_count) = sum(new_count) {IRELAND}") == [(32, True)]
    assert "are kept as they were" in value(home, "SELECT notes[1] FROM releases ORDER BY as_of DESC")
    short = erviss(33, first=20)
    for broken in (short.iloc[: len(short) * 8 // 10], erviss(26, first=20), short.query("pathogen == 'RSV'")):
        with pytest.raises(RunFailedError, match="was refused"):
            ecdc(33, broken)
    assert value(home, f"SELECT max(date) {IRELAND}") == sunday(32)


def test_the_config_outranks_the_publisher(home, ecdc):
    home.config.write_text("[sources.ecdc-erviss]\nhistory_may_shorten = false\n", encoding="utf-8")
    with pytest.raises(RunFailedError, match=r"lost \d+% of the history"):
        ecdc(31, erviss(31, first=20))


def test_own_data_may_shorten_once_that_is_declared(home):
    load(home, epidemic(days=60))
    whole = epidemic(days=67)
    window = whole.groupby("region").tail(21)
    with pytest.raises(RunFailedError, match=r"lost \d+% of the history"):
        load(home, window)
    home.config.write_text("[sources.towns]\nhistory_may_shorten = true\n", encoding="utf-8")
    load(home, window)
    assert value(home, "SELECT sum(new_count) FROM observations WHERE target = 'cases'") == whole.new_cases.sum()
