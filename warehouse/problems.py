"""Remembers what is wrong although no run has failed, and what of it has been told."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import date

from warehouse.connection import Database
from warehouse.direct import Problem


def read_problems(database: Database) -> list[Problem]:
    return [Problem(**row) for row in database.rows("FROM record.problems ORDER BY ALL")]


def replace_problems(database: Database, problems: Sequence[Problem]) -> None:
    with database.transaction():
        database.run("DELETE FROM record.problems")
        for problem in problems:
            database.insert_row("record.problems", **asdict(problem))


def read_lost_regions(database: Database) -> list[Problem]:
    """The regions that a rule names, and that the newest release no longer has."""
    query = """
        SELECT source, 'region_gone' AS code, target, rule, region
        FROM (SELECT *, unnest(regions) AS region FROM record.alert_rules WHERE problem IS NULL)
        ANTI JOIN record.regions USING (source, region)
        -- Signals are summed for a parent, whether or not it has a row of its own.
        WHERE basis <> 'signal'
            OR (source, region) NOT IN (SELECT source, parent FROM record.regions WHERE parent IS NOT NULL)
        ORDER BY ALL
    """
    return [Problem(**row) for row in database.rows(query)]


def read_updates(database: Database, source: str) -> dict[str | None, list[tuple[date, date, int]]]:
    """The as_of, last date and run of each release that brought a later date. By target where they come separately."""
    query = """
        WITH reached AS (
            SELECT NULL AS target, release_id, last_date
            FROM record.releases JOIN record.sources USING (source) WHERE source = $source AND NOT has_feeds
            UNION ALL
            SELECT target, release_id, max(date)
            FROM record.changes JOIN record.target_series USING (series_id) JOIN record.sources USING (source)
            WHERE source = $source AND has_feeds AND new_count IS NOT NULL GROUP BY ALL
        )
        SELECT target, as_of, reached.last_date, run_id FROM reached JOIN record.releases USING (release_id)
        QUALIFY reached.last_date > coalesce(max(reached.last_date) OVER (
            PARTITION BY target ORDER BY as_of, release_id ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
        ), DATE '-infinity')
        ORDER BY as_of, release_id
    """
    updates: dict[str | None, list[tuple[date, date, int]]] = {}
    for row in database.rows(query, source=source):
        updates.setdefault(row["target"], []).append((row["as_of"], row["last_date"], row["run_id"]))
    return updates


def read_checked_days(database: Database) -> dict[str, date]:
    """By source, the last day on which it was loaded or refreshed."""
    rows = database.rows("SELECT source, checked_on FROM record.sources WHERE checked_on IS NOT NULL ORDER BY source")
    return {row["source"]: row["checked_on"] for row in rows}
