import gc
import sqlite3
import sys
import time
from contextlib import closing

import duckdb
import pytest
from sqlalchemy import NullPool, create_engine

from tasks.config import limits
from tasks.config.read_options import ReadOptions
from tasks.download.obtain import obtain
from tasks.download.systems import table_file
from tasks.download.systems.database import Query
from tasks.errors import DownloadError, UnreadableFileError
from tasks.reading.tables import read_tables
from tests.loopback import dead_url
from warehouse.other_databases import rows

pytestmark = pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")

TABLE = (
    "DROP TABLE IF EXISTS cases",
    "CREATE TABLE cases (onset date, district varchar(20), patient varchar(20))",
    "INSERT INTO cases VALUES ('2024-01-05', '01', 'Zyxwv'), ('2024-01-06', 'Bray: 5%', 'Zyxwv'), (NULL, 'NA', NULL)",
)
SERVERS = [pytest.param(name, marks=pytest.mark.long) for name in ("postgres", "mariadb")]
every_database = pytest.mark.parametrize("database", ["sqlite", "duckdb", *SERVERS], indirect=True)
every_server = pytest.mark.parametrize("database", SERVERS, indirect=True)


class DatabaseFile:
    def __init__(self, kind, path):
        self.address, self._engine = f"{kind}:///{path.name}", create_engine(f"{kind}:///{path}", poolclass=NullPool)

    def run(self, *statements):
        with self._engine.begin() as connection:
            results = [connection.exec_driver_sql(statement) for statement in statements]
            return results[-1].fetchall() if results[-1].returns_rows else []


@pytest.fixture
def database(request, tmp_path):
    kind = getattr(request, "param", "sqlite")
    is_file = kind in ("sqlite", "duckdb")
    database = DatabaseFile(kind, tmp_path / "clinic.db") if is_file else request.getfixturevalue(kind)
    database.run(*TABLE)
    return database


@pytest.fixture
def ask(tmp_path, raw_dir):
    def ask(address, text, minutes=2, **options):
        obtained = obtain("town", [address], raw_dir=raw_dir, base_dir=tmp_path, query=Query(text, minutes, **options))
        (table,) = read_tables(obtained.files[0].raw, ReadOptions())
        return table.cells.to_dict("list")

    return ask


@pytest.fixture
def refusal(ask, raw_dir):
    def refusal(*arguments, **options):
        with pytest.raises(DownloadError) as error:
            ask(*arguments, **options)
        assert not list(raw_dir.rglob("*"))
        return str(error.value)

    return refusal


def kind_of(database):
    return database.address.partition(":")[0]


@every_database
def test_the_rows_arrive_as_text_over_several_batches(database, ask, monkeypatch):
    monkeypatch.setattr(rows, "BATCH_ROWS", 2)
    assert ask(database.address, "SELECT onset, district FROM cases ORDER BY district") == {
        "onset": ["2024-01-05", "2024-01-06", ""],
        "district": ["01", "Bray: 5%", "NA"],
    }


@every_database
def test_signs_in_a_query_mean_what_they_do_in_sql(database, ask):
    query = """-- today's; and more
        SELECT ':name; %s ?' AS "n.b.", 7 % 4 AS rest FROM cases WHERE district LIKE 'Bray: %';
    """
    assert ask(database.address, query) == {"n.b.": [":name; %s ?"], "rest": ["3"]}


def test_postgresqls_types_are_written_so_that_they_read_in_one_way(postgres, ask):
    expected = {
        "1.234::numeric": "1.2340",
        "12.00::numeric": "12",
        "12345678901234567890::numeric": "12345678901234567890",
        "'NaN'::numeric": "",
        "1000::float8": "1000",
        "NULL::int": "",
        "true": "true",
        "'Köln'::text": "Köln",
        "'\\x00ff'::bytea": "00ff",
        "'2024-01-05 23:30'::timestamp": "2024-01-05T23:30:00",
        "'2024-01-05 23:30-05'::timestamptz": "2024-01-06T04:30:00+00:00",
        "'2024-01-05 23:30-05'::timestamptz AT TIME ZONE 'America/Bogota'": "2024-01-05T23:30:00",
    }
    query = "SELECT " + ", ".join(f"{value} AS c{number}" for number, value in enumerate(expected))
    assert [cell for (cell,) in ask(postgres.address, query).values()] == list(expected.values())


