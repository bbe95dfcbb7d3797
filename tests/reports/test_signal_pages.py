"""The signals on the overview, and a source of many targets, in a browser."""

import json
import re
import shutil
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from expectations.findings import Finding
from models.signals.runs import find_runs
from models.signals.tallies import Stack
from reports.addresses import file_stem
from tasks.home import Home
from tests import homes
from tests.reports.reader import TODAY, TOWNS, Reader, build, town, words
from warehouse.connection import connect
from warehouse.reporting.signals import SCREENED_FROM, count_screened

END = TODAY - timedelta(1)
HOSTILE = "</script><img src=x>"
DISTRICTS = {"Ashby": "East", "Bray": "East", HOSTILE: "West"}
DISEASES = ("measles", "listeria", "salmonella", *(f"rare_{number}" for number in range(15)))
WEEKS = 40


def week(ago):
    return END - timedelta(weeks=ago)


def generated_diseases():
    """Measles has 5 in Ashby's last week, listeria 2 in each of three weeks in the East, and salmonella is common."""
    counts = np.zeros((len(DISEASES), len(DISTRICTS), WEEKS), int)
    counts[:, :, 0], counts[0, 0, -1], counts[1, :2, -3:], counts[2] = 1, 5, 2, 4
    counts[2, :, -1] = 8
    days = [week(ago) for ago in reversed(range(WEEKS))]
    index = pd.MultiIndex.from_product([DISEASES, DISTRICTS, days], names=["target", "county", "date"])
    table = pd.DataFrame({"new_count": counts.ravel()}, index).reset_index()
    return table.assign(state=table.county.map(DISTRICTS))


def code(district):
    return f"{district}, {DISTRICTS[district]}"


def signal(target, region, observed, expected, p_value, regions=(), **others):
    row = {"source": "towns", "period": "week", "date": END, "periods": 1, "raised": True, "is_latest": True, **others}
    figures = {"observed": observed, "expected": expected, "p_value": p_value}
    return {"target": target, "region": region, "leads": row["raised"], "regions": list(regions), **figures, **row}


OUTBREAKS = (
    signal("salmonella", None, 24, 12.2, 2.6e-4, map(code, DISTRICTS)),
    signal("measles", code("Ashby"), 5, 0.02, 1e-9, [code("Ashby")]),
    signal("listeria", "East", 12, 0.44, 2e-5, map(code, ("Bray", "Ashby")), periods=3),
    signal("listeria", code("Bray"), 4, 0.1, 1e-4, [code("Bray")], date=week(1), is_latest=False),
    signal("listeria", code("Bray"), 4, 0.1, 1e-4, [code("Bray")], date=week(3), is_latest=False),
    signal("measles", code("Bray"), 4, 0.1, 1e-4, [code("Bray")], date=week(1), is_latest=False),
)


def store_signals(home, rows):
    with connect(home.store) as database:
        database.run("DELETE FROM record.signals")
        for row in rows:
            database.insert_row("record.signals", **row)


@pytest.fixture(scope="module")
def loaded_home(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("signals") / "home")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("tasks.publish.publishing.build_report", lambda database, draft, **_: draft.mkdir())
        patch.setattr(
            "tasks.validation.acceptance.validate", lambda release, **_: [Finding("left_out", "passed", "Left out.")]
        )
        homes.load(home, generated_diseases())
    store_signals(home, OUTBREAKS)
    return home


@pytest.fixture(scope="module")
def report(loaded_home):
    return build(loaded_home, loaded_home.root / "report")


@pytest.fixture
def own_home(loaded_home, home):
    shutil.copytree(loaded_home.root, home.root, symlinks=True)
    return home


def cells(reader):
    return [[" ".join(cell.split()) for cell in row] for row in reader.rows(".signals")]


def charted(reader, row):
    """The figures of a row's run, and its expected level, read off its chart."""
    chart = reader.page.locator(".signals svg").nth(row)
    scale = float(chart.locator("text").text_content()) / 36

    def figures(path, pattern):
        heights = re.findall(pattern, chart.locator(path).get_attribute("d"))
        return [round(scale * (40 - float(height)), 1) for height in heights]

    return figures(".run", r"V([\d.]+)"), *figures(".expected", r" ([\d.]+)H")


