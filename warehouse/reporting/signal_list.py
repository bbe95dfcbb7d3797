"""The rows of `signals` that the command lists, and why there may be none."""

from typing import Any

from warehouse.connection import Database
from warehouse.reporting.sources import NEWEST_RELEASE

COLUMNS = (
    *("source", "region", "target", "date", "periods", "observed", "expected", "p_value", "raised", "leads"),
    *("regions", "first_date", "period", "is_latest"),
)


def read_listed_signals(database: Database, source: str, most_others: int) -> list[dict[str, Any]]:
    """One row for each outbreak of the newest period, and then the most surprising of those that are not raised.

    A row is left out where it would repeat another: a region within an outbreak, or a sum that one region accounts for.
    """
    query = f"""
        WITH newest AS (
            FROM main.signals WHERE source = $source AND is_latest
                -- As in record.signal_alerts, the last period of a target that stopped long ago is no news.
                AND date + CASE WHEN period = 'month' THEN INTERVAL 13 MONTH ELSE INTERVAL 13 WEEK END
                    >= (SELECT last_date FROM record.releases WHERE release_id = ({NEWEST_RELEASE}))
        ),
        within_outbreaks AS (SELECT target, unnest(regions) AS region FROM newest WHERE leads),
        ranked AS (
            SELECT *, row_number() OVER (
                PARTITION BY target ORDER BY raised DESC, p_value, region NULLS LAST
            ) = 1 AS heads_target
            FROM newest
        ),
        others AS (
            FROM ranked ANTI JOIN within_outbreaks USING (target, region)
            WHERE NOT raised AND observed > expected AND (heads_target OR region NOT IN (
                SELECT parent FROM record.regions WHERE source = $source AND parent IS NOT NULL
            ) AND region IS NOT NULL)
            ORDER BY p_value, target, region LIMIT $most
        )
        SELECT {", ".join(COLUMNS)} FROM (FROM newest WHERE leads UNION ALL BY NAME FROM others)
        ORDER BY raised DESC, p_value, observed - expected DESC, target, region
    """
    return database.rows(query, source=source, most=most_others)


def is_too_short(database: Database, source: str) -> bool:
    """Whether nothing could be judged. With a year of history, a source without signals has only had no cases."""
    query = f"""
        SELECT last_date - first_date < 365 AND NOT EXISTS (FROM record.signals WHERE source = $source)
        FROM record.releases WHERE release_id = ({NEWEST_RELEASE})
    """
    return bool(database.value(query, source=source))