@pytest.mark.parametrize("database", ["duckdb"], indirect=True)
def test_duckdb_gives_times_with_a_zone(database, ask):
    [moment] = ask(database.address, "SELECT TIMESTAMPTZ '2024-06-15 12:00:00+00' AS seen")["seen"]
    assert moment.startswith("2024-06-1")


@every_database
@pytest.mark.parametrize(
    "query", ["DELETE FROM cases", "DROP TABLE cases", "SELECT 1; COMMIT; DELETE FROM cases", " -- nothing"]
)
def test_only_one_select_is_sent(database, refusal, query):
    assert "must be one SELECT" in refusal(database.address, query)
    assert len(database.run("SELECT * FROM cases")) == 3


@every_database
def test_the_database_itself_refuses_a_select_that_writes(database, refusal):
    setup, query = {
        "postgresql": (
            "CREATE OR REPLACE FUNCTION purge() RETURNS int LANGUAGE sql AS 'DELETE FROM cases RETURNING 1'",
            "SELECT purge()",
        ),
        "mariadb": (
            "CREATE OR REPLACE FUNCTION wipe() RETURNS int BEGIN DELETE FROM cases; RETURN 1; END",
            "SELECT wipe()",
        ),
    }.get(kind_of(database), ("SELECT 1", "WITH a AS (SELECT 1) DELETE FROM cases RETURNING district"))
    database.run(setup)
    assert "as it would write" in refusal(database.address, query)
    assert len(database.run("SELECT * FROM cases")) == 3


def test_postgresql_keeps_the_rows_in_a_cursor_on_the_server(postgres, ask):
    assert ask(postgres.address, "SELECT count(*) AS open FROM pg_cursors WHERE name <> ''") == {"open": ["1"]}


@every_database
@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("SELECT onsett FROM cases", "refused the query.*onsett"),
        ("SELECT * FROM casess", "refused the query.*casess"),
        ("SELECT onset FROM cases WHERE WHERE", "refused the query.*syntax"),
        ("SELECT onset FROM cases WHERE 1 = 0", "gave no rows"),
    ],
)
def test_a_wrong_query_is_explained(database, ask, query, cause):
    with pytest.raises(DownloadError, match=cause):
        ask(database.address, query)


@every_database
def test_two_columns_of_one_name_are_refused(database, refusal):
    assert "several columns named 'a'" in refusal(database.address, "SELECT onset AS a, district AS a FROM cases")


@pytest.mark.parametrize("database", ["sqlite", "duckdb", SERVERS[0]], indirect=True)
def test_an_error_about_a_cell_quotes_it_only_for_a_preview(database, refusal):
    spoilt = "json_extract('{}', patient)" if kind_of(database) == "sqlite" else "CAST(patient AS int)"
    query = f"SELECT {spoilt} AS age FROM cases"
    assert "Zyxwv" not in refusal(database.address, query)
    assert "Zyxwv" in refusal(database.address, query, may_quote_rows=True)


@every_server
def test_a_wrong_password_is_named_but_not_shown(database, refusal, monkeypatch):
    monkeypatch.setenv("CLINIC_PASSWORD", "wr0ng/s3cret")
    literal = database.address.replace("${CLINIC_PASSWORD}", "s3cret")
    for message in (refusal(database.address, "SELECT 1"), refusal(literal, "SELECT 1")):
        assert "refused the login" in message
        assert "s3cret" not in message


@every_server
def test_a_connection_that_drops_after_some_rows_keeps_none(database, refusal, monkeypatch):
    many, others, kill = {
        "postgresql": (
            "generate_series(1, 500000)",
            "SELECT pid FROM pg_stat_activity WHERE application_name = 'casecast'",
            "SELECT pg_terminate_backend({}, 5000)",
        ),
        "mariadb": (
            "seq_1_to_5000000",
            "SELECT id FROM information_schema.processlist WHERE info LIKE 'SELECT * FROM seq%'",
            "KILL {}",
        ),
    }[kind_of(database)]
    drained = table_file._drained

    def drop_after_a_batch(stream):
        for (session,) in database.run(others):
            database.run(kill.format(session))
        return drained(stream)

    monkeypatch.setattr(table_file, "_drained", drop_after_a_batch)
    assert "dropped the connection" in refusal(database.address, f"SELECT * FROM {many}")
    gc.collect()  # a driver may complain only then


