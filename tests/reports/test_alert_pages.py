"""Alerts on the overview, on a region's chart and on the accuracy page, in a browser."""

import shutil

import pytest

from expectations.findings import Finding
from tasks.errors import CasecastError
from tasks.home import Home
from tests import homes
from tests.alerting import configure, rule, week, weeks
from tests.reports.reader import TOWNS, town

NAME = '</script><img src=x onerror="alert(1)"> %{y} ' + "W" * 60
PLACES = ("<script>", "</script><img src=x>", 'a,"b" %{y}', "../x", "東京")
# The baseline expects the last week again. So it warns of Ashby's second crossing only four weeks ahead, by accident.
ASHBY = [*[50] * 12, 200, 50, 50, 50, 200, 200, 200, 300]
RULES = (
    rule(NAME, above=120),
    rule("Far off", above=90_000, region="Ashby"),
    rule("Unusual", above="usual", region="Ashby"),
    rule("<b>Slip</b>", target="<i>case", above=1),
)


def table(length):
    others = {place: [130 + at] * 20 for at, place in enumerate(PLACES)}
    whole = weeks(Ashby=ASHBY, Calm=[50] * 20, Gone=[*[200] * 19, None], **others)
    return whole[whole.date < week(length)]


@pytest.fixture(scope="module")
def alerted_home(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("alerted") / "home")
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("CASECAST_WEBHOOK", raising=False)
        patch.setattr("tasks.forecasting.plan.REPLAYED_WEEKS", 8)
        patch.setattr(
            "tasks.validation.acceptance.validate", lambda release, **_: [Finding("left_out", "passed", "Left out.")]
        )
        configure(home, *RULES[:-1])
        homes.refresh(home, table(19))
        configure(home, *RULES)
        with pytest.raises(CasecastError, match="Slip"):
            homes.refresh(home, table(20))
    return home


@pytest.fixture(scope="module")
def report(alerted_home):
    return alerted_home.reports


def fits_a_phone(reader):
    reader.page.set_viewport_size({"width": 360, "height": 740})
    reader.page.reload()
    reader.settle()
    return reader.page.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_overviews_alerts_stay_text_and_lead_to_their_regions(reader):
    reader.open("index.html")
    assert reader.text("main > .news") == "6 alerts are raised. 1 rule is not being checked."
    assert f"{NAME}: raised in 6 of 7 regions" in reader.text("#alerts .raised h3")
    assert reader.text("#alerts li").startswith("Ashby: Cases came to 300 in the week to 15 May 2021, above 120.")
    assert reader.page.locator("#alerts li:visible").count() == 4
    assert reader.text("#alerts .quiet") == "1 rule is not raised, and 1 rule could not be checked."
    for summary in reader.page.locator("#alerts summary").all():
        summary.press("Enter")
    assert reader.page.locator("#alerts li a:visible").all_inner_texts() == ["Ashby", *PLACES[::-1]]
    text = reader.text("#alerts")
    assert "still raised when its forecasts stopped in Gone" in text
    assert "Far off: not raised in Ashby" in text and "Unusual: not checked" in text
    assert "There is too little history" in text
    assert "<b>Slip</b> Not being checked This rule has a mistake" in text and "forecasts no target" not in text
    assert reader.page.locator("#alerts :is(img, script:not(#raised), b, i), .regions img").count() == 0
    assert fits_a_phone(reader)
    reader.page.locator("#alerts .raised summary").click()
    reader.follow(PLACES[1], "#alerts")
    assert reader.text("h1") == PLACES[1]
    assert f"{NAME}: raised. Cases came to 131" in reader.text(".alert")


def test_a_region_draws_its_thresholds_but_not_one_that_would_flatten_its_counts(reader):
    reader.open(town("Ashby"))
    lines = [list(points.values()) for name, points in reader.traces("#coming").items() if "above" in name]
    assert lines == [[120, 120]]
    legend = reader.text("#coming .legend")
    assert f"{NAME}: above 120" in legend and "Far off: above 90,000, off the chart" in legend
    assert "Far off: not raised. The chance of cases being above 90,000 is at most" in reader.text(".alert")
    assert "Unusual. Not checked, as there is too little history" in reader.text(".alert")
    assert reader.page.locator("main img").count() == 0
    assert fits_a_phone(reader)


def test_the_accuracy_page_counts_hits_false_alarms_misses_and_warnings(reader):
    reader.open(f"{TOWNS}/accuracy.html")
    backtests = "#alert-scores .rule:first-of-type [data-kind=revised]"
    reader.choose("kind", "revised")
    series = [ASHBY, [50] * 20, [200] * 19, *[[130] * 20] * len(PLACES)]
    expected = []
    for ahead in range(1, 5):
        pairs = [
            (each[at] > 120, each[at + ahead] > 120) for each in series for at in range(10, 18) if each[at + ahead :]
        ]
        counts = [pairs.count(pair) for pair in ((True, True), (True, False), (False, True), (False, False))]
        expected.append([f"{7 * ahead} days", *map(str, counts), str(int(ahead == 4))])
    assert reader.rows(backtests) == expected
    assert "went above it 2 times, and 1 had a warning, typically 4 weeks ahead" in reader.text(backtests)
    assert reader.text("#alert-scores h3").startswith(NAME)
    assert fits_a_phone(reader)


@pytest.mark.usefixtures("no_validation")
def test_pages_are_not_carried_over_a_change_of_rules(alerted_home, home):
    shutil.copytree(alerted_home.root, home.root, symlinks=True)
    for rules, shown in (((rule(NAME, above=121),), True), ((), False)):
        configure(home, *rules)
        homes.refresh(home, table(20))
        page = (home.reports / town("Ashby")).read_text(encoding="utf-8")
        assert ("above 121" in page, "above 120" in page) == (shown, False)
    assert 'id="alerts"' not in (home.reports / "index.html").read_text(encoding="utf-8")
