"""The record of what ran, how each source fared, and what validation found."""

from collections.abc import Collection
from datetime import UTC, date, datetime

import pandas as pd

from warehouse.connection import Database


def start_run(database: Database, command: str) -> int:
    with database.transaction():
        # The caller holds the home's lock, so a run that never ended has died.
        database.run("""
            UPDATE record.runs
            SET status = 'interrupted', message = 'The process ended before the run did; its finished steps were kept.'
            WHERE finished_at IS NULL AND status = 'running'
        """)
        run_id = database.next_id("record.runs", "run_id")
        database.insert_row("record.runs", run_id=run_id, command=command, started_at=now(), status="running")
    return run_id


def finish_run(database: Database, run_id: int, failure: str | None) -> None:
    database.run(
        "UPDATE record.runs SET finished_at = $now, status = $status, message = $failure WHERE run_id = $run_id",
        now=now(),
        status="failed" if failure else "ok",
        failure=failure,
        run_id=run_id,
    )


def fail_open_runs(database: Database, failure: str | None) -> None:
    for run in database.rows("SELECT run_id FROM record.runs WHERE status = 'running'"):
        finish_run(database, run["run_id"], failure)


def add_source_run(database: Database, run_id: int, source: str, status: str, message: str) -> None:
    database.insert_row("record.source_runs", run_id=run_id, source=source, status=status, message=message)


def completed_since_failure(database: Database, source: str, run_id: int) -> bool:
    """Whether a run has completed the source since the last earlier run that failed or died."""
    return bool(
        database.value(
            """
            SELECT count(*) FROM record.source_runs
            WHERE source = $source
                AND run_id > ALL (SELECT run_id FROM record.runs WHERE status <> 'ok' AND run_id < $run_id)
            """,
            source=source,
            run_id=run_id,
        )
    )


def add_findings(
    database: Database, run_id: int, source: str, as_of: date, release_id: int | None, findings: pd.DataFrame
) -> None:
    """Stores findings.

    With no `release_id` they are those of a refusal, and refusing the same file again adds nothing.
    """
    with database.staged("found", findings):
        database.run(
            """
            INSERT INTO record.findings
            SELECT
                $run_id, $source, $as_of, $release_id,
                "check", severity, message, region, target, date::DATE, value, is_remainder
            FROM found
            WHERE $release_id IS NOT NULL OR message NOT IN (
                SELECT message FROM record.findings WHERE source = $source AND as_of = $as_of AND release_id IS NULL
            )
            """,
            run_id=run_id,
            source=source,
            as_of=as_of,
            release_id=release_id,
        )


def take_findings(database: Database, release_id: int, checks: Collection[str]) -> int | None:
    """Deletes the release's findings of these checks. Returns the run that made them, or None if there were none."""
    query = "DELETE FROM record.findings WHERE release_id = $id AND list_contains($checks, check_name) RETURNING run_id"
    run_id: int | None = database.value(query, id=release_id, checks=list(checks))
    return run_id


def now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)
