"""Databases, portals and folders of files, through the commands. The records are made up."""

import gzip
import re
import sqlite3
from contextlib import closing
from datetime import date, timedelta
from urllib.parse import quote

import pandas as pd
import pytest

from benchmarks.database_servers import PASSWORD
from flows.cli import main
from tests.homes import casecast, rows, value
from tests.loopback import Reply
from tests.systems import ANALYTICS, DATASET, QUESTION, analytics, paged_analytics, socrata, weekly_records

PRIVATE = re.compile("|".join(map(re.escape, ["Zyxwv", "s3cret", PASSWORD, quote(PASSWORD, safe="")])).encode())
CASES = [
    (f"Zyxwv {at}", f"{date(2024, 1, 1) + timedelta(at % 70)}", ("Ashby", "Bray")[at % 3 > 0]) for at in range(900)
]
TOTALS = "SELECT region, sum(new_count) FROM observations GROUP BY ALL ORDER BY ALL"


@pytest.fixture
def run(home, capsys):
    def run(command, *arguments):
        status = main([command, "--home", str(home.root), "--source", "clinic", *arguments])
        return status, *capsys.readouterr()

    return run


def configure(home, url, **keys):
    home.root.mkdir(exist_ok=True)
    lines = [f"{key} = '''{text}'''" for key, text in {"url": url, **keys}.items()]
    home.config.write_text("\n".join(['models = ["baseline"]', "[sources.clinic]", *lines, ""]), encoding="utf-8")


def stored_and_sent(home, server):
    files = [path.read_bytes() for path in home.root.rglob("*") if path.is_file() and path.name != "casecast.toml"]
    files = [gzip.decompress(file) if file.startswith(b"\x1f\x8b") else file for file in files]
    texts = [repr(rows(home, f"FROM {view}")).encode() for view in ("runs", "quality_issues", "regions", "releases")]
    return b"\n".join([*files, *texts, *(request.body for request in server.requests)])


def assert_nothing_stored(home):
    assert value(home, "SELECT count(*) FROM releases") == 0
    assert not list(home.raw.rglob("*"))


@pytest.fixture
def clinic(tmp_path):
    with closing(sqlite3.connect(tmp_path / "clinic.db")) as connection, connection:
        connection.execute("CREATE TABLE cases (patient, onset, district)")
        connection.executemany("INSERT INTO cases VALUES (?, ?, ?)", CASES)
    return "sqlite:///../clinic.db"


@pytest.fixture
def clinic_server(postgres):
    listed = ", ".join(map(repr, CASES))
    create = "CREATE TABLE cases (patient text, onset date, district text)"
    postgres.run("DROP TABLE IF EXISTS cases", create, f"INSERT INTO cases VALUES {listed}")
    return postgres.address


def test_a_line_list_from_a_query_leaves_only_counts_and_its_order_is_no_news(home, server, run, clinic):
    configure(home, clinic, query="SELECT * FROM cases ORDER BY random()", rows="cases")
    assert run("load", "--as-of", "2024-03-11")[0] == 0
    assert "unchanged" in run("load", "--as-of", "2024-03-12")[1]
    assert rows(home, TOTALS) == [("Ashby", 300), ("Bray", 600)]
    assert not list(home.raw.rglob("*"))
    assert PRIVATE.findall(stored_and_sent(home, server)) == []


@pytest.mark.parametrize(
    ("query", "keys"),
    [
        ("SELECT * FROM cases", {}),
        ("SELECT iif(rowid % 2, onset, patient) AS onset, district FROM cases", {"rows": "cases"}),
        ("SELECT json_extract('{}', patient) AS onset FROM cases", {"rows": "cases"}),
    ],
    ids=["without rows", "names among the dates", "the database quotes a cell"],
)
def test_an_error_about_a_querys_rows_quotes_none(home, server, run, clinic, query, keys):
    configure(home, clinic, query=query, **keys)
    assert run("load")[0] == 1
    assert len(server.requests) == 1
    assert_nothing_stored(home)
    assert PRIVATE.findall(stored_and_sent(home, server)) == []


def test_a_preview_shows_what_the_query_gives_and_writes_nothing(home, run, clinic):
    configure(home, clinic, query="SELECT onset, district, count(*) AS new_cases FROM cases GROUP BY 1, 2")
    status, out, _ = run("preview", "--format", "csv")
    assert status == 0
    assert "Ashby,cases,2024-01-01,5,5" in out
    assert list(home.root.iterdir()) == [home.config]


def test_a_preview_needs_a_file_or_a_url(run):
    with pytest.raises(SystemExit, match="2"):
        run("preview")


def test_a_query_beside_a_file_is_an_error(home, run):
    configure(home, "cases.csv", query="SELECT 1")
    status, _, err = run("load")
    assert status == 1
    assert "sources.clinic.query needs a database's address" in err


