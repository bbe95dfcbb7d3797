"""Covariates and their gains on the pages. Both are set here, so that the pages alone are tested."""

import json
import re
import shutil
from datetime import timedelta

import pytest

from reports.addresses import file_stem, region_page, source_folder
from tasks.home import Home
from tests import homes
from tests.alerting import configure, week, weeks
from tests.gains import helped, no_gain, set_gains, too_short
from tests.reports.reader import TOWNS, build, town, words
from warehouse.connection import connect

WEEKS = 120
LAST = WEEKS - 1
ASHBY, BRAY, COLE = "Ashby, Shire", "Bray, Shire", "Cole, Moor"
AWKWARD = '=</script><img src=x>, "%{y}"'
HELPED = "Wastewater helped: 34% less error over the last 96 weeks. It runs 3 weeks ahead of the cases."


def set_covariate(database, name, region, period, values, source="towns"):
    series_id = database.next_id("record.series", "series_id")
    database.insert_row("record.series", series_id=series_id, source=source, region=region, target=name)
    release_id = database.value("SELECT max(release_id) FROM releases WHERE source = $source", source=source)
    listed = {"release_id": release_id, "target": name}
    database.run("DELETE FROM record.targets WHERE release_id = $release_id AND target = $target", **listed)
    database.insert_row("record.targets", measure="covariate", period=period, **listed)
    database.run(
        "INSERT INTO record.latest SELECT $id, unnest($days), unnest($values::DOUBLE[]), NULL",
        id=series_id,
        days=list(values),
        values=list(values.values()),
    )


@pytest.fixture(scope="module")
def covariate_home(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("covariates") / "home")
    configure(home, models=("baseline", "ensemble"))
    counts = weeks(Ashby=[30_000] * WEEKS, Bray=[50] * WEEKS, Cole=[80] * WEEKS)
    counts = counts.assign(new_deaths=40, parent=counts.region.map({"Ashby": "Shire", "Bray": "Shire", "Cole": "Moor"}))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("tasks.publish.publishing.build_report", lambda database, draft, **_: draft.mkdir())
        cases = [too_short(AWKWARD), no_gain("rainfall"), helped("wastewater")]
        set_gains(patch, cases=cases, deaths=[no_gain("wastewater"), helped("cases", 0.1, 2, is_target=True)])
        homes.refresh(home, counts, options={"counts": "new", "columns": {"parent": ("parent",)}}, replay_weeks=1)
        homes.load(home, homes.seasons(("North",)), week(160), "months")
    sampled = {week(at): at for at in range(WEEKS + 6) if at not in (LAST - 5, LAST - 7)} | {week(LAST - 9): None}
    daily = {week(LAST) - timedelta(days=ago): -ago for ago in range(7 * 600)}
    with connect(home.store) as database:
        set_covariate(database, "wastewater", ASHBY, "week", sampled)
        set_covariate(database, "wastewater", "Shire", "week", {week(LAST): 0.000123456})
        set_covariate(database, "rainfall", "Shire", "day", daily)
        set_covariate(database, AWKWARD, ASHBY, "week", {week(0): 1, week(1): 2})
        set_covariate(database, "heat", "North", "day", {day: day.month for day in daily}, "months")
    return home


@pytest.fixture(scope="module")
def report(covariate_home, tmp_path_factory):
    return build(covariate_home, tmp_path_factory.mktemp("report") / "report")


def drawn(page):
    data = json.loads(re.search('id="data">(.*?)</script>', page.read_text(encoding="utf-8"))[1])
    return {each["name"]: each for each in data["covariates"]["drawn"]}


def test_each_accuracy_page_says_what_its_target_gained(report):
    said = f"Did other data help? {HELPED} Rainfall did not help. Too early to tell for {AWKWARD}. Each"
    assert said in words(report / TOWNS / "accuracy.html")
    said = "They run 2 weeks ahead of the deaths. Wastewater did not help. Each"
    assert said in words(report / TOWNS / f"accuracy-{file_stem('deaths')}.html")
    assert "other data" not in words(report / source_folder("months") / "accuracy.html")


def test_a_region_takes_from_its_parent_only_what_it_lacks(report):
    places = {name: each["place"] for name, each in drawn(report / town(ASHBY)).items()}
    assert places == {AWKWARD: None, "rainfall": "Shire", "wastewater": None}
    assert drawn(report / town(BRAY))["wastewater"]["values"] == [0.00012346]
    assert "covariate" not in (report / town(COLE)).read_text(encoding="utf-8")


