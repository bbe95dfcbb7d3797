"""Keeps actuals and scores in step with the latest counts, touching only what changed."""

from collections.abc import Iterator

import pandas as pd
import pyarrow as pa

from warehouse.connection import Database
from warehouse.releases import OF_SOURCE

_BATCH = 250_000


def target_dates(database: Database, source: str) -> pd.DataFrame:
    """Each series_id and target_date that some forecast or nowcast aims at."""
    query = f"""
        SELECT series_id, target_date FROM record.dated_forecasts WHERE shown AND {OF_SOURCE}
        UNION SELECT series_id, date FROM record.nowcasts WHERE shown AND {OF_SOURCE}
    """
    return database.frame(query, source=source)


def replace_actuals(database: Database, source: str, actuals: pd.DataFrame) -> None:
    """Replaces the actuals, and drops the scores of those that have been revised or withdrawn."""
    with database.transaction(), database.staged("known", actuals):
        database.run(
            f"""
            DELETE FROM record.scores WHERE forecast_id IN (
                SELECT forecast_id FROM record.dated_forecasts JOIN (
                    SELECT series_id, target_date, actual FROM record.actuals WHERE {OF_SOURCE}
                    EXCEPT SELECT series_id, target_date::DATE, actual FROM known
                ) USING (series_id, target_date)
            )
            """,
            source=source,
        )
        database.run(
            f"""
            DELETE FROM record.actuals WHERE {OF_SOURCE} AND NOT EXISTS (
                SELECT 1 FROM known
                WHERE known.series_id = actuals.series_id AND known.target_date = actuals.target_date
                    AND known.actual = actuals.actual AND known.total_actual IS NOT DISTINCT FROM actuals.total_actual
            )
            """,
            source=source,
        )
        database.run(
            "INSERT INTO record.actuals BY NAME FROM known ANTI JOIN record.actuals USING (series_id, target_date)"
        )


def unscored(database: Database) -> Iterator[pa.Table]:
    """Batches of forecast_id, quantiles and actual, small enough to hold in memory."""
    pending = """
        FROM (FROM record.dated_forecasts WHERE shown)
        JOIN record.actuals USING (series_id, target_date)
        ANTI JOIN record.scores USING (forecast_id)
        ANTI JOIN record.read_otherwise USING (round_id, series_id)
    """
    for row in database.rows(f"SELECT DISTINCT forecast_id // {_BATCH} * {_BATCH} AS first {pending} ORDER BY first"):
        yield database.arrow(f"""
            SELECT forecast_id, quantiles, actual {pending}
            WHERE forecast_id >= {row["first"]} AND forecast_id < {row["first"] + _BATCH} ORDER BY forecast_id
        """)


def add_scores(database: Database, scores: pd.DataFrame) -> None:
    database.insert("record.scores", scores)