def test_a_refresh_from_postgresql_tells_prefect_no_secret(home, server, clinic_server):
    configure(home, clinic_server, query="SELECT * FROM cases", rows="cases")
    result = casecast("refresh", "--home", home.root, "--as-of", "2024-03-11")
    assert result.returncode == 0, result.stderr
    assert rows(home, TOTALS) == [("Ashby", 300), ("Bray", 600)]
    assert value(home, "SELECT count(*) FROM latest_forecasts") == 8
    assert PRIVATE.findall(stored_and_sent(home, server) + result.stderr.encode()) == []


DROPS = "SELECT n, CASE WHEN n > 45000 THEN pg_terminate_backend(pg_backend_pid()) END FROM generate_series(1, 90000) n"


@pytest.mark.parametrize(
    ("password", "query", "cause"),
    [
        ("s3cret", "SELECT * FROM cases", "refused the login"),
        (PASSWORD, DROPS, "dropped the connection"),
        (PASSWORD, "SELECT patient::date FROM cases", "failed in the query"),
    ],
    ids=["wrong password", "dropped connection", "bad cell"],
)
def test_a_failure_of_postgresql_is_explained(home, server, clinic_server, monkeypatch, password, query, cause):
    monkeypatch.setenv("CLINIC_PASSWORD", password)
    configure(home, clinic_server, query=query, rows="cases")
    result = casecast("refresh", "--home", home.root)
    assert result.returncode == 1
    assert cause in result.stderr.splitlines()[-1]
    assert "Traceback" not in result.stderr
    assert_nothing_stored(home)
    assert PRIVATE.findall(stored_and_sent(home, server) + result.stderr.encode()) == []


WEEKS = [["measles0001", f"2024W{week}", unit, "4"] for week in range(1, 31) for unit in ("bo", "kono")]


@pytest.mark.parametrize(
    ("path", "asked", "reply", "total"),
    [(DATASET, "", socrata(weekly_records()), 7500), (ANALYTICS, QUESTION, paged_analytics(WEEKS, 25), 240)],
    ids=["socrata", "dhis2"],
)
def test_a_portal_is_stored_only_once_all_pages_have_come(home, server, run, monkeypatch, path, asked, reply, total):
    for name in ("SOCRATA_APP_TOKEN", "DHIS2_TOKEN"):
        monkeypatch.setenv(name, "s3cret")
    configure(home, server.script(path, reply, Reply(404), reply) + asked)
    status, _, err = run("load")
    assert status == 1
    assert "answered 404 Not Found. Check" in err
    assert_nothing_stored(home)
    assert run("load")[0] == 0
    assert value(home, "SELECT sum(new_count) FROM observations") == total
    assert PRIVATE.findall(stored_and_sent(home, server)) == []


def test_dhis2s_week_in_progress_is_known_as_such(home, server, run):
    configure(home, server.script(ANALYTICS, analytics(WEEKS)) + QUESTION)
    assert run("load", "--as-of", "2024-07-24")[0] == 0
    assert any("2024-07-28" in repr(issue) for issue in rows(home, "FROM quality_issues WHERE severity = 'warning'"))


def save_week(folder, number, suffix=".xlsx"):
    day = date(2024, 1, 7) + timedelta(weeks=number)
    table = pd.DataFrame({"Week ending": day, "District": ["Ashby", "Bray"], "New cases": [10 + number % 3, 5]})
    folder.mkdir(exist_ok=True)
    (table.to_excel if suffix == ".xlsx" else table.to_csv)(folder / f"week {number}{suffix}", index=False)


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_a_file_a_week_makes_one_history(home, run, suffix):
    configure(home, f"inbox/*{suffix}")
    assert "No file matches" in run("load")[2]
    for number in range(12):
        save_week(home.root / "inbox", number, suffix)
    (home.root / "inbox" / f"~$week 11{suffix}").write_bytes(b"lock")
    assert run("load", "--as-of", "2024-03-25")[0] == 0
    save_week(home.root / "inbox", 12, suffix)
    assert run("load", "--as-of", "2024-04-01")[0] == 0
    assert rows(home, TOTALS) == [("Ashby", 142), ("Bray", 65)]
    assert value(home, "SELECT count(*) FROM releases") == 2


def test_a_pattern_works_on_the_command_line(home, run, tmp_path):
    for number in range(3):
        save_week(tmp_path / "inbox", number)
    pattern = str(tmp_path / "inbox" / "*.xlsx")
    assert "Bray,cases,2024-01-21,5,15" in run("preview", pattern, "--format", "csv")[1]
    assert "No file matches" in run("load", "--file", pattern + "m")[2]
    assert run("load", "--file", pattern)[0] == 0
    assert rows(home, TOTALS) == [("Ashby", 33), ("Bray", 15)]
