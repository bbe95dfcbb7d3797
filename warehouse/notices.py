"""Remembers which alerts are raised and which of them have been sent."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields
from datetime import date, datetime

import pyarrow as pa

from warehouse.alerts import StoredRule
from warehouse.connection import Database


@dataclass(frozen=True)
class Notice:
    """A row of record.alert_notices, with its region and target."""

    series_id: int
    rule: str
    raised_as_of: date
    raised_until: date
    state: str  # raised, silent or cleared
    sentence: str
    urgency: float
    tries: int = 0
    sent_at: datetime | None = None
    regions: list[str] | None = None  # only of an outbreak
    region: str | None = None  # of an outbreak: that of its leading signal
    target: str = ""

    @property
    def is_unconfirmed(self) -> bool:
        """Whether sending has been tried but not confirmed."""
        return self.tries > 0 and not self.sent_at


def read_notices(database: Database, source: str) -> list[Notice]:
    """The notices of all the source's rules."""
    query = f"""
        SELECT {", ".join(field.name for field in fields(Notice))} FROM record.placed_notices
        WHERE source = $source ORDER BY series_id, raised_until
    """
    return [Notice(**row) for row in database.arrow(query, source=source).to_pylist()]


def replace_notices(database: Database, changed: Sequence[tuple[StoredRule, Sequence[Notice]]]) -> None:
    """Gives each of these rules its notices."""
    if not changed:
        return
    rules = pa.Table.from_pylist(
        [{"rule": rule.rule, "source": rule.source, "target": rule.target} for rule, _ in changed]
    )
    with database.transaction():
        with database.staged("changed", rules):
            database.run("""
                DELETE FROM record.alert_notices WHERE (series_id, rule) IN (
                    SELECT series_id, rule FROM changed JOIN record.series USING (source)
                    WHERE changed.target IN (series.target, '*')
                )
            """)
        if rows := [asdict(notice) for _, notices in changed for notice in notices]:
            table = pa.Table.from_pylist(rows).drop_columns("target").rename_columns({"region": "lead_region"})
            database.insert("record.alert_notices", table)


def forget_removed_rules(database: Database) -> None:
    """Deletes the notices of removed rules, and of regions that a rule no longer covers.

    Nothing is deleted while a rule is faulty: it may be an earlier rule mistyped, and fixing it must not send its
    alerts again.
    """
    database.run("""
        DELETE FROM record.alert_notices
        WHERE NOT EXISTS (FROM record.alert_rules WHERE problem IS NOT NULL)
            AND (series_id, rule, regions IS NOT NULL) NOT IN (
                SELECT series_id, rule, basis = 'signal' FROM record.alert_rules JOIN record.series USING (source)
                WHERE alert_rules.target IN (series.target, '*')
                    AND (basis = 'signal' OR regions IS NULL OR list_contains(regions, region))
            )
    """)
