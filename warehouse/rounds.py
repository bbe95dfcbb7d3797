"""Stores rounds of forecasts, and gives later rounds their notes."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields
from datetime import date
from typing import Any

import pyarrow as pa

from warehouse.connection import Database


@dataclass(frozen=True)
class Round:
    """One source, forecast from one origin with one release's data."""

    source: str
    kind: str  # live, backtest or warmup
    release_id: int
    as_of: date
    origin: date
    saw_revised_data: bool
    regions: Sequence[str] | None  # None for all
    models: Sequence[str]

    def covers(self, other: "Round") -> bool:
        """Whether this round took in all the regions and models of the other."""
        regions = self.regions is None or (other.regions is not None and set(other.regions) <= set(self.regions))
        return regions and set(other.models) <= set(self.models)


@dataclass(frozen=True)
class RoundTables:
    """The rows of the tables of the same names, less their identifiers and `shown`."""

    notes: pa.Table
    fits: pa.Table
    forecasts: pa.Table
    daily_paths: pa.Table


def stored_rounds(database: Database, source: str) -> dict[int, Round]:
    columns = ", ".join(field.name for field in fields(Round))
    query = f"SELECT round_id, {columns} FROM record.rounds WHERE source = $source ORDER BY round_id"
    return {row.pop("round_id"): Round(**row) for row in database.rows(query, source=source)}


def read_notes(database: Database, round_id: int) -> pa.Table:
    return database.arrow(f"SELECT series_id, origin, name, numbers FROM record.notes WHERE round_id = {round_id:d}")


def add_round(database: Database, round_: Round, tables: RoundTables) -> None:
    """All or nothing, so that a stopped backtest resumes at the round it was in."""
    with database.transaction():
        round_id = database.next_id("record.rounds", "round_id")
        database.insert_row("record.rounds", round_id=round_id, **asdict(round_))
        with database.staged("noted", tables.notes):
            database.run("INSERT INTO record.notes BY NAME SELECT $id AS round_id, * FROM noted", id=round_id)
        if round_.kind != "warmup" and len(tables.fits):
            _issue(database, round_id, round_, tables)
            origins = tables.fits["origin"].unique().to_pylist()
            for table in ("record.fits", "record.forecasts"):
                _choose_shown(database, table, round_.source, min(origins), max(origins))
            _advance_newest_origins(database, round_id)
            _replace_daily_paths(database, round_id, tables.daily_paths)


def count_latest_fits(database: Database, source: str) -> dict[str, Any]:
    """Of the newest origins: the series, those forecast, those that are silent, and the fits that failed."""
    return database.rows(
        """
        SELECT
            count(DISTINCT (region, target)) AS series,
            count(DISTINCT (region, target)) FILTER (status = 'ok') AS forecast,
            count(DISTINCT (region, target)) FILTER (reason LIKE 'not reported%') AS silent,
            count(*) FILTER (status = 'failed') AS failed,
            mode(reason) FILTER (status = 'failed') AS failure
        FROM main.fits SEMI JOIN record.regions USING (source, region) WHERE source = $source AND is_latest
        """,
        source=source,
    )[0]


def _issue(database: Database, round_id: int, round_: Round, tables: RoundTables) -> None:
    """Leaves out what an earlier round, of fewer regions or models, already issued from the same data."""
    same_data = [
        stored_id
        for stored_id, stored in stored_rounds(database, round_.source).items()
        if (stored.kind, stored.release_id, stored.origin) == (round_.kind, round_.release_id, round_.origin)
        and stored_id != round_id
    ]
    unissued = f"""
        ANTI JOIN (SELECT * FROM record.fits WHERE round_id IN ({", ".join(map(str, same_data)) or "NULL"}))
        USING (series_id, model, origin)
    """
    with database.staged("forecast", tables.forecasts), database.staged("fitted", tables.fits):
        database.run(
            f"""
            INSERT INTO record.forecasts BY NAME
            SELECT
                $first_id - 1 + row_number() OVER (ORDER BY model, series_id, horizon) AS forecast_id,
                $id AS round_id, true AS shown, *
            FROM forecast {unissued} ORDER BY forecast_id
            """,
            first_id=database.next_id("record.forecasts", "forecast_id"),
            id=round_id,
        )
        database.run(
            f"INSERT INTO record.fits BY NAME SELECT $id AS round_id, true AS shown, * FROM fitted {unissued}",
            id=round_id,
        )


def _choose_shown(database: Database, table: str, source: str, first: date, last: date) -> None:
    """Of each origin: the last live round; else the first backtest, one on unrevised data if there is one."""
    database.run(
        f"""
        UPDATE {table} AS issued SET shown = false
        FROM (
            SELECT series_id, model, candidate.origin, round_id
            FROM {table} AS candidate JOIN record.rounds USING (round_id)
            WHERE source = $source AND shown AND candidate.origin BETWEEN $first AND $last
            QUALIFY dense_rank() OVER (
                PARTITION BY series_id, model, candidate.origin
                ORDER BY
                    CASE WHEN kind = 'live' THEN as_of END DESC NULLS LAST,
                    CASE WHEN kind = 'live' THEN round_id END DESC,
                    saw_revised_data,
                    round_id
            ) > 1
        ) AS hidden
        WHERE issued.origin BETWEEN $first AND $last AND issued.origin = hidden.origin
            AND issued.round_id = hidden.round_id AND issued.series_id = hidden.series_id
            AND issued.model = hidden.model
        """,
        source=source,
        first=first,
        last=last,
    )


def _advance_newest_origins(database: Database, round_id: int) -> None:
    database.run(
        """
        UPDATE record.series SET newest_origin = fitted.origin
        FROM (SELECT DISTINCT series_id, origin FROM record.fits WHERE round_id = $id) AS fitted
        WHERE series.series_id = fitted.series_id AND (newest_origin IS NULL OR newest_origin < fitted.origin)
        """,
        id=round_id,
    )


def _replace_daily_paths(database: Database, round_id: int, paths: pa.Table) -> None:
    newest = f"""(
        SELECT series_id, model FROM record.forecasts JOIN record.series USING (series_id)
        WHERE round_id = {round_id:d} AND shown AND horizon = 1 AND origin = newest_origin
    )"""
    database.run(f"DELETE FROM record.daily_paths WHERE (series_id, model) IN {newest}")
    with database.staged("paths", paths):
        database.run(
            f"INSERT INTO record.daily_paths BY NAME SELECT * FROM paths SEMI JOIN {newest} USING (series_id, model)"
        )
