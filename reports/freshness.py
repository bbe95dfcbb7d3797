"""How old a source's counts are. Pages carry every stage with its dates, and the browser shows the one that applies."""

from dataclasses import dataclass
from datetime import date, timedelta

LATE_DAYS = 15
OUT_OF_DATE_DAYS = 29  # every week that was forecast has passed


@dataclass(frozen=True)
class Stage:
    name: str  # current, late or stale
    first: date
    end: date
    applies: bool  # on the day of building


def stages(last_date: date, today: date) -> list[Stage]:
    late, stale = (last_date + timedelta(days) for days in (LATE_DAYS, OUT_OF_DATE_DAYS))
    spans = {"current": (date.min, late), "late": (late, stale), "stale": (stale, date.max)}
    return [Stage(name, first, end, first <= today < end) for name, (first, end) in spans.items()]
