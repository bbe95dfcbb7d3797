"""What validation found, gathered by check."""

from collections.abc import Sequence
from typing import Any

from warehouse.connection import Database
from warehouse.reporting.sources import NEWEST_RELEASE

_NEWEST_FIRST = "(coalesce(date, DATE '0001-01-01'), abs(coalesce(value, 0)), region, target, message)"


def read_releases(database: Database, source: str) -> list[dict[str, Any]]:
    """The source's releases, newest first."""
    query = "SELECT * FROM main.releases WHERE source = $source ORDER BY as_of DESC, release_id DESC"
    return database.rows(query, source=source)


def read_checks(database: Database, release_ids: Sequence[int], examples: int) -> list[dict[str, Any]]:
    """For each release and check: its severity, how much it `found` and `stored`, and the newest `examples`."""
    return database.rows(f"""
        SELECT
            release_id, check_name, severity,
            sum(CASE WHEN is_remainder THEN value ELSE 1 END)::BIGINT AS found,
            count(*) FILTER (NOT is_remainder) AS stored, count(DISTINCT region) AS regions,
            arg_max(struct_pack(region, target, message), {_NEWEST_FIRST}, {examples:d})
                FILTER (NOT is_remainder) AS examples
        FROM record.findings WHERE release_id IN ({", ".join(map(str, release_ids)) or "NULL"})
        GROUP BY ALL ORDER BY found DESC, check_name
    """)


def read_warnings(database: Database, release_ids: Sequence[int]) -> list[dict[str, Any]]:
    """The warnings of up to 31 releases, newest first. Bit n of `releases` is set if the nth of them gave it.

    Each release repeats most warnings of the one before, and these are read once.
    """
    query = """
        SELECT
            check_name, region, target, date, message,
            bit_or(1 << (list_position($ids::INTEGER[], release_id) - 1)) AS releases
        FROM (
            -- Two rows of a file can give the very same warning, and both count.
            SELECT *, row_number() OVER (PARTITION BY release_id, check_name, region, target, date, message) AS repeat
            FROM record.findings
            WHERE list_contains($ids::INTEGER[], release_id) AND severity <> 'passed' AND NOT is_remainder
        )
        GROUP BY check_name, region, target, date, message, repeat
        ORDER BY date DESC NULLS LAST, check_name, region, target, message, repeat
    """
    return list(database.arrow(query, ids=list(release_ids)).to_pylist())


def read_refusals(database: Database, source: str, most: int) -> list[dict[str, Any]]:
    """The source's refused releases, newest first. One is `mended` once a later run has stored a release."""
    return database.rows(
        f"""
        SELECT as_of, list(message ORDER BY check_name, message) AS messages, run_id < (
            SELECT coalesce(max(run_id), 0) FROM record.releases WHERE source = $source
        ) AS mended
        FROM record.findings WHERE source = $source AND release_id IS NULL AND severity = 'error'
        GROUP BY as_of, run_id ORDER BY run_id DESC LIMIT {most:d}
        """,
        source=source,
    )


def read_flags(database: Database, source: str, examples: int) -> dict[tuple[str, str], list[dict[str, Any]]]:
    """The newest release's warnings by region and target: each check's count, last date and newest messages."""
    table = database.arrow(
        f"""
        SELECT
            region, target, check_name, count(*) AS found, max(date) AS date,
            arg_max(message, {_NEWEST_FIRST}, {examples:d}) AS messages
        FROM record.findings
        WHERE severity = 'warning' AND region IS NOT NULL AND release_id = ({NEWEST_RELEASE})
        GROUP BY ALL ORDER BY date DESC, check_name
        """,
        source=source,
    )
    flags: dict[tuple[str, str], list[dict[str, Any]]] = {}
    for row in table.to_pylist():
        flags.setdefault((row.pop("region"), row.pop("target")), []).append(row)
    return flags
