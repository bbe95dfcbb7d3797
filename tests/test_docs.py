"""The manual's commands, queries, configs and examples, run as they are written."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from itertools import filterfalse
from pathlib import Path

import pandas as pd
import pytest
from pypdf import PdfReader

from flows.cli import COMMANDS, main, parse
from tasks.config.settings import read_settings
from tasks.home import Home
from tests.homes import copy_home, epidemic, rows, value
from tests.test_installation import PACKAGES, PROJECT

PAGES = [PROJECT / "README.md", PROJECT / "CHANGELOG.md", *sorted((PROJECT / "docs").glob("*.md"))]
ANALYSES, TUTORIAL = PROJECT / "docs/analyses.md", PROJECT / "docs/tutorial.md"  # their commands have their own tests


def blocks(language, pages=PAGES):
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.MULTILINE | re.DOTALL)
    return [block for page in pages for block in pattern.findall(page.read_text(encoding="utf-8"))]


def commands(pages):
    lines = "".join(blocks("sh", pages)).replace("\\\n", " ").splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("casecast ")]


@pytest.fixture(scope="module")
def demo(first_demo, tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual")
    result = first_demo(folder)
    assert result.returncode == 0, result.stderr
    assert result.stderr.count("DE is the sum of the states in the file") == 1
    return Home(folder / "casecast-demo")


def test_the_demo_ends_with_scored_forecasts_that_are_labelled_as_generated(demo):
    assert value(demo, "SELECT count(DISTINCT source) FROM scores WHERE kind = 'live' AND model = 'ensemble'") == 3
    assert rows(demo, "SELECT DISTINCT generated FROM sources") == [(True,)]
    assert rows(demo, "SELECT DISTINCT source FROM season_forecasts") == [("rsv",)]
    assert "generated" in (demo.reports / "index.html").read_text(encoding="utf-8").lower()
    [bulletin] = demo.reports.rglob("*.pdf")
    assert all("Generated data" in page.extract_text() for page in PdfReader(bulletin).pages)


@pytest.mark.parametrize("query", blocks("sql"), ids=lambda query: query[:50])
def test_every_query_answers_on_the_demo(demo, query):
    assert rows(demo, query)


@pytest.mark.parametrize("config", blocks("toml"), ids=lambda config: config[:30])
def test_every_config_is_understood(home, config):
    home.root.mkdir()
    home.config.write_text(config, encoding="utf-8")
    assert read_settings(home) != read_settings(Home(home.root / "without a config"))


def calls_publishers(arguments):
    return arguments[0] in ("refresh", "serve") and "--file" not in arguments


EXAMPLES = commands([page for page in PAGES if page not in (ANALYSES, TUTORIAL)])


@pytest.mark.parametrize("arguments", list(filterfalse(calls_publishers, EXAMPLES)), ids=shlex.join)
def test_every_command_runs(manual_folder, warm_casecast, arguments):
    result = warm_casecast(*arguments, cwd=manual_folder)
    assert result.returncode == 0, result.stderr


def test_only_commands_that_have_loopback_tests_of_their_own_are_left_out():
    assert set(map(shlex.join, filter(calls_publishers, EXAMPLES))) == {"refresh --source cdc-nhsn", "serve"}


@pytest.fixture(scope="module")
def manual_folder(demo, warm_casecast):
    """Beside the demo's home: the town's spreadsheet of the examples, and a default home that has been refreshed."""
    folder, town = demo.root.parent, epidemic(["Town"], days=70)
    pd.DataFrame({"Date": town.date, "Total": town.new_cases.cumsum()}).to_excel(folder / "cases.xlsx", index=False)
    notified = town.date + pd.Timedelta(days=2)
    pd.DataFrame({"onset": town.date, "notified": notified}).to_csv(folder / "cases.csv", index=False)
    sexes = ["f", "m"] * (len(town) // 2) + ["f"] * (len(town) % 2)
    pd.DataFrame({"onset": town.date, "sex": sexes}).to_csv(folder / "outbreak.csv", index=False)
    town[["date", "new_cases"]].assign(report_date=notified).to_csv(folder / "triangle.csv", index=False)
    assert warm_casecast("refresh", "--source", "mytown", "--file", "cases.xlsx", cwd=folder).returncode == 0
    return folder


@pytest.mark.long
def test_the_analyses_run_as_documented(home_for_analyses, home, monkeypatch):
    copy_home(home_for_analyses, home)
    monkeypatch.setenv("CASECAST_HOME", str(home.root))
    examples = commands([ANALYSES])
    assert {arguments[0] for arguments in examples} == {"analyze", "policy", "scenario", "spread"}
    assert [main(arguments) for arguments in examples] == [0] * len(examples)


def test_every_command_and_flag_is_documented(capsys):
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    for command in COMMANDS:
        with pytest.raises(SystemExit):
            parse([command, "--help"])
        flags = set(re.findall(r"--[a-z][a-z-]+[a-z]", capsys.readouterr().out)) - {"--help"}
        assert [word for word in (f"`{command}", *flags) if word not in manual] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.long
def test_a_model_and_a_source_are_one_file_each(tmp_path):
    for package in PACKAGES:
        shutil.copytree(PROJECT / package, tmp_path / package)
    model, source = blocks("python", [PROJECT / "docs/plugins.md"])
    (tmp_path / "models/members/two_weeks.py").write_text(model, encoding="utf-8")
    (tmp_path / "tasks/sources/clinic.py").write_text(source, encoding="utf-8")
    days = pd.date_range("2021-01-01", periods=60)
    pd.DataFrame({"Visited": days.repeat(3), "Ward": "A"}).to_csv(tmp_path / "visits.csv", index=False)
    script = "import sys; from flows.cli import main; sys.exit(main())"
    arguments = ["refresh", "--source", "clinic", "--file", "visits.csv", "--model", "two_weeks"]
    subprocess.run(
        [sys.executable, "-c", script, *arguments],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(tmp_path)},
        check=True,
    )
    home = Home(Path(tmp_path, "casecast-home"))
    assert rows(home, "SELECT DISTINCT name, model, median FROM latest_forecasts") == [("The clinic", "two_weeks", 21)]
