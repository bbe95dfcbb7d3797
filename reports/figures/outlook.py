"""Where each series stands: its recent weeks, its trend, and its forecast if that is current."""

import json
import math
import re
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from reports.catalogue import lead_model
from reports.terms import Terms
from warehouse.connection import Database
from warehouse.reporting.quality import read_flags
from warehouse.reporting.series import Series, read_newest_fits, read_series
from warehouse.reporting.sources import Region, Source, read_targets

WEEK = 7
RECENT_WEEKS = 12
FEWEST_FOR_TREND = 10
IMPLAUSIBLE_BESIDE_ZERO = 25  # the empty week is then a skipped report, and no trend
CLEAR_CHANGE = 0.1
HIGHEST_AS_COUNT = 1000  # a rate or a level is judged as counts would be that had once reached this
_FLAGS_QUOTED = 2
_DISTORTING = ("backlog_dump", "negative_correction")
_SILENT, _SELDOM = "not reported", "too seldom reported"


class Week(NamedTuple):
    """Or month."""

    end: date
    median: float
    lower_50: float
    upper_50: float
    lower_95: float
    upper_95: float
    total_median: float | None


@dataclass(frozen=True)
class Outlook:
    series: Series
    region: Region
    terms: Terms
    silent: bool
    end: date | None  # of the last recent week; for a silent series, its last report
    weeks: list[float | None]  # or months; oldest first
    model: str | None  # whose forecast is put first
    forecast: list[Week]  # empty unless it is current
    fits: str  # as JSON, which takes a tenth of the memory
    flags: list[dict[str, Any]]
    seldom: bool = False  # its rows are neither days, weeks nor months

    @cached_property
    def scale(self) -> float:
        """What its values are multiplied by, to tell a change from chance."""
        highest = 0 if self.terms.is_count else np.nanmax(self.series.new, initial=0)
        return HIGHEST_AS_COUNT / highest if highest else 1

    def _direction(self, before: float | None, after: float | None) -> str | None:
        return direction(before and before * self.scale, after and after * self.scale)

    @property
    def last_week(self) -> float | None:
        return None if self.silent else self.weeks[-1]

    @property
    def change(self) -> float | None:
        """Of the last week against the one before."""
        before, last = self.weeks[-2], self.last_week
        return last / before - 1 if last is not None and last >= 0 and before and before > 0 else None

    @property
    def trend(self) -> str | None:
        return self._direction(self.weeks[-2], self.last_week)

    @property
    def expected_trend(self) -> str | None:
        """Of the second week ahead against the last."""
        if not self.forecast or self.trend == "uneven":
            return None
        return self._direction(self.last_week, self.forecast[1].median)

    @property
    def distorted(self) -> bool:
        """Whether a backlog or a correction fell in the last two weeks."""
        return any(
            flag["check_name"] in _DISTORTING and self.end and flag["date"] > self.terms.after(self.end, -2)
            for flag in self.flags
        )


def direction(before: float | None, after: float | None) -> str | None:
    """rising, falling, steady, few or uneven. A change must pass both a tenth and twice what chance would give."""
    if before is None or after is None or min(before, after) < 0:
        return None
    if max(before, after) < FEWEST_FOR_TREND:
        return "few"
    if min(before, after) == 0 and max(before, after) >= IMPLAUSIBLE_BESIDE_ZERO:
        return "uneven"
    if abs(after - before) < max(CLEAR_CHANGE * before, 2 * math.sqrt(before + after)):
        return "steady"
    return "rising" if after > before else "falling"


def read_outlooks(database: Database, source: Source, regions: dict[str, Region]) -> dict[str, list[Outlook]]:
    """By target: cases first, and those without forecasts last."""
    fits, flags = read_newest_fits(database, source.source), read_flags(database, source.source, _FLAGS_QUOTED)
    found: dict[str, list[Outlook]] = {}
    terms = {target: Terms(target, *described) for target, described in read_targets(database, source.source).items()}
    for series in read_series(database, source.source):
        own = terms[series.target], fits.get(series.series_id, "[]"), flags.get((series.region, series.target), [])
        found.setdefault(series.target, []).append(_outlook(series, source, regions[series.region], *own))
    order = sorted(found, key=lambda target: (not is_forecast(found[target]), target != "cases", target))
    return {target: found[target] for target in order}


def is_forecast(outlooks: list[Outlook]) -> bool:
    return any(outlook.series.origin for outlook in outlooks)


def main_targets(outlooks: dict[str, list[Outlook]]) -> list[str]:
    """Those that are forecast; all of them until any is."""
    return [target for target, each in outlooks.items() if is_forecast(each)] or list(outlooks)


def _outlook(
    series: Series, source: Source, region: Region, terms: Terms, fits: str, flags: list[dict[str, Any]]
) -> Outlook:
    counted = series.days[~np.isnan(series.new)]
    last: date | None = counted[-1].item() if len(counted) else None
    origin, parsed = series.origin, json.loads(fits)
    if last and any(fit.get("reason", "").startswith(_SELDOM) for fit in parsed):
        return Outlook(series, region, terms, False, last, [None] * RECENT_WEEKS, None, [], fits, flags, seldom=True)
    silences = [flag["date"] for flag in flags if flag["check_name"] == "silence"]
    if origin == source.last_date:
        silences += [_silent_since(fit["reason"]) for fit in parsed if fit.get("reason", "").startswith(_SILENT)]
    forecasts = {fit["model"]: fit["weeks"] for fit in parsed if "weeks" in fit}
    model, forecast, end = lead_model(forecasts), [], last
    if silences:
        end = silences[-1] if last and silences[-1] and silences[-1] >= series.days[0].item() else None
    elif model and origin and last and abs((last - origin).days) < WEEK:
        forecast = [Week(terms.after(origin, int(horizon)), *rest) for horizon, *rest in forecasts[model]]
        end = origin
    weeks = _recent_months(series, terms, end) if terms.period == "month" else _recent_weeks(series, terms, end)
    return Outlook(series, region, terms, bool(silences) or not last, end, weeks, model, forecast, fits, flags)


def _silent_since(reason: str) -> date | None:
    day = re.search(r"\d{4}-\d\d-\d\d", reason)
    return date.fromisoformat(day[0]) if day else None


def _recent_months(series: Series, terms: Terms, end: date | None) -> list[float | None]:
    reported = {
        day: value for day, value in zip(series.days.tolist(), series.new.tolist(), strict=True) if value == value
    }
    return [reported.get(terms.after(end, -ago)) if end else None for ago in reversed(range(RECENT_WEEKS))]


def _recent_weeks(series: Series, terms: Terms, end: date | None) -> list[float | None]:
    """None for a week without a report, and for the part of a week with which daily data begin."""
    if end is None:
        return [None] * RECENT_WEEKS
    age = (np.datetime64(end) - series.days).astype(np.int64)
    used = (age >= 0) & (age < WEEK * RECENT_WEEKS) & ~np.isnan(series.new)
    week = age[used] // WEEK
    sums, reports = np.bincount(week, series.new[used], RECENT_WEEKS), np.bincount(week, None, RECENT_WEEKS)
    figures, known = sums.round(2) if terms.is_count else sums / reports.clip(1), reports > 0
    if len(age) > 1 and age[0] - age[1] < WEEK:
        known[max(0, (age[0] + 1) // WEEK) :] = False
    return [figure if is_known else None for figure, is_known in zip(figures.tolist(), known, strict=True)][::-1]