def test_outbreaks_are_ranked_by_surprise_with_charts_that_add_up(reader):
    reader.open("index.html")
    assert reader.text("main > .news") == "3 signals are raised."
    assert reader.text(".screening > p:first-child") == "3 signals among 54 series in the week to 20 May 2021."
    measles, listeria, salmonella = cells(reader)
    assert measles == [
        *("Measles Ashby (East)", "5, against 0.02 expected In the week to 20 May 2021", "5"),
        *("Under 1 in a million by chance alone", "New"),
    ]
    assert listeria == [
        *("Listeria East Above all in Bray, Ashby", "12, against 0.4 expected In the 3 weeks to 20 May 2021", "4"),
        *("1 in 50,000 by chance alone", "Since 13 May 2021"),
    ]
    assert salmonella[0] == f"Salmonella All regions together Above all in Ashby (East), Bray (East), {HOSTILE} (West)"
    assert [charted(reader, row) for row in range(3)] == [([5], 0), ([4, 4, 4], 0.1), ([24], 12.2)]
    assert reader.page.locator("#signals :is(img, script)").count() == 0
    assert reader.page.locator("#signals").get_by_role("link", name="East").count() == 0
    reader.page.set_viewport_size({"width": 360, "height": 740})
    assert reader.page.locator("#signals").evaluate("section => section.scrollWidth <= section.clientWidth")
    reader.follow(HOSTILE, "#signals")
    assert reader.text("h1") == HOSTILE and reader.page.url.endswith("#target=salmonella")


def test_signals_stop_being_new_when_the_page_is_opened_weeks_later(reader):
    reader.page.clock.set_fixed_time(f"{TODAY + timedelta(60)}T12:00:00")
    reader.open("index.html")
    assert reader.text(".news") == "3 signals were raised when the counts stopped."
    assert "Out of date Nothing is known of the weeks since." in reader.text("#signals")
    assert [row[-1] for row in cells(reader)] == ["First on 20 May 2021", "Since 13 May 2021", "First on 20 May 2021"]


def test_of_many_targets_a_few_lines_are_in_view_and_each_panel_loads_when_chosen(reader, report):
    assert (report / "index.html").read_text(encoding="utf-8").count('class="regions"') == 1
    assert [page.name for page in (report / TOWNS).glob("accuracy*")] == ["accuracy.html"]
    reader.open("index.html")
    assert [row[0].split()[0] for row in reader.rows(".targets")] == [
        "Salmonella",
        "Listeria",
        "Measles",
        *["Rare"] * 7,
    ]
    reader.page.locator(".find-target").fill("rare 9")
    reader.page.reload()
    assert len(reader.rows(".targets")) == 1
    reader.page.locator(".find-target").fill("")
    reader.page.locator(".target-paging button").click()
    reader.page.reload()
    assert len(reader.rows(".targets")) == len(DISEASES)
    reader.page.locator("#signals").get_by_role("link", name="Measles").click()
    for _ in ("chosen", "opened by its address"):
        reader.settle()
        assert reader.text(".detail h2") == "Measles"
        assert [row[2] for row in reader.rows(".regions")] == ["5", "0", "0"]
        assert reader.page.locator("main img").count() == 0
        reader.page.reload()
    reader.choose(file_stem("towns"), "listeria")
    assert [row[2] for row in reader.rows(".regions")] == ["2", "2", "0"]


def test_without_a_signal_one_line_says_what_was_looked_at(browser, own_home, tmp_path):
    missed = [
        signal(target, code("Ashby"), 2, 0.1, p, raised=False) for target, p in (("measles", 0.004), ("rare_1", 0.3))
    ]
    store_signals(own_home, missed)
    with browser.new_context(offline=True) as context:
        reader = Reader(context.new_page(), build(own_home, tmp_path / "report"))
        reader.page.clock.set_fixed_time(f"{TODAY}T12:00:00")
        reader.open("index.html")
        assert reader.text(".screening") == "No signal among 54 series in the week to 20 May 2021. Nearest misses"
        reader.page.locator(".screening summary").click()
        assert [(row[0], row[-1]) for row in cells(reader)] == [("Measles Ashby (East)", "No")]


def test_every_signal_is_listed_and_a_paused_target_is_not_counted_as_news(own_home, tmp_path):
    many = [signal(target, code(each), 4, 0.1, 1e-5, [code(each)]) for target in DISEASES[1:] for each in DISTRICTS]
    store_signals(own_home, [signal("measles", None, 9, 0.1, 1e-12, date=week(9)), *many])
    page = build(own_home, tmp_path / "report") / "index.html"
    assert page.read_text(encoding="utf-8").count('class="expected"') == 52
    shown = words(page)
    assert "51 signals among 54 series in the week to 20 May 2021, and 1 in counts that have paused." in shown
    assert "51 signals are raised." in shown
    assert shown.index("44 more") < shown.rindex("4, against") < shown.index("9, against")


