"""The endemic channel and raised signals on a region's page. Both are set here, so that the pages alone are tested."""

import shutil

import pytest

from reports.addresses import region_page, source_folder
from tasks.home import Home
from tests import homes
from tests.alerting import configure, rule, week, weeks
from tests.reports.reader import build, town, words
from warehouse.connection import connect

WEEKS = 170
NEWEST = week(WEEKS - 1)


def set_channel(database, source, region, period, first, medians, spread=2):
    series_id = database.value(
        "SELECT series_id FROM record.series WHERE source = $source AND region = $region", source=source, region=region
    )
    database.run("DELETE FROM record.usual WHERE series_id = $series_id", series_id=series_id)
    lowers, uppers = ([median and median * factor for median in medians] for factor in (0.5, spread))
    lists = {"lowers": lowers, "medians": medians, "uppers": uppers}
    database.insert_row("record.usual", series_id=series_id, period=period, first_period=first, **lists)


def set_signal(database, region, observed, expected, regions=None, **columns):
    row = {"source": "towns", "target": "cases", "period": "week", "date": NEWEST, "periods": 2, "p_value": 1e-6}
    row |= {"raised": True, "is_latest": True, "leads": bool(regions), "regions": regions, **columns}
    database.insert_row("record.signals", region=region, observed=observed, expected=expected, **row)


@pytest.fixture(scope="module")
def usual_home(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("usual") / "home")
    configure(home, rule("Unusual", above="usual"))
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("CASECAST_WEBHOOK", raising=False)
        patch.setattr("tasks.publish.publishing.build_report", lambda database, draft, **_: draft.mkdir())
        homes.refresh(
            home, weeks(Ashby=[300] * WEEKS, Bray=[50] * WEEKS, Cole=[2] * WEEKS, Dale=[80] * WEEKS), replay_weeks=1
        )
        homes.load(home, homes.seasons(("North",)), NEWEST, "months")
    with connect(home.store) as database:
        set_channel(database, "towns", "Ashby", "week", week(0), [100.0 + at for at in range(WEEKS + 52)])
        set_channel(database, "towns", "Bray", "week", week(0), [50.0] * (WEEKS + 52), spread=400)
        set_channel(database, "months", "North", "month", "2023-08-31", [100.0, None, 300.0, 400.0, 500.0, 600.0])
        checked = "SELECT threshold FROM alerts WHERE region = 'Dale' AND origin = $day ORDER BY horizon"
        tops = [row["threshold"] for row in database.rows(checked, day=NEWEST)]
        set_channel(database, "towns", "Dale", "week", NEWEST, tops, spread=1)
        database.run("DELETE FROM record.signals")
        set_signal(database, None, 704, 411.0, ["Ashby", "Cole"])
        set_signal(database, "Cole", 4, 0.31)
        set_signal(database, "Bray", 100, 20.0, is_latest=False)
    return home


@pytest.fixture(scope="module")
def report(usual_home, tmp_path_factory):
    return build(usual_home, tmp_path_factory.mktemp("report") / "report")


def test_the_channel_runs_through_the_forecast(reader, usual_home):
    reader.open(town("Ashby"), "#span=year")
    query = "SELECT date::VARCHAR, lower, median, upper FROM usual WHERE region = 'Ashby' ORDER BY date"
    with connect(usual_home.store) as database:
        stored = [tuple(row.values()) for row in database.rows(query)]
    drawn = reader.traces("#coming")
    assert drawn["Usual"].items() <= {day: median for day, _, median, _ in stored}.items()
    assert min(drawn["Usual"]) <= min(drawn["Reported"]) and max(drawn["Usual"]) >= max(drawn["baseline"])
    assert reader.rows("#weeks")[0][4] == "135–540"
    saved = [
        (row["date"], *(float(row[end]) for end in ("lower", "median", "upper"))) for row in reader.download("usual")
    ]
    assert saved == stored[WEEKS - 54 : WEEKS + 5]


def test_a_usual_rule_has_a_line_only_where_it_differs_from_the_channel(reader):
    reader.open(town("Dale"))
    assert set(reader.traces("#coming")) == {"Usual", "Reported", "baseline"}
    assert "whose top is the threshold of Unusual" in reader.text("#coming .legend")
    reader.open(town("Ashby"))
    assert "Unusual: above the usual" in reader.traces("#coming") and "whose top" not in reader.text("#coming .legend")


def test_a_wide_channel_does_not_flatten_the_counts(reader):
    reader.open(town("Bray"))
    assert 50 < reader.page.locator("#coming .chart").evaluate("chart => chart.layout.yaxis.range[1]") < 100
    assert "goes higher" in reader.text("#coming .chart")


def test_months_keep_their_dates_across_a_gap(reader):
    reader.open(f"{source_folder('months')}/{region_page('North')}")
    drawn = {day: median for day, median in reader.traces("#coming")["Usual"].items() if median}
    assert drawn == {"2023-08-31": 100, "2023-10-31": 300, "2023-11-30": 400, "2023-12-31": 500}


def test_a_region_says_which_current_signals_it_has_a_part_in(report):
    wider = "in all regions together, cases came to 704 in the 2 weeks to 30 Mar 2024, against 411 expected."
    assert f"Part of a signal. Some of its excess lies here: {wider}" in words(report / town("Ashby"))
    own = "Signal. Cases came to 4 in the 2 weeks to 30 Mar 2024, against 0.3 expected."
    assert f"{own} It is part of a wider one: {wider}" in words(report / town("Cole"))
    assert "ignal" not in words(report / town("Bray"))


def test_pages_are_not_carried_over_a_changed_signal_or_channel(usual_home, report, home, tmp_path):
    shutil.copytree(usual_home.root, home.root, symlinks=True)
    with connect(home.store) as database:
        set_signal(database, "Bray", 100, 20.0)
    second = build(home, tmp_path / "second", report)
    assert "Signal. Cases came to 100 in" in words(second / town("Bray"))
    with connect(home.store) as database:
        set_channel(database, "towns", "Bray", "week", NEWEST, [4321.0])
    assert "4321" in (build(home, tmp_path / "third", second) / town("Bray")).read_text(encoding="utf-8")
