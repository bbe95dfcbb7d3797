"""A home of every format so far opens, whole, and can be carried on."""

import json
import shutil
from datetime import date

import duckdb
import pytest

from tasks.output.status import read_status
from tasks.publish.publishing import republish
from tests.homes import epidemic, refresh, rows, value
from tests.warehouse.freeze import FORMATS
from warehouse.connection import connect
from warehouse.direct import FORMAT_VERSION, write_ahead_log
from warehouse.schema import migrate, open_store

TABLES = "SELECT table_name, sql FROM duckdb_tables() ORDER BY 1"


def thaw(version, home):
    shutil.copytree(FORMATS / str(version) / "home", home.root)
    with duckdb.connect(str(home.store)) as store:
        store.execute((FORMATS / str(version) / "store.sql").read_text(encoding="utf-8"))
    return json.loads((FORMATS / str(version) / "views.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_frozen_home_opens_whole(home, version):
    views = thaw(version, home)
    republish(home)
    for view, frozen in views.items():
        columns = ", ".join(f'"{column}"::VARCHAR' for column in frozen["columns"])
        found = rows(home, f"SELECT {columns} FROM {view} ORDER BY ALL")
        assert (view, len(found), list(found[0]), list(found[-1])) == (
            view,
            frozen["count"],
            frozen["first"],
            frozen["last"],
        )
    assert value(home, "SELECT count(*) FROM observations_as_of('2021-01-16')") == 15
    assert any("A frozen analysis" in page.read_text(encoding="utf-8") for page in home.reports.rglob("*.html"))
    commands = ["refresh", "withdraw", "load"] if "withdrawn_releases" in views else ["refresh", "load"]
    assert [run.command for run in read_status(home).last_runs] == commands


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_frozen_home_is_carried_on(home, version):
    thaw(version, home)
    refresh(home, epidemic(["01"], 29).drop(columns="new_deaths"))
    assert rows(home, "SELECT DISTINCT origin, model FROM latest_forecasts ORDER BY ALL") == [
        (date(2021, 1, 29), "baseline"),
        (date(2021, 1, 29), "ensemble"),
    ]
    assert value(home, "SELECT count(*) FROM scores WHERE origin = '2021-01-22'") == 2


@pytest.mark.parametrize(
    ("digest", "kind"), [("abc", ("own", False)), ("feeds:abc", ("built-in", True)), ("plugin:abc", ("plug-in", False))]
)
def test_facts_that_were_part_of_a_digest_or_a_sentence_get_their_columns(home, digest, kind):
    thaw(5, home)
    with duckdb.connect(str(home.store)) as store:
        store.execute("UPDATE record.releases SET input_digest = ?", [digest])
        silent = "status = 'skipped', reason = 'not reported since 2021-01-03'"
        store.execute(f"UPDATE record.fits SET {silent} WHERE origin = '2021-01-15'")
    republish(home)
    assert rows(home, "SELECT kind, has_feeds FROM record.sources") == [kind]
    codes = "SELECT DISTINCT reason_code, last_reported FROM fits WHERE origin = '2021-01-15'"
    assert rows(home, codes) == [("not_reported", date(2021, 1, 3))]


def test_the_tables_do_not_change_without_a_new_format(home, tmp_path):
    thaw(FORMAT_VERSION, home)
    with open_store(home.store) as frozen, open_store(tmp_path / "new.duckdb") as new:
        assert new.rows(TABLES) == frozen.rows(TABLES)


def test_a_run_that_dies_just_after_a_migration_leaves_a_store_that_opens(home):
    thaw(1, home)
    with connect(home.store) as database:
        migrate(database)
        died = {file: file.read_bytes() for file in (home.store, write_ahead_log(home.store))}
    for file, content in died.items():
        file.write_bytes(content)
    republish(home)
    assert rows(home, "SELECT DISTINCT origin, version FROM latest_forecasts") == [(date(2021, 1, 22), "1.0.0")]
