"""The newest signals of a source, and what was raised before them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import pyarrow as pa

from warehouse.connection import Database

# Periods that are enough for models/signals/runs.py on any date: a baseline, the longest run, and the wait for a refit.
SCREENED_FROM = {"week": 37, "month": 11}
_COLUMNS = "region, target, date, periods, observed, expected, p_value, coalesce(regions, []) AS regions"


@dataclass(frozen=True)
class Signal:
    """A row of the `signals` view."""

    region: str | None
    target: str
    date: date
    periods: int
    observed: float
    expected: float
    p_value: float
    regions: list[str]


def count_screened(database: Database, source: str) -> int:
    """How many series were looked at: none where the source has no row at all.

    A target without a recent case has no rows either, so its length tells it from one that is too short.
    """
    query = """
        WITH with_rows AS (SELECT DISTINCT target FROM record.signals WHERE source = $source),
        sizes AS (
            SELECT
                target, count(DISTINCT series_id) AS series,
                count(DISTINCT date_trunc('week', date)) FILTER (new_count IS NOT NULL) AS periods
            FROM record.latest_and_sums JOIN record.series USING (series_id) WHERE source = $source GROUP BY target
        )
        SELECT coalesce(sum(series), 0)
        FROM sizes JOIN (FROM main.targets WHERE source = $source) USING (target)
        WHERE EXISTS (FROM with_rows)
            AND (target IN (FROM with_rows) OR periods >= if(period = 'month', $months, $weeks))
    """
    return int(database.value(query, source=source, weeks=SCREENED_FROM["week"], months=SCREENED_FROM["month"]))


def read_outbreaks(database: Database, source: str) -> list[Signal]:
    """One signal for each outbreak of the newest period, the most surprising first."""
    query = f"""
        SELECT {_COLUMNS} FROM record.signals WHERE source = $source AND is_latest AND leads
        ORDER BY p_value, observed - expected DESC, target, region
    """
    return [Signal(**row) for row in database.rows(query, source=source)]


def read_raised(database: Database, source: str) -> list[Signal]:
    """Every raised row of the newest period, the most surprising first. Only those that lead have `regions`."""
    query = f"""
        SELECT {_COLUMNS} FROM record.signals WHERE source = $source AND raised AND is_latest ORDER BY p_value, region
    """
    return [Signal(**row) for row in database.rows(query, source=source)]


def read_near_misses(database: Database, source: str, under: float, most: int) -> list[Signal]:
    """The most surprising rows of the newest period that are not raised, one to a target."""
    query = f"""
        SELECT {_COLUMNS} FROM record.signals WHERE source = $source AND is_latest AND NOT raised AND p_value < $under
        QUALIFY row_number() OVER (PARTITION BY target ORDER BY p_value, region) = 1
        ORDER BY p_value, target LIMIT $most
    """
    return [Signal(**row) for row in database.rows(query, source=source, under=under, most=most)]


def read_raised_days(database: Database, source: str, signals: Sequence[Signal]) -> dict[int, list[date]]:
    """By position in `signals`, the days on which its target was raised in one of its places, the newest first."""
    places = [
        {"position": position, "target": signal.target, "place": place}
        for position, signal in enumerate(signals)
        for place in {signal.region, *signal.regions}
    ]
    schema = pa.schema({"position": pa.int32(), "target": pa.string(), "place": pa.string()})
    query = """
        SELECT position, list(DISTINCT date ORDER BY date DESC) AS days
        FROM (
            SELECT target, date, unnest(list_append(regions, region)) AS place
            FROM record.signals WHERE source = $source AND raised
        ) AS earlier
        JOIN places ON places.target = earlier.target AND places.place IS NOT DISTINCT FROM earlier.place
        GROUP BY position
    """
    with database.staged("places", pa.Table.from_pylist(places, schema)):
        return {row["position"]: row["days"] for row in database.rows(query, source=source)}
