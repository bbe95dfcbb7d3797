"""The epidemic curve of generated line lists and small counts, and the words for a source without a place."""

import re
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from reports.addresses import region_page, source_folder
from tasks.home import Home
from tests import homes
from tests.alerting import configure, rule, weeks
from tests.reports.reader import TODAY, build, words

WARDS = ("<b>East</b> %{y}", "=West", "A / E")
LINE_LIST = {"rows": "cases", "columns": {"date": "onset"}}


def cases(days, daily):
    rng = np.random.default_rng(0)
    onset = pd.date_range(end=TODAY, periods=days).repeat(rng.poisson(daily, days) + 1)
    notified = onset + pd.to_timedelta(rng.integers(0, 6, len(onset)), unit="D")
    table = pd.DataFrame({"onset": onset, "notified": notified})
    table = table.assign(ward=rng.choice(WARDS, len(table)), sex=rng.choice(["f", "m", ""], len(table)))
    return table[table.notified <= pd.Timestamp(TODAY)]


@pytest.fixture(scope="module")
def outbreaks(tmp_path_factory):
    """A young outbreak with report days; three that are only loaded; and weekly counts, small and large."""
    home = Home(tmp_path_factory.mktemp("outbreaks"))
    configure(home, rule("Many", "ebola", region="ebola", above=20))
    late = {"rows": "cases", "columns": {"date": "onset", "reported": "notified"}, "by": ["ward", "sex"]}
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("CASECAST_WEBHOOK", raising=False)
        patch.setattr("tasks.publish.publishing.build_report", lambda database, draft, **_: draft.mkdir())
        homes.refresh(home, cases(70, 6), TODAY, "ebola", options=late, replay_weeks=1)
        homes.load(home, cases(12, 0.3), TODAY, "picnic", options=LINE_LIST)
        again = pd.concat([cases(12, 0.3), cases(300, 0).head(1)])
        homes.load(home, again, TODAY, "again", options=LINE_LIST)
        homes.load(home, cases(200, 9), TODAY, "measles", options=LINE_LIST)
        homes.load(home, weeks(Ashby=[0, 1, 3, 0, 2] * 4, Bray=[50] * 20), TODAY)
    return home


@pytest.fixture(scope="module")
def report(outbreaks, tmp_path_factory):
    return build(outbreaks, tmp_path_factory.mktemp("report") / "report")


def page_of(source, region=None):
    return f"{source_folder(source)}/{region_page(region or source)}"


def boxes(reader, chart):
    """The drawn bars of each trace, as left, right, top and bottom."""
    script = """traces => traces.map(trace => [...trace.querySelectorAll('.point path')].map(bar => {
        const { x, y, width, height } = bar.getBBox();
        return [x, x + width, y, y + height];
    }))"""
    return [np.array(each) for each in reader.page.locator(f"{chart} .trace.bars").evaluate_all(script)]


def test_bars_touch_and_are_stacked_by_each_header_with_the_nowcast_on_top(reader, outbreaks):
    reader.open(page_of("ebola"))
    listed = cases(70, 6).replace({"sex": {"": "unknown"}})
    listed["week"] = [str(day.date() + timedelta((TODAY - day.date()).days % 7)) for day in listed.onset]
    for header in ("ward", "sex"):
        reader.choose("stack", header)
        expected = pd.crosstab(listed.week, listed[header])
        assert reader.text("#coming .legend").startswith(" ".join(expected.columns))
        drawn = reader.traces("#coming")
        assert list(drawn.values())[:3] == [expected[label].to_dict() for label in expected]
    saved = reader.download("the bars")
    assert [int(row["unknown"]) for row in saved] == expected["unknown"].tolist()

    query = "SELECT reported, median, upper_95 FROM nowcasts WHERE region = 'ebola' AND date = as_of ORDER BY date"
    reported, median, upper = homes.rows(outbreaks, query)[-1]
    assert median > reported == drawn["Reported"][str(TODAY)]
    assert drawn["Still awaited"][str(TODAY)] == pytest.approx(median - reported, abs=0.01)
    assert float(saved[-1]["upper_95"]) == pytest.approx(upper, abs=0.01) and "baseline" in drawn
    *groups, awaited = boxes(reader, "#coming")
    assert groups[0][1:, 0] == pytest.approx(groups[0][:-1, 1], abs=1)
    assert awaited[-1, 3] == pytest.approx(groups[-1][-1, 2], abs=1)

    days = reader.traces("#days")
    assert sum(days["Reported"].values()) == len(listed)
    last_week = [more for day, more in days["Still awaited"].items() if day > str(TODAY - timedelta(7))]
    assert sum(last_week) == pytest.approx(median - reported, abs=0.01)
    assert reader.page.locator("main b:text('East')").count() == 0


def test_a_loaded_outbreak_has_one_curve_in_a_bin_that_suits_its_length(reader):
    reader.open(page_of("picnic"))
    assert sum(reader.traces("#days")["Reported"].values()) == len(cases(12, 0.3))
    assert not reader.page.locator("#coming .chart").is_visible()
    assert reader.page.locator("#days .ytick text").all_text_contents() == ["0", "1", "2", "3", "4"]
    reader.open(page_of("again"))
    by_day, by_week = (sum(reader.traces(chart)["Reported"].values()) for chart in ("#days", "#coming"))
    assert by_week == by_day + 1
    assert reader.page.locator("#coming .chart").is_visible()
    reader.open(page_of("measles"))
    assert sum(reader.traces("#coming")["Reported"].values()) == len(cases(200, 9))
    assert len(boxes(reader, "#coming")[0]) == 29 and not reader.page.locator("#days").is_visible()


def test_small_counts_are_bars_and_large_ones_a_line(reader):
    for region, bars in (("Ashby", 1), ("Bray", 0)):
        reader.open(page_of("towns", region))
        assert len(boxes(reader, "#coming")) == bars and len(reader.traces("#coming")["Reported"]) == 20


def test_a_sources_name_is_not_worded_as_a_place(report):
    assert re.search(r"So far, \d+ cases have been reported for the week", words(report / page_of("ebola")))
    assert re.search(r"So far, \d+ cases in the group f have been", words(report / page_of("ebola", "ebola / f")))
    assert re.search(r"There were \d+ cases in the week", words(report / page_of("picnic")))
    assert "Ashby reported 2 cases" in words(report / page_of("towns", "Ashby"))
    for page in report.rglob("*.html"):
        assert not re.search(r"\bin (ebola|picnic)|(ebola|picnic)( / \S+)? (has|reported)\b", words(page)), page
