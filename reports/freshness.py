"""How old a source's counts are. Pages carry every stage with its dates, and the browser shows the one that applies."""

from dataclasses import dataclass
from datetime import date, timedelta

from warehouse.breaks import LEEWAY
from warehouse.reporting.sources import Source

# After how many days counts are late, and after how many the four periods after them have passed.
WEEKLY_DAYS, MONTHLY_DAYS = (15, 29), (63, 124)


@dataclass(frozen=True)
class Stage:
    name: str  # current, late, paused or stale
    first: date
    end: date
    applies: bool  # whether the report is built within this stage


def stages(source: Source, today: date) -> list[Stage]:
    if source.last_date is None:
        return []
    late, stale = (source.last_date + timedelta(days) for days in (MONTHLY_DAYS if source.monthly else WEEKLY_DAYS))
    paused = stale
    if source.resumes:
        paused, stale = late, max(stale, source.resumes + LEEWAY)
    spans = {"current": (date.min, late), "late": (late, paused), "paused": (paused, stale), "stale": (stale, date.max)}
    return [Stage(name, first, end, first <= today < end) for name, (first, end) in spans.items()]
