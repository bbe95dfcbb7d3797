"""Reads a source's files: a publisher's by its own reader, and a user's by the plan that the source keeps."""

from collections.abc import Sequence
from datetime import date

from tasks.config.source_table import SourceSettings
from tasks.reading.keeping.kept_plan import KeptPlan
from tasks.reading.own_data import Reading, read_by_plan
from tasks.release import RawFile
from tasks.sources.parts.publisher import Publisher
from tasks.sources.registry import read_as_published
from warehouse.connection import Database
from warehouse.plans import plan_in_force


def current_plan(source: SourceSettings, database: Database | None, day: date) -> KeptPlan:
    """The reading plan in force on that day, updated with the current config and flags."""
    stored = plan_in_force(database, source.name, day) if database and not source.new_plan else None
    return (KeptPlan.from_json(stored) if stored else KeptPlan()).with_options(source.configured, source.flags)


def start_reading(
    source: str, publisher: Publisher | None, files: Sequence[RawFile], plan: KeptPlan, *, is_stored: bool = False
) -> Reading:
    """With `is_stored`, what is said about a user's files is fit to be stored and sent."""
    if publisher:
        return Reading(read_as_published(source, publisher, files, plan.options))
    return read_by_plan(files, plan, source, is_stored=is_stored)
