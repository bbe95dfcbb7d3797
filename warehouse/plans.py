"""How each of a user's sources is read, as JSON that the readers write. Pages ask only for `read_options`."""

import json
from datetime import date
from typing import Any

from warehouse.connection import Database

# A release older than the first plan is read by the first plan.
_IN_FORCE = """
    SELECT plan FROM record.plans WHERE source = $source
    ORDER BY as_of <= $day DESC, abs(as_of - $day) LIMIT 1
"""


def plan_in_force(database: Database, source: str, day: date) -> str | None:
    rows = database.rows(_IN_FORCE, source=source, day=day)
    return str(rows[0]["plan"]) if rows else None


def read_options(database: Database, source: str) -> dict[str, Any]:
    """The options for reading, such as `rows` and `by`, that the newest release was given."""
    plan = json.loads(plan_in_force(database, source, date.max) or "{}")
    return {**plan.get("configured", {}), **plan.get("flags", {})}


def pass_on_plan(database: Database, source: str, day: date, next_day: date | None) -> None:
    """Hands a withdrawn day's plan to the next release, which was read by it unless it has its own."""
    database.run(
        """
        UPDATE record.plans SET as_of = $next_day WHERE source = $source AND as_of = $day
            AND $next_day::DATE IS NOT NULL AND $next_day NOT IN (SELECT as_of FROM record.plans WHERE source = $source)
        """,
        source=source,
        day=day,
        next_day=next_day,
    )
    database.run("DELETE FROM record.plans WHERE source = $source AND as_of = $day", source=source, day=day)


def keep_plan(database: Database, source: str, day: date, plan: str) -> None:
    if plan_in_force(database, source, day) != plan:
        with database.transaction():
            database.run("DELETE FROM record.plans WHERE source = $source AND as_of = $day", source=source, day=day)
            database.insert_row("record.plans", source=source, as_of=day, plan=plan)
