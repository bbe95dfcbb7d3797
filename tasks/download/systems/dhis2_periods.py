"""DHIS2's names for days, weeks and months: 20240105, 2024W5, 2024SunW5, 202401."""

import re
from datetime import date, timedelta

_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_WEEK = re.compile(rf"(\d{{4}})({'|'.join(_WEEKDAYS)})?W(\d\d?)")


def period_start(period: str) -> tuple[str, date] | None:
    """`day`, `week` or `month`, and its first day. None for any other period, such as a quarter."""
    try:
        if week := _WEEK.fullmatch(period):
            return "week", _week_start(int(week[1]), _WEEKDAYS.index(week[2] or "Mon"), int(week[3]))
        if re.fullmatch(r"\d{6}", period):
            return "month", date(int(period[:4]), int(period[4:]), 1)
        if re.fullmatch(r"\d{8}", period):
            return "day", date.fromisoformat(period)
    except (ValueError, OverflowError):
        pass
    return None


def _week_start(year: int, weekday: int, number: int) -> date:
    """Whichever day a week starts on, week 1 is the one with 4 January."""
    fourth = date(year, 1, 4)
    start = fourth - timedelta(days=(fourth.weekday() - weekday) % 7) + timedelta(weeks=number - 1)
    if (start + timedelta(days=3)).year != year:
        raise ValueError
    return start
