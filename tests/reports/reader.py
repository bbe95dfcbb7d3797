"""Builds a report, and reads it in a browser as a person would."""

import csv
import re
from datetime import date
from html import unescape

from reports.addresses import region_page, source_folder
from reports.build import build_report
from warehouse.connection import connect

PLAIN = ("North", "north", "Hamlet", "Quiet", "Slow")
AWKWARD = ("<script>", "</script><img src=x>", "../x", "=1+1", "CON", "Côte d’Ivoire", "東京", 'a,"b" %{y}')
TODAY = date(2021, 5, 21)
TOWNS = source_folder("towns")
OF_KIND = {  # the rows of `scores` behind each kind that the pages tell apart
    "live": "kind = 'live'",
    "backtest": "kind = 'backtest' AND NOT saw_revised_data",
    "revised": "kind = 'backtest' AND saw_revised_data",
}


def build(home, folder, previous=None, today=TODAY, **options):
    with connect(home.store) as database:
        previous = previous or folder.with_name("absent")
        build_report(database, folder, previous=previous, analyses=home.analyses, today=today, **options)
    return folder


def town(name):
    return f"{TOWNS}/{region_page(name)}"


def words(page):
    markup = re.sub("<script.*?</script>", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    return " ".join(unescape(re.sub("<[^>]+>", "", markup)).split())


def number(text):
    return float(text.replace(",", "").replace("−", "-").rstrip("%"))


class Reader:
    def __init__(self, page, root):
        self.page, self.root, self.faults = page, root, []
        page.set_default_timeout(60_000)
        page.on("console", lambda message: message.type == "error" and self.faults.append(message.text))
        page.on("pageerror", lambda error: self.faults.append(error.stack))
        page.on("requestfailed", lambda request: "ABORTED" in request.failure or self.faults.append(request.url))
        page.on("request", self._check_request)

    def _check_request(self, request):
        if not request.url.startswith((f"{self.root.as_uri()}/", "blob:")):
            self.faults.append(f"outside the report: {request.url}")

    def open(self, address, fragment=""):
        self.page.goto((self.root / address).as_uri() + fragment)
        self.settle()

    def settle(self):
        self.page.wait_for_load_state()
        self.page.wait_for_function("!document.querySelector('[aria-busy]')")

    def follow(self, name, within="body"):
        with self.page.expect_navigation():
            self.page.locator(within).get_by_role("link", name=name, exact=True).first.click()
        self.settle()

    def choose(self, name, value):
        menu = self.page.locator(f"select[name='{name}']:visible")
        if menu.count():
            menu.first.select_option(str(value))
        else:
            self.page.locator(f"[name='{name}'][value='{value}']").check()
        self.settle()

    def text(self, selector="body"):
        return " ".join(" ".join(self.page.locator(f"{selector}:visible").all_inner_texts()).split())

    def rows(self, selector):
        script = """rows => rows.map(row => [...row.cells].filter(cell => !cell.hidden)
            .map(cell => cell.innerText.replaceAll('\\u00a0', ' ').trim()))"""
        return self.page.locator(f"{selector} tbody tr:visible").evaluate_all(script)

    def traces(self, selector):
        """The named traces of a chart, each as a mapping from x to y."""
        data = self.page.locator(f"{selector} .chart").evaluate("chart => chart.data")
        return {trace["name"]: dict(zip(trace["x"], trace["y"], strict=True)) for trace in data if "name" in trace}

    def marks_in_charts(self):
        script = "charts => charts.map(chart => chart.querySelectorAll('.trace .js-line, .trace .point, .line').length)"
        return self.page.locator(".chart:visible").evaluate_all(script)

    def download(self, button):
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=button).click()
        with started.value.path().open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))