@pytest.mark.usefixtures("no_pages", "no_validation")
def test_a_monthly_rate_is_a_mean_and_a_stale_source_comes_last(own_home, tmp_path):
    months = pd.period_range(end="2019-11", periods=12, freq="M").astype(str)
    rates = pd.DataFrame({"month": months, "region": "Ashby", "flu_rate": [1.5] * 10 + [4.25, 6.25]})
    homes.load(own_home, rates, date(2019, 12, 2), source="archive")
    old = {"source": "archive", "period": "month", "date": date(2019, 11, 30), "periods": 2}
    store_signals(own_home, [signal("flu_rate", "Ashby", 5.25, 1.52, 1e-30, ["Ashby"], **old), *OUTBREAKS])
    shown = words(build(own_home, tmp_path / "report") / "index.html")
    assert shown.index("towns: 3 signals") < shown.index("archive: 1 signal in the one series in Nov 2019")
    assert "3 signals are raised in the source towns." in shown
    assert "5.25 on average, against 1.52 expected In the 2 months to Nov 2019" in shown


@pytest.mark.usefixtures("no_validation")
def test_a_plain_load_of_days_shows_the_detectors_signal_with_a_chart_of_the_same_cases(browser, home):
    days = [END - timedelta(ago) for ago in reversed(range(400))]
    counts = np.random.default_rng(0).poisson(0.1, (len(DISTRICTS), len(days)))
    counts[:2, -10:] += 1
    index = pd.MultiIndex.from_product([DISTRICTS, days], names=["county", "date"])
    table = pd.DataFrame({"new_cases": counts.ravel()}, index).reset_index()
    homes.load(home, table.assign(state=table.county.map(DISTRICTS)))
    [(observed,)] = homes.rows(home, "SELECT observed FROM signals WHERE leads AND is_latest")
    with browser.new_context(offline=True) as context:
        reader = Reader(context.new_page(), home.reports)
        reader.open("index.html")
        [row] = cells(reader)
        assert row[1].startswith(f"{observed:.0f}, against") and "Ashby" in row[0] and "Bray" in row[0]
        assert sum(map(round, charted(reader, 0)[0])) == observed


def test_a_target_that_is_too_short_is_not_among_those_looked_at(own_home):
    with connect(own_home.store) as database:
        young = "SELECT series_id FROM record.series WHERE target IN ('rare_0', 'measles')"
        database.run(f"DELETE FROM record.latest WHERE series_id IN ({young}) AND date < $since", since=week(9))
        assert count_screened(database, "towns") == 51  # measles has rows, so it was


@pytest.mark.parametrize(("period", "frequency"), [("week", "W"), ("month", "ME")])
def test_the_length_that_counts_as_screened_is_the_least_that_the_detector_always_judges(period, frequency):
    def is_judged(length, end):
        ends = pd.date_range(end=end, periods=length, freq=frequency).to_numpy("datetime64[D]")
        ones, row = np.ones((1, length)), np.zeros(1, int)
        return np.isfinite(find_runs(Stack(period, ends, ones, ones, row, row), judged=1).p_value).all()

    ends = pd.date_range(END, periods=4, freq=frequency)
    assert all(is_judged(SCREENED_FROM[period], end) for end in ends)
    assert not all(is_judged(SCREENED_FROM[period] - 1, end) for end in ends)


def test_however_many_targets_share_a_page_each_has_its_last_year(own_home, tmp_path, monkeypatch):
    monkeypatch.setattr("reports.pages.region.MOST_ROWS", 2 * len(DISEASES))
    page = (build(own_home, tmp_path / "report") / town(code("Ashby"))).read_text(encoding="utf-8")
    targets = json.loads(re.search(r'id="data">(.*?)</script>', page)[1])["targets"]
    assert {len(each["history"]["new"]) for each in targets} == {WEEKS}


def test_a_source_without_rows_is_not_said_to_have_no_signal(own_home, tmp_path):
    store_signals(own_home, [])
    shown = words(build(own_home, tmp_path / "report") / "index.html")
    assert "No signals are known for towns" in shown and "No signal among" not in shown
