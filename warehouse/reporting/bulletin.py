"""What only the bulletin reads: the forecast of several series together, and the newest forecasts beside outcomes."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import date

from warehouse.connection import Database


@dataclass(frozen=True)
class Scored:
    """A row of the `scores` view."""

    series_id: int
    kind: str
    as_of: date
    saw_revised_data: bool
    horizon: int
    target_date: date
    median: float
    lower_95: float
    upper_95: float
    actual: float
    in_95: bool


def read_summed_forecast(database: Database, series_ids: Sequence[int], origin: date, most: int) -> list[list[float]]:
    """By horizon, the median and the 50% and 95% ranges of the sum of these series' paths. Empty if one has none."""
    query = """
        WITH sums AS (
            SELECT horizon, sum(value) AS value, count(*) AS parts FROM (
                SELECT horizon, generate_subscripts(futures, 1) AS path, unnest(futures) AS value FROM record.paths
                WHERE origin = $origin AND horizon <= $most AND series_id IN (SELECT unnest($series_ids))
            ) GROUP BY horizon, path
        )
        SELECT quantile_cont(value, [0.5, 0.25, 0.75, 0.025, 0.975]) AS figures
        FROM sums WHERE parts = len($series_ids) GROUP BY horizon ORDER BY horizon
    """
    return [row["figures"] for row in database.rows(query, series_ids=list(series_ids), origin=origin, most=most)]


def read_scored(database: Database, series_ids: Sequence[int], model: str, since: date, most: int) -> list[Scored]:
    """The scored forecasts of the periods that end after `since`, up to `most` periods ahead."""
    query = f"""
        SELECT {", ".join(field.name for field in fields(Scored))}
        FROM record.shown_scores
        WHERE model = $model AND target_date > $since AND horizon <= $most AND series_id IN (SELECT unnest($series_ids))
        ORDER BY target_date, horizon, series_id
    """
    rows = database.rows(query, series_ids=list(series_ids), model=model, since=since, most=most)
    return [Scored(**row) for row in rows]


def read_figures_as_of(database: Database, series_id: int, as_of: date, after: date, last: date) -> list[float]:
    """A series' figures of the days after one and up to another, as they stood on `as_of`."""
    query = """
        SELECT value FROM observations_as_of($as_of) JOIN record.series USING (source, region, target)
        WHERE series_id = $series_id AND date > $after AND date <= $last AND value IS NOT NULL
    """
    return [row["value"] for row in database.rows(query, series_id=series_id, as_of=as_of, after=after, last=last)]
