import duckdb
import pytest

from tests.homes import casecast, epidemic, load, rows, snapshot
from warehouse import schema
from warehouse.direct import FORMAT_VERSION
from warehouse.errors import WarehouseError
from warehouse.schema import open_store

SERIES = ["source", "region", "target"]
FORECASTS = [
    *SERIES,
    *("model", "kind", "as_of", "origin", "horizon", "target_date", "median"),
    *("lower_50", "upper_50", "lower_95", "upper_95", "total_median"),
]
PROMISED = {
    "observations": [*SERIES, "date", "new_count", "total_count"],
    "observations_as_of('2021-01-01')": [*SERIES, "date", "new_count", "total_count"],
    "regions": ["source", "region", "name", "level", "parent", "population"],
    "forecasts": FORECASTS,
    "latest_forecasts": [*FORECASTS, "name"],
    "forecast_quantiles": [*SERIES, "model", "origin", "horizon", "quantile", "value"],
    "daily_forecasts": [*SERIES, "model", "origin", "date", "median", "total_median"],
    "fits": [
        *SERIES,
        *("model", "origin", "status", "reason", "parameters", "r0", "doubling_days"),
        *("peak_date", "final_size", "rmse", "r2", "reliable"),
    ],
    "scores": [*FORECASTS, "actual", "total_actual", "wis", "log_wis", "accuracy_pct", "in_50", "in_95"],
    "alerts": [*SERIES, "origin", "horizon", "target_date", "rule", "threshold", "chance", "raised"],
    "leaderboard": [
        *("source", "target", "model", "kind", "horizon", "forecasts"),
        *("relative_wis", "accuracy_pct", "cover_50", "cover_95"),
    ],
}


@pytest.mark.parametrize("view", PROMISED)
def test_views_have_their_promised_columns(built_home, view):
    assert set(PROMISED[view]) <= {row[0] for row in rows(built_home, f"DESCRIBE FROM {view}")}


def test_every_view_and_column_has_a_comment(built_home):
    for catalogue in ("duckdb_views()", "duckdb_columns()"):
        comments = rows(built_home, f"SELECT comment FROM {catalogue} WHERE schema_name = 'main' AND NOT internal")
        assert len(comments) >= len(PROMISED)
        assert all(comment for (comment,) in comments)


def test_the_format_version_is_the_number_of_migrations(tmp_path):
    with open_store(tmp_path / "store.duckdb") as database:
        assert database.value("SELECT version FROM record.format") == FORMAT_VERSION


@pytest.fixture
def next_migration(monkeypatch):
    def add(script):
        scripts = schema._scripts
        monkeypatch.setattr(schema, "_scripts", lambda folder: scripts(folder) + [script] * (folder == "migrations"))

    return add


def test_a_migration_keeps_the_rows(used_home, next_migration):
    next_migration("ALTER TABLE record.runs ADD COLUMN host VARCHAR")
    with open_store(used_home.store) as database:
        assert database.value("SELECT version FROM record.format") == FORMAT_VERSION + 1
        assert database.value("SELECT count(*) FROM record.runs WHERE host IS NULL") == 2
        assert database.value("SELECT count(*) FROM scores") == len(snapshot(used_home, ["scores"])["scores"])


def test_a_migration_that_fails_changes_nothing(used_home, next_migration):
    next_migration("DELETE FROM record.runs; SELECT error('half way')")
    with pytest.raises(Exception, match="half way"), open_store(used_home.store):
        pass
    with duckdb.connect(str(used_home.store), read_only=True) as store:
        assert store.execute("SELECT version, (SELECT count(*) FROM runs) FROM record.format").fetchall() == [
            (FORMAT_VERSION, 2)
        ]


@pytest.mark.parametrize(
    "command", [["refresh", "--source", "towns"], ["report"], ["sql", "SELECT 1"], ["status"], ["serve"]]
)
def test_a_newer_home_is_refused_untouched(used_home, command):
    for path in (used_home.store, used_home.published):
        with duckdb.connect(str(path)) as connection:
            connection.execute("UPDATE record.format SET version = version + 1")

    def files():
        return {
            path: path.read_bytes() for path in used_home.root.rglob("*") if path.is_file() and path.suffix != ".lock"
        }

    before = files()
    result = casecast(*command, "--home", used_home.root)
    assert result.returncode == 1
    assert "Upgrade casecast" in result.stderr
    assert files() == before


@pytest.mark.usefixtures("no_pages")
def test_a_damaged_store_is_named_and_can_be_restored(used_home):
    before = snapshot(used_home)
    used_home.store.write_bytes(b"not a database" * 1000)
    with pytest.raises(WarehouseError, match="store is damaged"):
        load(used_home, epidemic())
    used_home.store.unlink()
    load(used_home, epidemic())
    assert snapshot(used_home) == before
