"""The overview's maps and its line for each target, in a browser."""

import json
import re
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from reports import wording
from reports.addresses import file_stem, region_page, source_folder
from tasks.home import Home
from tasks.publish.publishing import republish
from tests import homes
from tests.reports.reader import AWKWARD, TODAY, Reader, build, number, town, words
from tests.reports.shapes import collection, feature, in_a_row, square

DRAWN = (*AWKWARD, "__proto__", "<svg onload=alert(1)>\u2028x")
LOST = "<b>Lost</b>"
LONG = "rsv_admissions_to_intensive_care_of_children_under_five"
WEEKS = 16


def weekly(**columns):
    days = [TODAY - timedelta(weeks=ago, days=1) for ago in reversed(range(WEEKS))]
    return pd.DataFrame({"date": days, **columns})


def growing(last, factor):
    return np.round(last * factor ** np.arange(1.0 - WEEKS, 1))


def nation():
    """The states add up to less than the country. One target has paused."""
    rows = []
    for state, share in {"": 1, "Texas": 0.3, "Ohio": 0.2}.items():
        targets = {"influenza_admissions": growing(9000, 1.3), "covid_admissions": growing(4000, 1), LONG: 500}
        for target, counts in targets.items():
            table = weekly(country="USA", state=state, target=target, new_count=np.round(share * counts))
            rows.append(table[:-6] if target == "covid_admissions" else table)
    return pd.concat(rows)


