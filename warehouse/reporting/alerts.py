"""Queries on the current state of each alert rule, and on its past hits and misses."""

from collections import defaultdict
from dataclasses import dataclass, fields
from typing import Any

from warehouse.connection import Database
from warehouse.releases import OF_SOURCE
from warehouse.reporting.accuracy import KIND
from warehouse.reporting.signals import Signal

_SCORES = f"FROM (SELECT * REPLACE ({KIND} AS kind) FROM main.alert_scores WHERE source = $source)"


@dataclass(frozen=True)
class OutcomeCounts:
    """The outcomes of a rule's alerts of one kind at one horizon."""

    kind: str
    horizon: int
    hits: int
    false_alarms: int
    misses: int
    quiet: int


@dataclass(frozen=True)
class RuleSignal(Signal):
    """A signal that leads an outbreak, and raises a rule."""

    rule: str
    is_latest: bool


def read_latest_alerts(database: Database, source: str) -> list[dict[str, Any]]:
    """The source's latest alerts, ordered by rule, series and horizon, including those without a threshold."""
    query = f"""
        WITH latest AS (FROM record.dated_alerts WHERE is_latest AND source = $source),
        nowcast AS (
            SELECT series_id, as_of, date AS target_date, arg_max(reported, round_id) AS so_far
            FROM record.nowcasts JOIN record.rounds USING (round_id)
            WHERE date >= (SELECT min(target_date) FROM latest) AND {OF_SOURCE} GROUP BY ALL
        )
        SELECT
            rule, series_id, kind, as_of, horizon, target_date, median, is_reported, threshold, chance, raised, so_far
        FROM latest LEFT JOIN nowcast USING (series_id, as_of, target_date) ORDER BY rule, series_id, horizon
    """
    return database.arrow(query, source=source).to_pylist()


def read_rule_signals(database: Database, source: str) -> list[RuleSignal]:
    """Oldest first, and then the most surprising."""
    query = f"""
        SELECT {", ".join(field.name for field in fields(RuleSignal))} FROM record.signal_alerts
        WHERE source = $source ORDER BY date, p_value, target, region
    """
    return [RuleSignal(**row) for row in database.arrow(query, source=source).to_pylist()]


def read_scopes(database: Database, source: str) -> dict[str, dict[str, int]]:
    """By target, the series of each region that has had it, in the order of their codes."""
    query = "SELECT target, region, series_id FROM record.target_series WHERE source = $source ORDER BY target, region"
    found: dict[str, dict[str, int]] = {}
    for row in database.arrow(query, source=source).to_pylist():
        found.setdefault(row["target"], {})[row["region"]] = row["series_id"]
    return found


def read_tallies(database: Database, source: str) -> dict[tuple[str, str, str], list[OutcomeCounts]]:
    """By rule, target and kind."""
    query = f"""
        SELECT
            rule, target, kind, horizon, count(*) FILTER (outcome = 'hit') AS hits,
            count(*) FILTER (outcome = 'false alarm') AS false_alarms, count(*) FILTER (outcome = 'miss') AS misses,
            count(*) FILTER (outcome = 'quiet') AS quiet
        {_SCORES} GROUP BY ALL ORDER BY horizon
    """
    found = defaultdict(list)
    for row in database.rows(query, source=source):
        found[row.pop("rule"), row.pop("target"), row["kind"]].append(OutcomeCounts(**row))
    return dict(found)


def read_leads(database: Database, source: str) -> dict[tuple[str, str, str], list[int]]:
    """By rule, target and kind, the lead time of each threshold crossing: the longest horizon that had raised it, or 0.

    A crossing is a period above the threshold after one that was not. Only periods that were forecast count.
    """
    query = f"""
        WITH scored AS MATERIALIZED (
            SELECT rule, target, region, kind, target_date, horizon, raised, outcome {_SCORES}
        ),
        periods AS (
            SELECT rule, target, region, target_date, arg_min(outcome IN ('hit', 'miss'), horizon) AS is_above
            FROM scored GROUP BY ALL
        ),
        crossings AS (
            SELECT rule, target, region, target_date FROM periods
            WINDOW in_order AS (PARTITION BY rule, target, region ORDER BY target_date)
            QUALIFY is_above AND NOT lag(is_above) OVER in_order AND target_date - lag(target_date) OVER in_order <= 31
        )
        SELECT rule, target, kind, list(lead ORDER BY lead) AS leads FROM (
            SELECT rule, target, kind, coalesce(max(horizon) FILTER (raised), 0) AS lead
            FROM scored JOIN crossings USING (rule, target, region, target_date) WHERE horizon > 0
            GROUP BY rule, target, kind, region, target_date
        ) GROUP BY ALL
    """
    return {(row["rule"], row["target"], row["kind"]): row["leads"] for row in database.rows(query, source=source)}
