"""Stores the alert rules, reads the forecasts that they are checked against, and stores the result."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields
from datetime import date

import pandas as pd
import pyarrow as pa

from warehouse.connection import Database
from warehouse.releases import StoredRelease, content_with_sums_query

# The series that a rule is about.
IN_SCOPE = """series_id IN (
    SELECT series_id FROM record.series
    WHERE source = $source AND target = $target
        AND ($regions::VARCHAR[] IS NULL OR region IN (SELECT unnest($regions::VARCHAR[])))
)"""
OF_TARGET = "series_id IN (SELECT series_id FROM record.series WHERE source = $source AND target = $target)"


@dataclass(frozen=True)
class StoredRule:
    """A row of record.alert_rules."""

    rule: str
    source: str | None
    target: str | None
    regions: list[str] | None
    basis: str | None
    above: float | None
    chance: float | None
    problem: str | None = None
    inputs: str | None = None
    round_id: int = 0

    @property
    def key(self) -> dict[str, str | None]:
        """The parameters that identify the rule."""
        return {"rule": self.rule, "source": self.source, "target": self.target}

    @property
    def scope(self) -> dict[str, object]:
        """The parameters of IN_SCOPE."""
        return {"source": self.source, "target": self.target, "regions": self.regions}


def read_rules(database: Database) -> list[StoredRule]:
    """The stored rules, in the config's order."""
    columns = ", ".join(field.name for field in fields(StoredRule))
    return [StoredRule(**row) for row in database.rows(f"SELECT {columns} FROM record.alert_rules ORDER BY rowid")]


def replace_rules(database: Database, rules: Sequence[StoredRule]) -> None:
    """Replaces the rules, and deletes the alerts of every rule that is gone or faulty."""
    with database.transaction():
        database.run("DELETE FROM record.alert_rules")
        for rule in rules:
            database.insert_row("record.alert_rules", **asdict(rule))
        database.run("""
            DELETE FROM record.alerts WHERE (series_id, rule) NOT IN (
                SELECT series_id, rule FROM record.alert_rules JOIN record.series USING (source, target)
                WHERE problem IS NULL
            )
        """)


def last_round(database: Database, source: str) -> int:
    query = "SELECT coalesce(max(round_id), 0) FROM record.rounds WHERE source = $source"
    return int(database.value(query, source=source))


def read_places(database: Database, source: str, target: str) -> pd.DataFrame:
    """Every series_id that the target has had, with its `region`, and its last known `name` and `population`."""
    query = """
        SELECT series_id, region, name, population FROM record.series LEFT JOIN (
            SELECT
                region, arg_max(name, newest) AS name,
                arg_max(population, newest) FILTER (population > 0) AS population
            FROM record.region_lists JOIN (
                SELECT region_list, max((as_of, release_id)) AS newest FROM record.releases
                WHERE source = $source GROUP BY region_list
            ) USING (region_list)
            GROUP BY region
        ) USING (region)
        WHERE source = $source AND target = $target ORDER BY region
    """
    return database.frame(query, source=source, target=target)


def origins_since(database: Database, source: str, round_id: int) -> list[date]:
    """In order, the origins whose shown forecasts may have changed with the rounds after this one."""
    query = """
        SELECT DISTINCT origin FROM record.fits WHERE round_id IN (
            SELECT round_id FROM record.rounds WHERE source = $source
                AND origin IN (SELECT origin FROM record.rounds WHERE source = $source AND round_id > $round_id)
        ) ORDER BY origin
    """
    return [row["origin"] for row in database.rows(query, source=source, round_id=round_id)]


def stored_models(database: Database, source: str) -> list[str]:
    query = "SELECT DISTINCT unnest(models) AS model FROM record.rounds WHERE source = $source"
    return [row["model"] for row in database.rows(query, source=source)]


def read_distributions(
    database: Database, rule: StoredRule, origins: Sequence[date], models: Sequence[str]
) -> pa.Table:
    """The quantiles at horizons 0 to 4 of each series and origin, by the first of `models` that has them.

    Rows are ordered by `release_id`. Horizon 0 has null `quantiles` where nothing is late, and null `reported` too
    where no nowcast was issued.
    """
    return database.arrow(
        f"""
        WITH chosen AS (
            SELECT series_id, issued.origin, model, round_id, release_id, saw_revised_data
            FROM record.forecasts AS issued JOIN record.rounds USING (round_id)
            ANTI JOIN record.read_otherwise USING (round_id, series_id)
            WHERE shown AND horizon = 1 AND {IN_SCOPE} AND issued.origin BETWEEN $first AND $last
                AND list_contains($origins, issued.origin)
            QUALIFY row_number() OVER (
                PARTITION BY series_id, issued.origin
                ORDER BY
                    CASE WHEN kind = 'live' THEN (as_of, release_id) END DESC NULLS LAST, list_position($models, model)
            ) = 1
        ),
        present AS (
            SELECT series_id, date AS origin, release_id, false AS saw_revised_data, reported, quantiles
            FROM record.nowcasts JOIN record.rounds USING (round_id)
            WHERE {IN_SCOPE} AND date BETWEEN $first AND $last AND list_contains($origins, date)
            QUALIFY row_number() OVER (PARTITION BY series_id, date, release_id ORDER BY shown DESC, round_id DESC) = 1
        )
        SELECT series_id, round_id, model, origin, release_id, 0 AS horizon, origin AS target_date, reported, quantiles
        FROM chosen LEFT JOIN present USING (series_id, origin, release_id, saw_revised_data)
        UNION ALL
        SELECT series_id, round_id, model, origin, release_id, horizon, target_date, NULL, quantiles::DOUBLE[]
        FROM record.dated_forecasts JOIN chosen USING (series_id, round_id, model, origin)
        WHERE origin BETWEEN $first AND $last AND horizon <= 4
        ORDER BY release_id, series_id, origin, horizon
        """,
        **rule.scope,
        origins=list(origins),
        first=min(origins),
        last=max(origins),
        models=list(models),
    )


def read_scope_content(database: Database, rule: StoredRule, release: StoredRelease) -> pd.DataFrame:
    return database.frame(f"FROM ({content_with_sums_query(database, release)}) WHERE {IN_SCOPE}", **rule.scope)


def delete_alerts(database: Database, rule: StoredRule, origins: Sequence[date] | None = None) -> None:
    """Deletes the rule's alerts at these origins, or at all."""
    database.run(
        f"""
        DELETE FROM record.alerts
        WHERE rule = $rule AND {OF_TARGET} AND ($origins::DATE[] IS NULL OR list_contains($origins::DATE[], origin))
        """,
        **rule.key,
        origins=None if origins is None else list(origins),
    )


def add_alerts(database: Database, rule: StoredRule, alerts: pd.DataFrame) -> None:
    database.insert("record.alerts", alerts.assign(rule=rule.rule))