@pytest.fixture(scope="module")
def mapped_home(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("maps") / "a hôme #1")
    # The later a town, the more cases it has, and the fewer per head.
    towns = [
        weekly(region=name, new_cases=growing(1000 + 100 * at, (1.4, 0.7, 1)[at % 3]), population=10_000 * 2**at)
        for at, name in enumerate((*DRAWN, LOST))
    ]
    towns[2] = towns[2][:-5]
    counties = [
        weekly(fips=code, new_cases=100 * (at + 1)) for at, code in enumerate(("48201", "48113", "06037", "51610"))
    ]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("tasks.publish.publishing.build_report", lambda database, draft, **_: draft.mkdir())
        homes.refresh(home, pd.concat(towns), replay_weeks=0)
        homes.refresh(home, nation(), source="nation", replay_weeks=3)
        homes.load(home, pd.concat(counties), source="counties")
    squares = [feature(square(at % 5, -(at // 5)), **{"<i>name": name}) for at, name in enumerate(DRAWN)]
    squares[-1]["geometry"]["coordinates"] = [square(4.5, -0.5, 1e-5)]
    unused = feature(square(0, 1), **{"<i>name": "</script><img src=x>!", "note": "<img src=y>"})
    (home.root / "<b>.geojson").write_bytes(collection(*squares, unused))
    with home.config.open("a", encoding="utf-8") as config:
        config.write('[sources.towns]\nshapes = "<b>.geojson"\n')
    republish(home)
    return home


@pytest.fixture(scope="module")
def report(mapped_home):
    return mapped_home.reports


def show(reader, source):
    reader.open("index.html", f"#source={file_stem(source)}")


def shape(reader, code):
    return reader.page.locator(f".canvas:visible a[href*='{region_page(code)}']")


def classes(reader):
    """By region, the legend's words for its colour."""
    script = """map => {
        const legend = new Map(all(".classes li", map).map(li => [one("rect", li).getAttribute("fill"), li.innerText]));
        const fill = link => link.getAttribute("fill").replace(/url.*/, "#fff");
        return all(".canvas a", map).map(link => [link.place.code, legend.get(fill(link))]);
    }"""
    return dict(reader.page.locator(".map:visible").evaluate(script))


def holds(label, amount):
    ends = [number(each) for each in re.findall(r"[\d,.]+", label)]
    lower, upper = (0, *ends) if label.startswith("Under") else (*ends, np.inf)[:2]
    return lower <= amount < upper


def test_the_colours_are_of_the_level_per_head_the_trend_and_the_forecast_in_the_views(reader, mapped_home):
    show(reader, "towns")
    assert reader.text(".caption") == "Cases per 100,000 people in the week to 20 May 2021."
    joined = "JOIN regions USING (source, region) WHERE source = 'towns'"
    queries = {
        "level": f"new_count / population FROM observations {joined} AND date = '2021-05-20'",
        "forecast": f"median / population FROM latest_forecasts AS f {joined} AND model = 'ensemble' AND horizon = 2",
    }
    for choice, query in queries.items():
        reader.choose(f"map-{file_stem('towns')}", choice)
        shown, expected = classes(reader), dict(homes.rows(mapped_home, f"SELECT region, 100000 * {query}"))
        assert shown.pop(DRAWN[2]) == "Not reported"
        assert len(shown) == len(DRAWN) - 1 and len(set(shown.values())) >= 4
        assert [code for code, label in shown.items() if not holds(label, expected[code])] == []
    reader.choose(f"map-{file_stem('towns')}", "trend")
    shown = classes(reader)
    assert [shown[DRAWN[at]] for at in (0, 1, 5)] == [
        *("▲ Rising by 25% or more", "▼ Falling by 25% or more", "Little change")
    ]
    assert set(reader.page.locator(".marks text:visible").all_text_contents()) == {"▲", "▼"}


def test_hostile_names_stay_text_and_a_click_opens_the_region(reader):
    show(reader, "towns")
    for code in shape(reader, DRAWN[0]).evaluate("link => all('a', link.parentNode).map(each => each.place.code)"):
        shape(reader, code).hover()
        assert reader.text(".readout h3") == code
    assert reader.text(".shapeless") == f"Not on the map, for want of a shape: {LOST}."
    assert "<b>.geojson, matched by its property <i>name" in reader.text(".map")
    assert reader.page.locator("img, [onload], .map i").count() == 0
    tiny = " ".join(DRAWN[-1].split())
    with reader.page.expect_navigation():
        shape(reader, tiny).click()
    assert reader.page.url.endswith(f"{town(tiny)}#target=cases")
    assert reader.text("h1") == tiny


def test_the_map_is_one_tab_stop_from_which_keys_reach_every_region(reader):
    show(reader, "towns")
    reader.page.locator(".zoom button:visible").last.focus()

    def after(key):
        reader.page.keyboard.press(key)
        return reader.text(".readout h3")

    assert after("Tab") == DRAWN[0]
    assert "1,000 · 10,000 per 100,000" in reader.text(".readout")
    assert [after(key) for key in ("ArrowRight", "ArrowDown", "ArrowLeft", "ArrowUp")] == [
        DRAWN[at] for at in (1, 6, 5, 0)
    ]
    assert len({after("PageDown") for _ in DRAWN}) == len(DRAWN)
    reader.page.keyboard.press("Tab")
    assert reader.page.evaluate("document.activeElement.closest('.canvas')") is None
    reader.page.keyboard.press("Shift+Tab")
    with reader.page.expect_navigation():
        reader.page.keyboard.press("Enter")
    assert reader.text("h1") == DRAWN[0]


def test_on_a_phone_a_tap_shows_the_figures_and_another_opens_the_region(browser, report):
    with browser.new_context(viewport={"width": 360, "height": 700}, has_touch=True, offline=True) as context:
        reader = Reader(context.new_page(), report)
        show(reader, "towns")
        shape(reader, "CON").tap()
        assert reader.text(".readout h3") == "CON"
        before = shape(reader, "CON").bounding_box()["width"]
        reader.page.get_by_role("button", name="Zoom in").tap()
        assert shape(reader, "CON").bounding_box()["width"] == pytest.approx(2 * before, rel=0.05)
        with reader.page.expect_navigation():
            shape(reader, "CON").tap()
        assert reader.text("h1") == "CON"
    assert reader.faults == []


def test_dragging_a_zoomed_map_moves_it_and_opens_nothing(reader):
    show(reader, "towns")
    reader.page.get_by_role("button", name="Zoom in").click()
    shape(reader, DRAWN[7]).hover()
    box = shape(reader, DRAWN[7]).bounding_box()
    reader.page.mouse.down()
    reader.page.mouse.move(box["x"] + box["width"] / 2 + 60, box["y"] + box["height"] / 2, steps=3)
    reader.page.mouse.up()
    assert shape(reader, DRAWN[7]).bounding_box()["x"] == pytest.approx(box["x"] + 60, abs=3)
    assert "index.html" in reader.page.url


def test_a_users_counties_get_the_built_in_shapes_and_no_others_are_copied(reader, report):
    show(reader, "counties")
    assert "Too few populations are known" in reader.text(".caption")
    assert "US Census Bureau" in reader.text(".map")
    assert all(holds(classes(reader)[code], count) for code, count in (("48201", 100), ("51610", 400)))
    reader.choose(f"map-{file_stem('counties')}", "forecast")
    assert set(classes(reader).values()) == {"No forecast"}
    assert sorted(path.name for path in report.rglob("map-*")) == ["map-0.js"] * 3
    assert not list(report.rglob("*.gz"))


def test_each_target_has_a_line_with_the_figures_of_the_region_that_contains_the_others(reader, mapped_home):
    show(reader, "nation")
    flu, rsv, covid = ([" ".join(cell.split()) for cell in row] for row in reader.rows(".targets"))
    of_flu = "WHERE region = 'USA' AND target = 'influenza_admissions'"
    growth = homes.value(mapped_home, f"SELECT exp(arg_max(growth, date)) - 1 FROM trends {of_flu}")
    assert flu[:2] == ["Influenza admissions USA", f"9,000 ▲ {growth:.0%} a week In the week to 20 May"]
    query = f"SELECT median, lower_95, upper_95 FROM latest_forecasts {of_flu} AND model = 'ensemble' AND horizon = 2"
    median, lower, upper = homes.rows(mapped_home, query)[0]
    ranged = f"very likely {wording.between(lower, upper)}"
    assert flu[2] == f"▲ Up to about {wording.about(median)} In the week to 3 Jun; {ranged}"
    assert re.match(
        r"The rise is .*Backtests on revised data were off by \d+%; their 95% range held \d of 2 times", flu[3]
    )
    assert rsv[0].startswith("RSV admissions to") and rsv[2].startswith("No clear change: about 500")
    assert covid[0].startswith("COVID-19 admissions")
    assert covid[1:] == [
        "Paused The last report was of 4,000, for the week to 8 Apr 2021. There is no current outlook."
    ]
    reader.page.get_by_role("link", name="COVID-19 admissions").click()
    assert "end on 8 Apr 2021, while others" in reader.text(".notice") and reader.text(".map") == ""


@pytest.mark.parametrize("width", [pytest.param(1280, marks=pytest.mark.long), 360])
def test_a_line_leads_to_its_target_and_the_choosers_fit_every_page(reader, width):
    reader.page.set_viewport_size({"width": width, "height": 700})
    show(reader, "nation")
    reader.page.get_by_role("link", name="RSV admissions to").press("Enter")
    reader.page.reload()
    reader.settle()
    assert reader.text(".detail h2").startswith("RSV admissions to")
    assert reader.text(".caption").startswith("RSV admissions to")
    assert reader.page.evaluate("document.documentElement.scrollWidth") <= width
    with reader.page.expect_navigation():
        shape(reader, "Texas, USA").click()
    reader.settle()
    assert "reported 150 RSV admissions" in reader.text(".lead")
    assert reader.page.evaluate("document.documentElement.scrollWidth") <= width
    reader.open(f"{source_folder('nation')}/accuracy.html")
    chooser = reader.page.locator(":is(.folded, nav.tabs):has-text('RSV')").first
    assert chooser.bounding_box()["height"] < 70
    assert reader.page.evaluate("document.documentElement.scrollWidth") <= width


def test_the_browser_spells_targets_as_the_templates_do(reader):
    reader.open("guide.html")
    names = ["rsv_icu_admissions", "covid_deaths", "covid_19_cases", "covid-19", "new_ili", "malaria", "ari_sari", ""]
    assert reader.page.evaluate("all => all.map(heading)", names) == list(map(wording.heading, names))
    assert list(map(wording.heading, names[:3])) == ["RSV ICU admissions", "COVID-19 deaths", "Covid 19 cases"]


@pytest.mark.usefixtures("no_replay", "no_validation")
def test_a_missing_file_costs_only_the_map_and_a_changed_one_redraws_it(used_home, capsys):
    with used_home.config.open("a", encoding="utf-8") as config:
        config.write('[sources.towns]\nshapes = "towns.geojson"\n')
    homes.refresh(used_home, homes.epidemic(days=147))
    assert homes.value(used_home, "SELECT max(origin) FROM forecasts") == TODAY + timedelta(6)
    republish(used_home)  # carries the pages over, and still says it
    message = "The shapes file towns.geojson was not found. Put it in the home"
    assert capsys.readouterr().err.count(f"towns: {message}") == 2
    assert "geojson" not in (used_home.reports / "index.html").read_text(encoding="utf-8")

    for order in (["North", "South"], ["South", "North"]):
        (used_home.root / "towns.geojson").write_bytes(in_a_row(*({"name": name} for name in order)))
        republish(used_home)
        script = (used_home.reports / source_folder("towns") / "map-0.js").read_text(encoding="utf-8")
        shapes = json.loads(script[script.index("{") : script.rindex(")")])["shapes"]
        assert [shape[0] for shape in sorted(shapes, key=lambda shape: shape[5])] == order
    assert "shapes file" not in capsys.readouterr().err


def test_a_broken_config_does_not_stop_a_report(used_home, capsys):
    used_home.config.write_text("[sources.towns]\nshapes = 3\n", encoding="utf-8")
    republish(used_home)
    assert "sources.towns.shapes must be text" in capsys.readouterr().err


def test_without_a_region_that_contains_the_others_a_line_counts_regions_and_adds_nothing_up(used_home, tmp_path):
    line = words(build(used_home, tmp_path / "report") / "index.html")
    last = "SELECT sum(new_count) FROM observations WHERE target = 'cases' AND date > '2021-05-13' GROUP BY region"
    highest = max(homes.rows(used_home, last))[0]
    shown = re.search(r"Cases 2 regions .*?Highest: \w+, (\d+) per 100,000 in the week to 20 May", line)
    assert number(shown[1]) == pytest.approx(highest / 20, rel=0.05)


def test_the_map_calls_only_a_steady_trend_little_change(reader):
    show(reader, "towns")
    rows = [{"trend": "steady", "change": 0.01}, *({"trend": "unclear", "change": each} for each in (0.01, 0.2, -0.2))]
    labels = reader.page.evaluate("rows => rows.map(row => trendScale({}).classOf({ row }).label)", rows)
    assert labels == ["Little change", "Unclear either way", "△ Unclear; may be rising", "▽ Unclear; may be falling"]


def test_the_browser_does_not_round_a_nowcast_to_below_its_count(reader):
    show(reader, "towns")
    script = "termsOf({ measure: 'count', period: 'week' }).closely.range(12345, 12945, 12341)"
    assert reader.page.evaluate(script) == "12,345–12,900"
