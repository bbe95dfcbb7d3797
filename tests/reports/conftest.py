import os
import shutil
from datetime import timedelta

import numpy as np
import pytest

from reports.analysis import AnalysisPage, Chart, Marker, Section, Table, Trace, save_analysis
from tasks.errors import CasecastError
from tasks.home import Home
from tests import homes
from tests.reports.reader import AWKWARD, PLAIN, TODAY, Reader, build

_BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome", "msedge")
_OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"]
_LIGHT = ["--disable-gpu", "--disable-software-rasterizer", "--process-per-site"]


def _towns(days):
    table = homes.epidemic((*PLAIN, *AWKWARD), days)
    day = np.array([(date - homes.FIRST_DAY).days for date in table.date])
    table = table.astype({"new_cases": float, "new_deaths": float})
    table.loc[table.region == "Hamlet", ["new_cases", "new_deaths"]] //= 200
    table.loc[(table.region == "Quiet") & (day >= 100), ["new_cases", "new_deaths"]] = 0
    table.loc[(table.region == "North") & (day == 50), "new_cases"] = -40
    table.loc[(table.region == "North") & (day == 120), "new_cases"] += days  # revised by the second release
    return table[(table.region != "Slow") | (day < days - 2)]


def _analysis(kind, regions):
    days = [str(homes.FIRST_DAY + timedelta(day)) for day in range(4)]
    traces = (
        Trace("reported", days, [1, 2, None, 8], "points"),
        Trace("logistic", days, [1, 2.5, 4, 7], model="logistic", lower=[1, 2, 3, 4], upper=[1, 3, 6, 12]),
        Trace('<a href="x">y</a>', days, [2, 2, 3, 3], "dashed"),
        Trace("other", days, [3, 3, 4, float("nan")]),
    )
    charts = (
        Chart("Lines", "date", "cases", traces, log_y=True, markers=(Marker(days[1], "<b>decision</b>"),)),
        Chart("Bars", "region", "% of the total", (Trace("share", AWKWARD, range(len(AWKWARD)), "bars"),)),
        Chart("Numbers", "steps", "share", (Trace("share", [0, 1, 2], np.array([0.1, 0.2, 0.4])),)),
    )
    table = Table(("region", "share", "peak"), (("<script>", 0.25, days[0]), ("North", 1.5, None)))
    sections = (Section("Figures", "Some text.", table, charts),)
    return AnalysisPage(kind, "towns", regions, "key", f"{kind} of <b>it</b>", "A summary.", sections)


@pytest.fixture(scope="session")
def varied_home(tmp_path_factory):
    """Awkward names; a small, a silent and a slow town; a refused file; a source only loaded, and one with nothing."""
    home = Home(tmp_path_factory.mktemp("varied") / "a hôme #1")
    for days in (126, 140):
        homes.refresh(home, _towns(days))
    homes.load(home, homes.epidemic(("Depot",), 60), source="stored")
    for source in ("stored", "broken"):
        with pytest.raises(CasecastError):
            homes.load(home, homes.epidemic(("Depot",), 90), homes.FIRST_DAY + timedelta(70), source)
    for kind, regions in {"analyze": ("North",), "policy": ("North",), "scenario": ("../x",), "spread": ()}.items():
        save_analysis(_analysis(kind, regions), home.analyses)
    return home


@pytest.fixture(scope="session")
def report(varied_home, tmp_path_factory):
    return build(varied_home, tmp_path_factory.mktemp("report") / "rapport à #1")


@pytest.fixture(scope="module")  # while Playwright is open, no other test can run an event loop
def browser():
    path = os.environ.get("CASECAST_BROWSER") or next(filter(None, map(shutil.which, _BROWSERS)), None)
    if not path:
        pytest.skip("needs Chromium or Chrome: install one, or set CASECAST_BROWSER to its path")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=[*_OFFLINE, *_LIGHT])


@pytest.fixture
def reader(browser, report):
    """Fails the test on any console error, and on any request that leaves the report's folder."""
    with browser.new_context(viewport={"width": 1280, "height": 900}, offline=True) as context:
        reader = Reader(context.new_page(), report)
        reader.page.clock.set_fixed_time(f"{TODAY}T12:00:00")
        yield reader
    assert reader.faults == []
