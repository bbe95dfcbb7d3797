"""What validation says about a release."""

import datetime
from dataclasses import dataclass
from typing import Literal

Severity = Literal["error", "warning", "passed"]


@dataclass(frozen=True)
class Finding:
    """An error refuses the release; a warning is stored beside it. A check that found nothing gives one `passed`."""

    check: str  # stable, in snake_case
    severity: Severity
    message: str
    region: str | None = None
    target: str | None = None
    date: datetime.date | None = None
    value: float | None = None
    is_remainder: bool = False  # its value counts the check's findings that are not listed