def test_days_become_the_periods_of_the_counts_and_start_with_them(report):
    assert drawn(report / town(BRAY))["rainfall"]["values"] == [-3 - 7 * ago for ago in reversed(range(WEEKS))]
    heat = drawn(report / source_folder("months") / region_page("North"))["heat"]
    assert (heat["period"], heat["values"][:4]) == ("month", [12, 1, 2, 3])


def test_a_loaded_covariate_is_drawn_with_its_gaps_and_future_values(home):
    table = weeks(Ashby=[30, 50, 20, 40, 30, 60, None, None]).assign(rain=[1.5, 0, None, 4, 5, 6, 7, 8])
    homes.load(home, table, week(6), options={"counts": "new", "columns": {"covariate": ("rain",)}})
    rain = drawn(home.reports / town("Ashby"))["rain"]
    assert (rain["values"], rain["verdicts"]) == ([1.5, 0, None, 4, 5, 6, 7, 8], [None])


def test_a_page_holds_only_so_many_values(covariate_home, tmp_path, monkeypatch):
    monkeypatch.setattr("reports.pages.covariates.MOST_VALUES", 180)
    wastewater = drawn(build(covariate_home, tmp_path / "report") / town(ASHBY))["wastewater"]
    assert (wastewater["cut"], len(wastewater["values"]), wastewater["values"][-1]) == (True, 60 + 6, LAST + 6)


def test_the_control_draws_a_covariate_under_the_counts(reader):
    def time_axes():
        script = "charts => charts.map(({layout}) => layout.xaxis.range)"
        boxes = [area.bounding_box() for area in reader.page.locator("#coming .nsewdrag").all()]
        ranges = reader.page.locator("#coming .chart").evaluate_all(script)
        return [(box["x"], box["width"], days) for box, days in zip(boxes, ranges, strict=True)]

    reader.open(town(ASHBY))
    assert reader.text(".verdict") == HELPED
    traces = reader.traces("#covariate")
    measured = [traces["Wastewater"][str(week(at))] for at in range(LAST - 9, WEEKS)]
    assert measured == [None, 111, None, 113, None, 115, 116, 117, 118, 119]
    assert traces["After the last count"] == {str(week(at)): at for at in range(LAST, WEEKS + 6)}
    above, beneath = time_axes()
    assert above == beneath and above[2][1] >= str(week(LAST + 6))
    reader.choose("target", "deaths")
    assert reader.text(".verdict") == "Wastewater did not help."

    reader.page.set_viewport_size({"width": 360, "height": 740})
    reader.choose("covariate", file_stem("rainfall"))
    assert reader.text(".verdict") == "Rainfall has not been tested for deaths."
    assert "Rainfall in Shire, weekly mean" in reader.text("#covariate .chart")
    assert "no values for Ashby itself, so these are for Shire" in reader.text("#covariate .note")

    reader.choose("covariate", file_stem(AWKWARD))
    assert "they run from 2 Jan 2021 to 9 Jan 2021" in reader.text("#covariate .note")
    reader.choose("span", "all")
    assert AWKWARD in reader.text("#covariate .chart")
    assert reader.page.evaluate("document.documentElement.scrollWidth") == 360
    saved = [(row["covariate"], row["date"], row["value"]) for row in reader.download("covariate")]
    assert saved == [(f"'{AWKWARD}", "2021-01-02", "1"), (f"'{AWKWARD}", "2021-01-09", "2")]

    reader.choose("covariate", "none")
    assert reader.text("#covariate :is(.verdict, .drawn)") == ""


def test_pages_are_not_carried_over_a_changed_covariate_or_gain(covariate_home, report, home, tmp_path):
    shutil.copytree(covariate_home.root, home.root, symlinks=True)
    with connect(home.store) as database:
        database.run("UPDATE record.covariate_gains SET gain = 0.5 WHERE covariate = 'wastewater'")
    second = build(home, tmp_path / "second", report)
    assert "Wastewater helped: 50% less" in words(second / TOWNS / "accuracy.html")
    with connect(home.store) as database:
        set_covariate(database, "wastewater", COLE, "week", {week(LAST): 4321})
    assert drawn(build(home, tmp_path / "third", second) / town(COLE))["wastewater"]["values"] == [4321]
