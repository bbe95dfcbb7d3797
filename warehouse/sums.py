"""Keeps the config's sums, and gives each a series in every region that has all of its parts."""

from collections.abc import Collection, Sequence
from datetime import date

from warehouse.connection import Database
from warehouse.forecasts import ALL_ROUNDS
from warehouse.latest import choose_latest
from warehouse.releases import ALL_SERIES, read_sums
from warehouse.trends import outdate_trends

_OF_SUM = "source = $source AND target = $target"
# The newest figures of a sum's parts, whether or not the sum is in force.
_COUNTED_PARTS = """
    SELECT region, target, date, new_count FROM record.latest JOIN record.series USING (series_id)
    WHERE source = $source AND list_contains($parts, target) AND new_count IS NOT NULL
"""


def published_targets(database: Database, source: str) -> set[str]:
    """Those of every release so far, without the sums."""
    query = (
        "SELECT DISTINCT target FROM record.target_series ANTI JOIN record.sums USING (source, target) "
        "WHERE source = $source"
    )
    return {row["target"] for row in database.rows(query, source=source)}


def last_round_without_sums(database: Database, source: str) -> int:
    """The rounds up to this round_id lack one of the source's sums. 0 if it has none."""
    query = "SELECT coalesce(max(after_round_id), 0) FROM record.sums WHERE source = $source"
    return int(database.value(query, source=source))


def add_sum(database: Database, source: str, target: str, parts: Sequence[str]) -> None:
    """A sum that was in force before, with the same parts, gets its series and so its forecasts back."""
    named = {"source": source, "target": target, "parts": sorted(parts)}
    retired = f"FROM record.retired_series WHERE {_OF_SUM} AND parts = $parts"
    with database.transaction():
        database.run(
            f"""
            INSERT INTO record.sums
            SELECT $source, $target, $parts, coalesce(max(round_id), 0) FROM {ALL_ROUNDS} WHERE source = $source
            """,
            **named,
        )
        database.run(f"INSERT INTO record.series BY NAME SELECT * EXCLUDE (parts) {retired}", **named)
        database.run(f"DELETE {retired}", **named)
        _outdate(database, source, target)


def retire_sum(database: Database, source: str, target: str) -> None:
    """Takes its series out of every view. A forecast of flu + RSV is never scored against flu + RSV + COVID-19."""
    named = {"source": source, "target": target}
    with database.transaction():
        for table in ("alerts", "delays", "latest_fits", "paths", "seasons", "trends", "usual"):
            database.run(
                f"DELETE FROM record.{table} WHERE series_id IN (SELECT series_id FROM record.series WHERE {_OF_SUM})",
                **named,
            )
        database.run(
            f"""
            INSERT INTO record.retired_series BY NAME
            SELECT series.*, parts FROM record.series JOIN record.sums USING (source, target) WHERE {_OF_SUM}
            """,
            **named,
        )
        for table in ("series", "signals", "sums"):
            database.run(f"DELETE FROM record.{table} WHERE {_OF_SUM}", **named)
        _outdate(database, source, target)


def retire_namesakes(database: Database, source: str, table: str) -> None:
    """Makes way for the targets in a staged table, so that no published figure is stored under a sum's series."""
    for target in read_sums(database, source):
        if database.value(f"SELECT count(*) FROM {table} WHERE target::VARCHAR = $target", target=target):
            retire_sum(database, source, target)


def add_sum_series(database: Database, source: str) -> None:
    database.run(
        """
        INSERT INTO record.series (series_id, source, region, target)
        SELECT $first_id - 1 + row_number() OVER (ORDER BY target, region), $source, region, target
        FROM (
            SELECT region, sums.target FROM record.sums JOIN record.series AS part USING (source)
            WHERE source = $source AND list_contains(parts, part.target)
            GROUP BY region, sums.target, parts HAVING count(*) = len(parts)
            EXCEPT SELECT region, target FROM record.series WHERE source = $source
        )
        """,
        first_id=database.next_id(ALL_SERIES, "series_id"),
        source=source,
    )


def find_days_beside_weeks(
    database: Database, source: str, parts: Collection[str]
) -> tuple[str, date, str, str] | None:
    """A region and date up to which five figures of one part are daily and five of another weekly, and those two."""
    found = database.rows(
        f"""
        SELECT
            region, date,
            min(target) FILTER (four_back > date - 7) AS daily,
            min(target) FILTER (four_back = date - 28 AND two_back = date - 14 AND one_back = date - 7) AS weekly
        FROM (
            SELECT
                *, lag(date) OVER own AS one_back, lag(date, 2) OVER own AS two_back,
                lag(date, 4) OVER own AS four_back
            FROM ({_COUNTED_PARTS}) WINDOW own AS (PARTITION BY region, target ORDER BY date)
        )
        GROUP BY region, date HAVING daily IS NOT NULL AND weekly IS NOT NULL ORDER BY date DESC, region LIMIT 1
        """,
        source=source,
        parts=list(parts),
    )
    return tuple(found[0].values()) if found else None


def count_shared_dates(database: Database, source: str, parts: Collection[str]) -> tuple[int, int]:
    """How many of the regions' dates have all the parts, and how many between those have a figure for only some."""
    [counted] = database.rows(
        f"""
        SELECT count(*) FILTER (is_whole) AS whole, count(*) FILTER (has_figure AND NOT is_whole) AS broken FROM (
            SELECT region, date, count(*) = len($parts) AS is_whole, bool_or(new_count <> 0) AS has_figure
            FROM ({_COUNTED_PARTS}) GROUP BY region, date
            QUALIFY date BETWEEN min(date) FILTER (is_whole) OVER (PARTITION BY region)
                AND max(date) FILTER (is_whole) OVER (PARTITION BY region)
        )
        """,
        source=source,
        parts=list(parts),
    )
    return counted["whole"], counted["broken"]


def _outdate(database: Database, source: str, target: str) -> None:
    outdate_trends(database, source)
    for table in ("season_inputs", "signal_inputs"):
        database.run(f"DELETE FROM record.{table} WHERE source = $source", source=source)
    of_sum = "source = $source AND target IN ($target, '*')"
    database.run(f"UPDATE record.alert_rules SET inputs = NULL WHERE {of_sum}", source=source, target=target)
    choose_latest(database, source)