@every_database
def test_a_query_that_hangs_is_given_up(database, refusal):
    endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT count(*) FROM n"
    query = {"postgresql": "SELECT pg_sleep(600)", "mariadb": "SELECT sleep(600)"}.get(kind_of(database), endless)
    assert "had not finished the query after 0.6 s" in refusal(database.address, query, minutes=0.01)


def test_postgresql_is_told_to_stop_a_query_that_was_given_up(postgres, refusal):
    refusal(postgres.address, "SELECT pg_sleep(600)", minutes=0.02)
    for _ in range(100):
        if not (left := postgres.run("SELECT 1 FROM pg_stat_activity WHERE application_name = 'casecast'")):
            break
        time.sleep(0.1)
    assert not left


@pytest.mark.parametrize("kind", ["sqlite", "duckdb"])
def test_a_missing_file_is_not_created(tmp_path, refusal, kind):
    assert f"{kind}:///gone.db names no file that exists" in refusal(f"{kind}:///gone.db", "SELECT 1")
    assert not (tmp_path / "gone.db").exists()


def test_an_absolute_path_may_have_signs_that_mean_something_in_an_address(tmp_path, ask):
    (folder := tmp_path / "Köln #1").mkdir()
    with closing(sqlite3.connect(folder / "a.db")) as connection:
        connection.execute("CREATE TABLE t AS SELECT 7 AS n")
    assert ask(f"sqlite:///{folder}/a.db", "SELECT n FROM t") == {"n": ["7"]}


def test_a_duckdb_file_that_is_held_for_writing_is_named(tmp_path, refusal):
    with duckdb.connect(tmp_path / "held.duckdb"):
        assert "held.duckdb cannot be opened" in refusal("duckdb:///held.duckdb", "SELECT 1")


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("postgres://ann:s3cret@{}/db", "cannot be opened"),
        ("mysql://ann:s3cret@{}/db", "cannot be opened"),
        ("postgresql://ann@{}/db?password=s3cret", "cannot be opened"),
        ("postgresql://ann:my@s3cret@{}/db", "has an @ in its password"),
        ("postgresql://ann:s3cret@127.0.0.1:port/db", "is not a database's address"),
        ("postgress://ann:s3cret@{}/db", "does not know, postgress"),
        ("postgresql+asyncpg://ann:s3cret@{}/db", "Leave out +asyncpg"),
    ],
)
def test_a_wrong_address_is_explained_without_its_password(refusal, address, cause):
    message = refusal(address.format(dead_url("").removeprefix("http://")), "SELECT 1")
    assert cause in message
    assert "s3cret" not in message


def test_an_address_that_is_all_in_a_variable_is_shown_as_that(refusal, monkeypatch):
    monkeypatch.setenv("CLINIC", f"postgresql://annabel:s3cret@{dead_url('').removeprefix('http://')}/wards")
    message = refusal("${CLINIC}", "SELECT 1")
    assert message.startswith("${CLINIC} cannot be opened")
    assert not any(part in message for part in ("annabel", "s3cret", "127.0.0.1", "wards"))


@pytest.mark.parametrize(
    ("kind", "module", "package"),
    [("postgresql", "psycopg", "psycopg[binary]"), ("mysql", "pymysql", "pymysql"), ("mssql", "pyodbc", "pyodbc")],
)
def test_a_missing_driver_is_named_with_its_command(refusal, monkeypatch, kind, module, package):
    monkeypatch.setitem(sys.modules, module, None)
    assert f'pip install "{package}"' in refusal(f"{kind}://127.0.0.1/db", "SELECT 1")


def test_a_database_without_a_query_asks_for_one(database, get):
    with pytest.raises(DownloadError, match="A database also needs query"):
        get(database.address)


def test_the_size_limits_hold_while_the_rows_arrive(database, ask, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 30_000)
    with pytest.raises(UnreadableFileError, match="over the limit of 30,000 rows"):
        ask(database.address, "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n")


def test_a_file_that_is_no_database_is_named(tmp_path, refusal):
    (tmp_path / "cases.db").write_text("date,cases\n" * 100, encoding="utf-8")
    assert "could not answer: “file is not a database”" in refusal("sqlite:///cases.db", "SELECT * FROM cases")


def test_a_functions_own_error_is_not_quoted(postgres, refusal):
    body = "BEGIN RAISE 'Patient Zyxwv does not exist'; END"
    postgres.run(f"CREATE OR REPLACE FUNCTION ward() RETURNS int LANGUAGE plpgsql AS $$ {body} $$")
    assert "Zyxwv" not in refusal(postgres.address, "SELECT ward()")
