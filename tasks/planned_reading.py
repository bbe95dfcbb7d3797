"""Reads a source's files: a publisher's by its own reader, and a user's by the plan that the source keeps."""

from collections.abc import Sequence
from contextlib import nullcontext
from datetime import date

from tasks.home import Home
from tasks.lookup.stored import open_published
from tasks.ownership import publisher_for
from tasks.reading.keeping.kept_plan import KeptPlan
from tasks.reading.own_data import Reading, read_by_plan
from tasks.release import RawFile
from tasks.settings import SourceSettings
from tasks.sources.parts.publisher import Publisher
from tasks.sources.registry import read_releases
from warehouse.connection import Database
from warehouse.plans import plan_in_force


def plan_of(source: SourceSettings, database: Database | None, day: date) -> KeptPlan:
    """The one kept for a release of that day, as today's config and flags change it."""
    stored = plan_in_force(database, source.name, day) if database and not source.new_plan else None
    return (KeptPlan.from_json(stored) if stored else KeptPlan()).told(source.configured, source.flags)


def published_reading(home: Home | None, source: SourceSettings, files: Sequence[RawFile]) -> Reading:
    """As today, for a command that does not write to the home."""
    with open_published(home) if home and home.published.exists() else nullcontext() as database:
        plan = plan_of(source, database, date.today())
        publisher = publisher_for(database, source.name, source.options, files)
    return start_reading(source.name, publisher, files, plan)


def start_reading(source: str, publisher: Publisher | None, files: Sequence[RawFile], plan: KeptPlan) -> Reading:
    return Reading(read_releases(source, files, plan.options)) if publisher else read_by_plan(files, plan, source)
