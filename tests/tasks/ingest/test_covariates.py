"""Covariates through whole jobs, from the file to the views and the history."""

from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from flows import jobs
from tasks.home import Home
from tasks.lookup.stored import open_published
from tasks.running.failures import RunFailedError
from tasks.series.history import load_history
from tests.homes import DATA_VIEWS, FIRST_DAY, day_after, epidemic, load, refresh, rows, snapshot, value
from tests.plugins import add_plugins
from tests.tasks.sources.respiratory import flusight_archive, saturday, saved, time_series, wednesday
from warehouse.releases import stored_releases

RAIN = {"columns": {"covariate": "rain"}}
COUNTS = epidemic(days=70)
DAY = day_after(COUNTS)

WEATHER = """
from dataclasses import replace

import pandas as pd

from tasks.reference import Place
from tasks.release import Target
from tasks.sources.parts.assembly import release_of
from tasks.sources.parts.publisher import Publisher


def read(files, options):
    days = pd.date_range("2021-01-01", periods=9)
    series = [("town", "cases", days[:5], 3), ("town", "frost", days, -2), ("lake", "frost", days, -4)]
    parts = [pd.DataFrame(dict(zip(["region", "target", "date", "new_count"], each))) for each in series]
    release = release_of(parts, {name: Place(name, name, "other") for name in ("town", "lake")}, [])
    return replace(release, targets={"frost": Target("covariate")})


PUBLISHER = Publisher(credit="Generated", urls=(), read=read, recognises=lambda table: False)
"""


def with_rain(counts, shift=0.0):
    """It starts before the counts, runs on past them, and is also measured where nothing is counted."""
    days = pd.date_range(FIRST_DAY - timedelta(days=30), day_after(counts) + timedelta(days=20)).date
    rain = pd.MultiIndex.from_product([days, ["North", "Lake"]], names=["date", "region"]).to_frame(index=False)
    return counts.merge(rain.assign(rain=np.sin(rain.index).round(2) + shift), how="outer")


def histories(home, source="towns"):
    with open_published(home) as database:
        return [load_history(database, release, None) for release in stored_releases(database, source)]


@pytest.mark.usefixtures("no_replay")
def test_the_old_views_and_pages_are_what_they_are_without_covariates(home, tmp_path):
    plain, views = Home(tmp_path / "plain"), [*(each for each in DATA_VIEWS if each != "releases"), "targets", "alerts"]
    config = 'models = ["baseline", "ensemble"]\n[[alerts]]\nname = "any"\nsource = "towns"\ntarget = "*"\nabove = 1\n'
    for each in (home, plain):
        each.root.mkdir()
        each.config.write_text(config)
    for counts in (epidemic(days=63), COUNTS):
        refresh(plain, counts)
        refresh(home, with_rain(counts), day_after(counts), options=RAIN)
    assert snapshot(home, views) == snapshot(plain, views)
    for query in (f"FROM observations_as_of('{DAY}') ORDER BY ALL", "SELECT * EXCLUDE (notes, files) FROM releases"):
        assert rows(home, query) == rows(plain, query)
    pages = [sorted(path.name for path in each.root.glob("reports/**/*.html")) for each in (home, plain)]
    assert pages[0] == pages[1] != []
    assert rows(home, "SELECT DISTINCT region, covariate, period FROM covariates") == [("North", "rain", "day")]


