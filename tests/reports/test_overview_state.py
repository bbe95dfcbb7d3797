"""The overview as something to hand over: its first screen, its address, its download and its print."""

import io
import re
from datetime import date, timedelta

import pandas as pd
import pytest
from pypdf import PdfReader

from expectations.findings import Finding
from reports.addresses import file_stem, source_folder
from reports.maps.layers import Geography, ShapesFile
from tasks.home import Home
from tests import homes
from tests.alerting import configure, rule
from tests.reports.reader import TODAY, build
from tests.reports.shapes import collection, feature, square

TOWNS = [f"Town {number:03}" for number in range(110)]
RAISED = TOWNS[5:]  # more than a hundred
OLD_TOWNS = ["Oldbury", "Oldham", "Oldmere"]  # of two, the overview would load Plotly
NATION, ARCHIVE = file_stem("nation"), file_stem("archive")


def weekly(last, **columns):
    return pd.DataFrame({"date": [last - timedelta(weeks=ago) for ago in range(8)], **columns})


def nation():
    """Town 005 has 150 cases a week, and each town 10 more than the last."""
    cases = {town: 100 + 10 * number for number, town in enumerate(TOWNS)}
    cases[""] = sum(cases.values())
    last = TODAY - timedelta(1)
    tables = [weekly(last, country="Utopia", state=name, new_cases=each) for name, each in cases.items()]
    return pd.concat(tables).assign(new_deaths=lambda table: table.new_cases // 10, population=50_000)


@pytest.fixture(scope="module")
def two_sources(tmp_path_factory):
    """A nation with two targets, and a source that stopped in 2013 with its alert raised."""
    home = Home(tmp_path_factory.mktemp("handed") / "home")
    old = [weekly(date(2013, 6, 1), region=name, new_cases=900, new_deaths=30) for name in OLD_TOWNS]
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("CASECAST_WEBHOOK", raising=False)
        patch.setattr("tasks.publish.publishing.build_report", lambda database, draft, **_: draft.mkdir())
        patch.setattr(
            "tasks.validation.acceptance.validate", lambda release, **_: [Finding("left_out", "passed", "Left out.")]
        )
        long_ago = rule("Long ago", "archive", above=100)
        configure(home, long_ago)
        homes.refresh(home, pd.concat(old), source="archive", replay_weeks=0)
        configure(home, long_ago, rule("Wards full", "nation", above=145, chance=0.5))
        homes.refresh(home, nation(), source="nation", replay_weeks=0)
    return home


@pytest.fixture(scope="module")
def report(two_sources):
    squares = collection(*(feature(square(at % 11, at // 11), name=town) for at, town in enumerate(TOWNS)))
    geography = Geography({"nation": ShapesFile("towns.geojson", squares)})
    return build(two_sources, two_sources.root / "report", geography=geography)


def names(reader):
    return reader.page.locator(".regions tbody th a:visible").all_inner_texts()


def view(reader):
    """What the controls say, and what is shown."""
    controls = reader.page.locator("main :is(select, [type=search], :checked[name]):visible")
    return controls.evaluate_all("all => all.map(each => each.value)"), reader.text(".caption"), names(reader)


def test_a_phone_opens_on_the_outlook_under_one_line_that_counts_only_current_alerts(reader):
    reader.page.set_viewport_size({"width": 360, "height": 640})
    reader.open("index.html")
    assert reader.text(".news") == "106 alerts are raised in the source nation."
    heading = reader.page.locator(".targets td:visible").nth(1)
    assert heading.evaluate("cell => cell.getBoundingClientRect().bottom") < 640
    assert heading.evaluate("cell => getComputedStyle(cell, '::before').content") == '"Where it is heading"'
    assert reader.text("#alerts h3") == (
        "▲ Wards full: raised in Utopia as a whole, and in 105 of 110 regions "
        "▲ Long ago: raised in 3 of 3 regions, when the counts stopped on 1 Jun 2013"
    )
    shown = reader.text()
    assert set(re.findall(r"(?:of|the|All) (1\d\d) regions", shown)) == {"110"}
    assert "Oldham" not in shown and "Average miss" not in shown
    assert not re.findall(r"casecast (?:status|refresh|report|signals)|config", shown)


def test_the_table_the_map_and_the_download_mark_the_alerts_of_the_view(reader, two_sources):
    reader.open("index.html", "#show=alerts&sort=name&sort-rows=200")
    assert names(reader) == ["Utopia", *RAISED]
    assert reader.rows(".regions")[1][:4] == ["Town 005 ! Alert", "", "150", "300"]
    pins = reader.page.locator(".canvas .pin").evaluate_all("pins => pins.map(pin => pin.place.name)")
    assert sorted(pins) == RAISED and "Alert raised" in reader.text(".classes")
    saved = {row["region"]: row for row in reader.download("Download the table")}
    raised = homes.rows(two_sources, "SELECT region FROM alerts WHERE is_latest AND raised AND source = 'nation'")
    assert {(code,) for code, row in saved.items() if row["alerts"] == "Wards full"} == set(raised)
    forecasts = homes.rows(
        two_sources,
        "SELECT region, target_date::VARCHAR, median, upper_95 FROM latest_forecasts "
        "WHERE source = 'nation' AND target = 'cases' AND model = 'baseline' AND horizon = 2",
    )
    assert len(forecasts) == len(saved) == 111
    for code, day, *figures in forecasts:
        row = saved[code]
        assert row["forecast_2_date"] == day and float(row["per_100k"]) == 2 * float(row["reported"])
        assert [float(row["forecast_2_median"]), float(row["forecast_2_upper_95"])] == pytest.approx(figures, abs=0.5)

    reader.choose(NATION, "deaths")
    assert len(names(reader)) == 111 and "Alert" not in reader.text(".summary")
    with reader.page.expect_download() as started:
        reader.page.get_by_role("button", name="Download the table").click()
    assert started.value.suggested_filename == "regions.nation.deaths.2021-05-20.csv"
    reader.page.locator(".filter:visible").select_option("trend:rising")
    assert reader.text(".paging") == "No region matches. Under “Show”, choose all regions."


def test_a_link_a_reload_and_back_give_the_same_overview(reader):
    reader.open("index.html")
    at_first = view(reader)
    reader.page.locator(".targets").get_by_role("link", name="Deaths").click()
    reader.page.go_back()
    assert view(reader) == at_first
    reader.page.go_forward()
    reader.choose(f"map-{NATION}", "trend")
    reader.page.locator("[type=search]:visible").fill("town 1")
    reader.page.get_by_role("button", name="Region", exact=True).click()
    reader.page.get_by_role("button", name="Show all").click()
    reader.page.get_by_role("link", name="106 alerts").click()
    chosen = view(reader)
    assert chosen[0] == [NATION, "deaths", "trend", "town 1", ""] and chosen[1].startswith("Trend of deaths")
    assert chosen[2] == [town for town in TOWNS if "1" in town] and len(chosen[2]) > 25
    address = reader.page.url

    reader.page.reload()
    reader.settle()
    assert view(reader) == chosen
    reader.follow("Analyses", "header")
    reader.page.go_back()
    reader.settle()
    assert view(reader) == chosen
    reader.open("guide.html")
    reader.page.goto(address)
    reader.settle()
    assert view(reader) == chosen
    assert 0 <= round(reader.page.locator("#alerts").bounding_box()["y"]) < 900


def test_the_source_and_target_of_an_old_link_are_carried_through_the_guide_and_the_analyses(reader):
    reader.open("index.html", f"#source={ARCHIVE}&{ARCHIVE}=deaths")
    assert (reader.text(".detail h2"), sorted(names(reader))) == ("Deaths", OLD_TOWNS)
    reader.follow("Guide", "header")
    reader.page.get_by_role("link", name="usual range").click()
    reader.page.reload()
    assert reader.page.evaluate("document.activeElement.id") == "usual"
    reader.follow("Analyses", "header")
    reader.page.reload()
    accuracy = reader.page.locator("[data-link=accuracy]").get_attribute("href")
    assert accuracy == f"../{source_folder('archive')}/accuracy.html#target=deaths"
    reader.page.go_back()
    reader.follow("Overview", "header")
    assert (reader.text(".detail h2"), sorted(names(reader))) == ("Deaths", OLD_TOWNS)
    reader.choose("source", NATION)
    assert (reader.text(".detail h2"), names(reader)[0]) == ("Deaths", "Utopia")


def test_a_printed_overview_has_every_alert_row_and_source_and_repeats_its_column_names(reader):
    reader.open("index.html")
    on_screen = reader.text()
    pages = [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(reader.page.pdf())).pages]
    outlooks, _, alerts = " ".join(pages).partition("Wards full")
    assert sorted(re.findall(r"(Town \d+) ?: Cases came to", alerts)) == RAISED
    assert sorted(re.findall(r"(Old\w+) ?: Cases came to", alerts)) == OLD_TOWNS
    tables = [part.partition("95% range")[0] for part in re.split(r"All \d+ regions", outlooks)[1:]]
    assert [sorted(re.findall(r"Town \d+|Old[a-z]+", table)) for table in tables] == [
        *(TOWNS, TOWNS, OLD_TOWNS, OLD_TOWNS)
    ]
    assert re.findall(r"(\w+) per 100,000 people", outlooks) == ["Cases", "Deaths"]
    with_rows = [page for page in pages if len(re.findall(r"Town \d+ [^:]", page)) > 6]
    assert len(with_rows) >= 4
    assert all(re.search(r"Region 12 weeks Week to 20 May", page) for page in with_rows)
    assert reader.text() == on_screen
