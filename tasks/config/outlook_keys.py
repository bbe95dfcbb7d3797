"""The keys of a source that say how far it is forecast, and when its seasons are."""

import re
from datetime import date
from typing import Any

from tasks.errors import SettingsError

USUAL_HORIZON, MOST_WEEKS = 4, 78
_SEASON_EXAMPLE = '["11-20", "05-31"]'


def checked_horizon(key: str, periods: int) -> int:
    if not 1 <= periods <= MOST_WEEKS:
        raise SettingsError(f"{key} cannot be {periods}. Give 1 to {MOST_WEEKS} weeks, or 1 to 18 months.")
    return periods


def read_season(key: str, value: Any) -> tuple[str, str]:
    if not isinstance(value, list) or len(value) != 2 or not all(map(_is_day_of_year, value)):
        raise SettingsError(
            f"{key} must be the month and day of its start and its end, such as {_SEASON_EXAMPLE}, not {value!r}."
        )
    if value[0] == value[1]:
        raise SettingsError(f'{key} starts and ends on one day. A whole year is, for example, ["07-01", "06-30"].')
    return value[0], value[1]


def _is_day_of_year(text: Any) -> bool:
    if not isinstance(text, str) or not re.fullmatch(r"\d\d-\d\d", text):
        return False
    try:
        date.fromisoformat(f"2000-{text}")  # a leap year
    except ValueError:
        return False
    return True