@pytest.mark.usefixtures("no_pages")
class TestReleases:
    def test_a_changed_covariate_makes_a_release_and_can_be_withdrawn(self, home):
        load(home, with_rain(COUNTS), DAY, options=RAIN)
        load(home, with_rain(COUNTS, shift=10), DAY + timedelta(days=1))
        first, second = histories(home)
        assert (set(first.targets), first.regions) == ({"cases", "deaths"}, ("North", "South"))
        rain = first.covariates["rain"]
        assert (rain.days[0], rain.days[-1]) == (first.days[0] - 30, first.days[-1] + 21)
        assert np.isnan(rain.values[1]).all()
        assert second.covariates["rain"].values[0] == pytest.approx(rain.values[0] + 10)
        assert not second.revisions
        assert value(home, f"SELECT max(value) FROM covariates_as_of('{DAY}')") == 1
        assert value(home, "SELECT max(value) FROM covariates") == 11
        jobs.withdraw(home, "towns", DAY + timedelta(days=1))
        assert value(home, "SELECT max(value) FROM covariates") == 1

    def test_a_covariate_that_is_given_up_does_not_become_a_target(self, home):
        load(home, with_rain(COUNTS), DAY, options=RAIN)
        load(home, COUNTS, DAY + timedelta(days=1), options={"columns": {"ignore": "rain"}})
        assert not rows(home, "FROM covariates")
        assert not rows(home, f"FROM observations_as_of('{DAY}') WHERE target = 'rain'")
        assert [list(each.covariates) for each in histories(home)] == [["rain"], []]

    @pytest.mark.parametrize("roles", [("new_deaths", "covariate"), ("covariate", "new_deaths")])
    def test_a_name_keeps_its_role(self, home, roles):
        load(home, COUNTS, options={"columns": {roles[0]: "new_deaths"}})
        with pytest.raises(RunFailedError, match="deaths has been a"):
            load(home, epidemic(days=77), options={"columns": {roles[1]: "new_deaths"}}, force=True)
        assert value(home, "SELECT count(*) FROM releases") == 1

    def test_a_history_that_shortens_keeps_old_values(self, home):
        home.root.mkdir()
        home.config.write_text("[sources.towns]\nhistory_may_shorten = true\n")
        load(home, with_rain(COUNTS), DAY, options=RAIN)
        later = with_rain(epidemic(days=77))
        load(home, later[later.date > FIRST_DAY + timedelta(days=20)], DAY + timedelta(days=7))
        assert value(home, "SELECT min(date) FROM covariates") == FIRST_DAY - timedelta(days=30)
        assert value(home, "SELECT min(date) FROM observations") == FIRST_DAY

    def test_a_covariate_is_no_part_of_a_sum(self, home):
        home.root.mkdir()
        home.config.write_text('[sources.towns]\nsums = { both = ["cases", "rain"] }\n')
        with pytest.raises(RunFailedError, match="rain is a covariate"):
            load(home, with_rain(COUNTS), DAY, options=RAIN)

    def test_a_plug_in_gives_covariates_through_its_targets(self, home):
        add_plugins(home, {"weather.py": WEATHER})
        load(home, COUNTS, source="weather")
        [history] = histories(home, "weather")
        assert (history.regions, list(history.targets), len(history.days)) == (("town",), ["cases"], 5)
        assert history.covariates["frost"].values.tolist() == [[-2] * 9]

    def test_late_emergency_visits_are_no_target_that_is_behind(self, home, tmp_path):
        table = time_series([2, 3, 4])
        is_late = table.target.str.contains("visits") & (table.target_end_date == saturday(4))
        jobs.load(home, "cdc-nhsn", [str(saved(tmp_path, "a.parquet", table[~is_late]))], None)
        ends = [each.covariates["covid_ed_visits"].days[-1] for each in histories(home, "cdc-nhsn")]
        assert ends == [saturday(2), saturday(3), saturday(3)]
        assert not rows(home, "FROM quality_issues WHERE target = 'covid_ed_visits'")

    def test_late_visits_are_dated_as_the_admissions_beside_them_are(self, home, tmp_path):
        table = flusight_archive([2, 3], dated_rightly_from=9)
        is_late = table.target.str.contains("visits") & (table.target_end_date == table.as_of)
        jobs.load(home, "cdc-nhsn", [str(saved(tmp_path, "time-series.csv", table[~is_late]))], None)
        assert rows(home, "SELECT as_of FROM releases ORDER BY 1") == [(wednesday(2),), (wednesday(3),)]

    def test_unreadable_visits_do_not_hold_up_the_admissions(self, home, tmp_path):
        table = time_series([2]).astype({"observation": "str"})
        table.loc[table.target.str.contains("visits"), "observation"] = "soon"
        jobs.load(home, "cdc-nhsn", [str(saved(tmp_path, "a.csv", table))], None)
        assert rows(home, "SELECT target FROM targets") == [("covid_admissions",)]
        assert "covid_ed_visits was left out" in str(value(home, "SELECT notes FROM releases"))
