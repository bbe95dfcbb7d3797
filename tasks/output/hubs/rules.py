"""What the CDC's hubs ask for, by the tasks.json and the README of each as they stood in the season of 2025-26."""

import calendar
from dataclasses import dataclass
from datetime import date, timedelta

WEEK = timedelta(days=7)
HORIZONS = (0, 1, 2, 3)  # weeks after the reference date, which is a week after the origin
NOWCAST_HORIZON = -1
DUE_BEFORE_REFERENCE = timedelta(days=3)

PEAK_SIZE, PEAK_WEEK, RATE_CHANGE = "peak inc flu hosp", "peak week inc flu hosp", "wk flu hosp rate change"
CHANGES = ("large_decrease", "decrease", "stable", "increase", "large_increase")
# Per 100,000 people, for each of HORIZONS.
STABLE_BELOW, LARGE_FROM = (0.3, 0.5, 0.7, 1.0), (1.7, 3.0, 4.0, 5.0)
FEWEST_ADMISSIONS_OF_A_CHANGE = 10

LISTED_SEASON = 2025  # the year in which it starts. FluSight's rules list the peak weeks of one season only
_PEAK_WEEKS = 27
_JULY = 7


@dataclass(frozen=True)
class Hub:
    name: str
    repository: str
    virus: str  # as `tasks.sources.parts.respiratory` spells it
    disease: str  # as the config does
    target: str
    samples: int
    months_without_rounds: range
    has_peak_and_change: bool = False


HUBS = {
    "flusight": Hub(
        "FluSight", "FluSight-forecast-hub", "influenza", "influenza", "wk inc flu hosp", 100, range(6, 11), True
    ),
    "covid": Hub("the COVID-19 hub", "covid19-forecast-hub", "covid", "COVID-19", "wk inc covid hosp", 200, range(0)),
    "rsv": Hub("the RSV hub", "rsv-forecast-hub", "rsv", "RSV", "wk inc rsv hosp", 200, range(6, 9)),
}


def season_of(reference: date) -> int:
    return reference.year if reference.month >= _JULY else reference.year - 1


def usual_peak_weeks(season: int) -> tuple[date, date]:
    """The first and the last. They began on 2024-11-23 and on 2025-11-22: the first Saturday from 20 November."""
    earliest = date(season, 11, 20)
    first = earliest + timedelta(days=(calendar.SATURDAY - earliest.weekday()) % 7)
    return first, first + (_PEAK_WEEKS - 1) * WEEK
