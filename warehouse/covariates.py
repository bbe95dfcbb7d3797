"""Reads covariates back. They are stored as levels are, so the other readers leave them out."""

from datetime import date

import pandas as pd

from warehouse.connection import Database
from warehouse.releases import StoredRelease, content_query


def stored_roles(database: Database, source: str) -> dict[str, bool]:
    """For each name that the source has ever had a series of, whether it is a covariate."""
    query = """
        SELECT DISTINCT target, series_id IN (SELECT series_id FROM record.covariate_series) AS is_covariate
        FROM record.series WHERE source = $source
    """
    return {row["target"]: row["is_covariate"] for row in database.rows(query, source=source)}


def read_covariate_series(database: Database, source: str) -> pd.DataFrame:
    query = "SELECT series_id, region, target FROM record.covariate_series WHERE source = $source"
    return database.frame(query, source=source)


def read_covariate_values(database: Database, release: StoredRelease) -> pd.DataFrame:
    """Rows of series_id, date and value, without blanks."""
    return database.frame(f"""
        SELECT series_id, date, new_count AS value FROM ({content_query(database, release)})
        SEMI JOIN record.covariate_series USING (series_id) WHERE new_count IS NOT NULL
    """)


def days_without_new_counts(database: Database, source: str) -> set[date]:
    """The days whose releases changed covariates and nothing else."""
    query = """
        SELECT as_of FROM record.releases WHERE source = $source GROUP BY as_of
        HAVING sum(added + revised + removed) = 0 AND bool_or(release_id IN (
            SELECT release_id FROM record.changes SEMI JOIN record.covariate_series USING (series_id)
        ))
    """
    return {row["as_of"] for row in database.rows(query, source=source)}
