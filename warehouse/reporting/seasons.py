"""Seasons as observed, the newest intensity and season forecast of each series, and how earlier ones turned out."""

from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from warehouse.connection import Database
from warehouse.releases import OF_SOURCE
from warehouse.reporting.accuracy import KIND

_WITH_IDS = "JOIN record.series USING (source, region, target) WHERE source = $source"
_SCORES = f"""(
    SELECT * REPLACE ({KIND} AS kind) FROM main.season_scores JOIN (
        SELECT source, region, target, origin, saw_revised_data FROM record.shown_season_forecasts
    ) USING (source, region, target, origin)
)"""


@dataclass(frozen=True)
class Season:
    first_date: date
    last_date: date
    onset_date: date | None = None
    peak_date: date | None = None
    peak: float | None = None
    total: float | None = None
    is_complete: bool = False


@dataclass(frozen=True)
class Intensity:
    date: date
    level: str
    thresholds: list[float]  # from which a figure is low, medium, high and very high


class Estimate(NamedTuple):
    median: float
    lower_50: float
    upper_50: float
    lower_95: float
    upper_95: float


@dataclass(frozen=True)
class SeasonForecast:
    origin: date
    first_date: date
    last_date: date
    periods_seen: int
    chances: list[float]  # that each of the season's periods is its highest
    peak: Estimate
    total: Estimate


@dataclass(frozen=True)
class SeasonScore:
    """One earlier forecast of a season, beside what happened."""

    kind: str
    origin: date
    first_date: date
    last_date: date
    peak_date: date
    before_peak: bool
    peak_chance: float | None  # that was given to the period which turned out the highest
    peak: list[float]  # median, lower_95, upper_95 and actual
    total: list[float] | None


@dataclass(frozen=True)
class SeasonTally:
    """The scores of a set of season forecasts. Shares are from 0 to 1."""

    kind: str
    quantity: str
    before_peak: bool
    forecasts: int
    seasons: int  # calendar years in which they began: fifty regions in one season are still one season
    miss: float | None
    cover_50: float
    cover_95: float
    peak_chance: float | None


def read_seasons(database: Database, source: str) -> dict[int, list[Season]]:
    """By series, oldest first."""
    query = f"""
        SELECT series_id, first_date, last_date, onset_date, peak_date, peak, total, is_complete
        FROM main.seasons {_WITH_IDS} ORDER BY series_id, first_date
    """
    return _grouped(database.rows(query, source=source), "series_id", Season)


def read_intensities(database: Database, source: str) -> dict[int, Intensity]:
    """Each series' newest row of the `intensity` view, which would unpack every period of every season."""
    query = f"""
        WITH placed AS (
            SELECT *, list_max([place FOR figure, place IN figures IF figure IS NOT NULL])::INTEGER AS last
            FROM record.seasons WHERE low_from IS NOT NULL AND {OF_SOURCE}
        ),
        newest AS (
            SELECT
                series_id, period, first_period, last - 1 AS later, figures[last] AS value,
                low_from, medium_from, high_from, very_high_from
            FROM placed WHERE last IS NOT NULL QUALIFY first_date = max(first_date) OVER (PARTITION BY series_id)
        )
        SELECT
            series_id,
            CASE
                WHEN period = 'month' THEN last_day(first_period + to_months(later)) ELSE first_period + 7 * later
            END AS date,
            record.intensity_of(value, low_from, medium_from, high_from, very_high_from) AS level,
            [low_from, medium_from, high_from, very_high_from] AS thresholds
        FROM newest
    """
    return {row.pop("series_id"): Intensity(**row) for row in database.rows(query, source=source)}


def read_season_forecasts(database: Database, source: str, since: date) -> dict[int, SeasonForecast]:
    """Each series' newest, unless its origin is before `since`."""
    query = """
        SELECT
            series_id, origin, first_date, last_date, periods_seen, chances,
            list_select(peak::DOUBLE[], $places) AS peak, list_select(total::DOUBLE[], $places) AS total
        FROM record.shown_season_forecasts WHERE source = $source AND origin >= $since
        QUALIFY origin = max(origin) OVER (PARTITION BY series_id)
    """
    found = {}
    for row in database.rows(query, source=source, since=since, places=[12, 7, 17, 2, 22]):
        series_id, peak, total = row.pop("series_id"), row.pop("peak"), row.pop("total")
        found[series_id] = SeasonForecast(**row, peak=Estimate(*peak), total=Estimate(*total))
    return found


def read_season_scores(database: Database, source: str, seasons: int, each: int) -> dict[int, list[SeasonScore]]:
    """By series, `each` forecasts of each of its last `seasons` scored seasons, the newest season first.

    They are evenly spread from the first to the last that was made before the peak. Where all were made after it, the
    earliest stands for them.
    """
    if not _may_be_scored(database, source):
        return {}
    query = f"""
        WITH issued AS (
            SELECT
                series_id, kind, origin, first_date, last_date, peak_date, before_peak,
                max(peak_chance) AS peak_chance,
                any_value([median, lower_95, upper_95, actual]) FILTER (quantity = 'peak') AS peak,
                any_value([median, lower_95, upper_95, actual]) FILTER (quantity = 'total') AS total
            FROM {_SCORES} {_WITH_IDS} GROUP BY ALL
        ),
        placed AS (
            SELECT
                *, row_number() OVER (season ORDER BY origin, kind) - 1 AS place,
                greatest(1, count(*) FILTER (before_peak) OVER season) - 1 AS last_place
            FROM issued WHERE peak IS NOT NULL WINDOW season AS (PARTITION BY series_id, first_date)
        )
        SELECT * EXCLUDE (place, last_place) FROM placed
        WHERE list_contains([last_place * step // ($each - 1) FOR step IN range($each)], place)
        QUALIFY dense_rank() OVER (PARTITION BY series_id ORDER BY first_date DESC) <= $seasons
        ORDER BY series_id, first_date DESC, origin
    """
    return _grouped(database.rows(query, source=source, seasons=seasons, each=each), "series_id", SeasonScore)


def read_season_tallies(database: Database, source: str) -> dict[str, list[SeasonTally]]:
    """By target: live forecasts first, and those from before the peak first."""
    if not _may_be_scored(database, source):
        return {}
    query = f"""
        SELECT
            target, kind, quantity, before_peak, count(*) AS forecasts,
            count(DISTINCT year(first_date)) AS seasons, sum(abs(median - actual)) / nullif(sum(actual), 0) AS miss,
            avg(in_50::INTEGER) AS cover_50, avg(in_95::INTEGER) AS cover_95, avg(peak_chance) AS peak_chance
        FROM {_SCORES} WHERE source = $source AND before_peak IS NOT NULL
        GROUP BY target, kind, quantity, before_peak ORDER BY target, kind <> 'live', kind, before_peak DESC, quantity
    """
    return _grouped(database.rows(query, source=source), "target", SeasonTally)


def _may_be_scored(database: Database, source: str) -> bool:
    """Whether a season that was forecast ends within a month of the counts. The view is slow even when it is empty."""
    query = """
        SELECT 1 FROM record.season_forecasts JOIN record.series USING (series_id)
        WHERE source = $source AND last_date <= (SELECT max(last_date) + 31 FROM record.releases WHERE source = $source)
        LIMIT 1
    """
    return bool(database.rows(query, source=source))


def _grouped(rows: list[dict[str, Any]], key: str, kind: type) -> dict[Any, list[Any]]:
    found: dict[Any, list[Any]] = {}
    for row in rows:
        found.setdefault(row.pop(key), []).append(kind(**row))
    return found
