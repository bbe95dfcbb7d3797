"""Queries on the current state of each alert rule, and on its past hits and misses."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from warehouse.alerts import IN_SCOPE, StoredRule
from warehouse.connection import Database

_SCORES = "FROM main.alert_scores WHERE rule = $rule AND source = $source AND target = $target"


@dataclass(frozen=True)
class OutcomeCounts:
    """The outcomes of a rule's alerts of one kind at one horizon."""

    kind: str
    horizon: int
    hits: int
    false_alarms: int
    misses: int
    quiet: int


def read_latest_alerts(database: Database, rule: StoredRule) -> list[dict[str, Any]]:
    """The rule's latest alerts, ordered by series and horizon, including those without a threshold."""
    query = f"""
        WITH latest AS (FROM record.dated_alerts WHERE is_latest AND rule = $rule AND {IN_SCOPE}),
        nowcast AS (
            SELECT series_id, as_of, date AS target_date, arg_max(reported, round_id) AS so_far
            FROM record.nowcasts JOIN record.rounds USING (round_id)
            WHERE date >= (SELECT min(target_date) FROM latest) AND {IN_SCOPE} GROUP BY ALL
        )
        SELECT
            series_id, kind, as_of, model, horizon, target_date, median, is_reported, threshold, chance, raised, so_far
        FROM latest LEFT JOIN nowcast USING (series_id, as_of, target_date) ORDER BY series_id, horizon
    """
    return database.arrow(query, rule=rule.rule, **rule.scope).to_pylist()


def read_scope(database: Database, rule: StoredRule) -> dict[int, str]:
    """The region of each series that the rule is about."""
    query = f"SELECT series_id, region FROM record.series WHERE {IN_SCOPE} ORDER BY region"
    return {row["series_id"]: row["region"] for row in database.arrow(query, **rule.scope).to_pylist()}


def read_earlier_thresholds(database: Database, rule: StoredRule, most: int) -> dict[int, list[tuple[date, float]]]:
    """By series, the thresholds at horizon 0 of its last `most` origins, oldest first."""
    query = f"""
        SELECT series_id, origin, threshold FROM record.alerts
        WHERE rule = $rule AND {IN_SCOPE} AND horizon = 0 AND threshold IS NOT NULL
        QUALIFY row_number() OVER (PARTITION BY series_id ORDER BY origin DESC) <= $most ORDER BY series_id, origin
    """
    found: dict[int, list[tuple[date, float]]] = {}
    for row in database.arrow(query, rule=rule.rule, most=most, **rule.scope).to_pylist():
        found.setdefault(row["series_id"], []).append((row["origin"], row["threshold"]))
    return found


def read_tallies(database: Database, rule: StoredRule) -> list[OutcomeCounts]:
    query = f"""
        SELECT
            kind, horizon, count(*) FILTER (outcome = 'hit') AS hits,
            count(*) FILTER (outcome = 'false alarm') AS false_alarms, count(*) FILTER (outcome = 'miss') AS misses,
            count(*) FILTER (outcome = 'quiet') AS quiet
        {_SCORES} GROUP BY kind, horizon ORDER BY kind, horizon
    """
    return [OutcomeCounts(**row) for row in database.rows(query, **rule.key)]


def read_leads(database: Database, rule: StoredRule) -> dict[str, list[int]]:
    """By kind, the lead time of each threshold crossing: the longest horizon that had raised the alert, or 0.

    A crossing is a period above the threshold after one that was not. Only periods that were forecast count.
    """
    query = f"""
        WITH periods AS (
            SELECT region, target_date, arg_min(outcome IN ('hit', 'miss'), horizon) AS is_above
            {_SCORES} GROUP BY region, target_date
        ),
        crossings AS (
            SELECT region, target_date FROM periods
            WINDOW in_order AS (PARTITION BY region ORDER BY target_date)
            QUALIFY is_above AND NOT lag(is_above) OVER in_order AND target_date - lag(target_date) OVER in_order <= 31
        )
        SELECT kind, list(lead ORDER BY lead) AS leads FROM (
            SELECT kind, coalesce(max(horizon) FILTER (raised), 0) AS lead
            FROM (SELECT * {_SCORES} AND horizon > 0) JOIN crossings USING (region, target_date)
            GROUP BY kind, region, target_date
        ) GROUP BY kind
    """
    return {row["kind"]: row["leads"] for row in database.rows(query, **rule.key)}
