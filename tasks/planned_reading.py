"""Reads a source's files: a publisher's by its own reader, and a user's by the plan that the source keeps."""

from collections.abc import Sequence
from datetime import date

from tasks.home import Home
from tasks.lookup.stored import open_published
from tasks.reading.keeping.kept_plan import KeptPlan
from tasks.reading.own_data import Reading, read_by_plan
from tasks.release import RawFile
from tasks.settings import SourceSettings
from tasks.sources.registry import publisher_of, read_releases
from warehouse.connection import Database
from warehouse.plans import plan_in_force


def plan_of(source: SourceSettings, database: Database | None, day: date) -> KeptPlan:
    """The one kept for a release of that day, as today's config and flags change it."""
    stored = plan_in_force(database, source.name, day) if database and not source.new_plan else None
    return (KeptPlan.from_json(stored) if stored else KeptPlan()).told(source.configured, source.flags)


def published_plan(home: Home | None, source: SourceSettings) -> KeptPlan:
    """Today's, for a command that does not write to the home."""
    if home is None or not home.published.exists():
        return plan_of(source, None, date.today())
    with open_published(home) as database:
        return plan_of(source, database, date.today())


def start_reading(source: str, files: Sequence[RawFile], plan: KeptPlan) -> Reading:
    if publisher_of(source):
        return Reading(read_releases(source, files, plan.options))
    return read_by_plan(files, plan, source)
