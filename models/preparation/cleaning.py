"""Turns one series' reports into the daily curve behind them. Only models see the result."""

import numpy as np
from numba import njit
from numba.extending import register_jitable

from models.panel import WEEK, Floats
from models.preparation.silence import BUSY

LONGEST_GAP = 8 * WEEK
DUMP_RATIO = 3.0  # to the highest recent day
DUMP_EXCESS = 20.0
# The columns of what cleaning tells of a series' spikes.
BORNE_OUT, CONTRADICTED, LAST_SPIKE_DAYS = range(3)

_entry = njit(cache=True, nogil=True, error_model="numpy")
_inner = register_jitable(error_model="numpy")  # compiled once, whatever constants it is called with


def clean(published: Floats) -> Floats:
    return clean_rows(published[None])[0][0]


def clean_rows(published: Floats) -> tuple[Floats, Floats]:
    """[region, day] counts, and [region, 3] spikes: those borne out, those contradicted, and the days of a last one."""
    daily, spikes = np.empty(published.shape), np.zeros((len(published), 3))
    for row, reports in enumerate(np.ascontiguousarray(published)):
        _clean_into(reports, True, daily[row], spikes[row])
    return daily, spikes


@_entry
def clean_windows(
    published: Floats, rows: np.ndarray, stops: np.ndarray, trust_last: bool, cleaned: Floats, spikes: Floats
) -> None:
    """Cleans the days before each of `stops` as if they were the last. It is here as numba's cache watches one file."""
    width = cleaned.shape[1]
    for i in range(len(rows)):
        reports = published[rows[i]][max(0, stops[i] - width) : stops[i]]
        _clean_into(reports, trust_last, cleaned[i][width - len(reports) :], spikes)


@_entry
def _clean_into(published: Floats, trust_last: bool, daily: Floats, spikes: Floats) -> None:
    """Writes daily counts, never negative, NaN only before the series starts.

    Empty days at the end, whose counts will come in a later day's report, have no curve yet. The series is moved up
    to the origin, so that it ends on a whole week of reports. A last spike is cut only without `trust_last`.
    """
    size, first = len(published), 0
    for day in range(size):
        daily[day] = np.nan
    while first < size and np.isnan(published[first]):
        first += 1
    if first == size:
        return
    second = first + 1
    while second < size and np.isnan(published[second]):
        second += 1
    start = max(0, first - min(second - first if second < size else 1, WEEK) + 1)
    reports = _without_corrections(published[start:])
    waiting = _days_since_report(reports)
    curve = daily[start + waiting :]
    _cap_dumps(curve, _spread(reports[: len(reports) - waiting], curve), trust_last, spikes)


@_inner
def _total(values: Floats, start: int, stop: int) -> float:
    total = 0.0
    for day in range(max(start, 0), min(stop, len(values))):
        if values[day] > 0:
            total += values[day]
    return total


@_inner
def _fill(values: Floats, start: int, stop: int, value: float) -> None:
    for day in range(start, stop):
        values[day] = value


@_inner
def _rate(values: Floats, stop: int, days: int) -> float:
    """The daily mean of the `days` before `stop`."""
    return _total(values, stop - days, stop) / max(1, min(days, stop))


@_inner
def _highest(values: Floats, start: int, stop: int) -> float:
    highest = 0.0
    for day in range(max(start, 0), min(stop, len(values))):
        highest = max(highest, values[day])
    return highest


@_inner
def _without_corrections(published: Floats) -> Floats:
    """A negative count corrects the past and hides that day's own count, so the same weekday stands in for it."""
    reports = np.empty(len(published))
    for day in range(len(reports)):
        reports[day] = published[day]
        if reports[day] < 0:
            before = _total(reports, day - WEEK, day - WEEK + 1)
            reports[day] = min(before, 2 * _total(reports, day - 2 * WEEK, day - 2 * WEEK + 1))
    return reports


@_inner
def _days_since_report(reports: Floats) -> int:
    """How many of the last days are empty for want of a report, and not of cases."""
    size = len(reports)
    if size < 2 * WEEK:
        return 0
    busy = _rate(reports, size, 4 * WEEK) >= BUSY
    for waiting in range(2 * WEEK - 1):
        day = size - 1 - waiting
        if reports[day] > 0:
            return waiting
        usual = _total(reports, day - WEEK, day - WEEK + 1) + _total(reports, day - 2 * WEEK, day - 2 * WEEK + 1)
        if not busy and (usual > 0 or waiting >= WEEK - 1):
            return 0
    return 0


@_inner
def _spread(reports: Floats, curve: Floats) -> Floats:
    """Shares each report among the empty days before it, in `curve`. Returns how many days each report covers."""
    covers = np.empty(len(reports))
    previous, previous_gap = -1, 1
    for day in range(len(reports)):
        count, curve[day], covers[day] = reports[day], 0.0, 0
        if not count > 0:
            continue
        gap = day - previous
        days = 1
        while days < min(gap, WEEK) and np.isnan(reports[day - days]):
            days += 1
        if gap <= WEEK:
            if previous >= 0 and _rate(reports, day + 1, 4 * WEEK) >= BUSY:
                days = gap
        elif previous >= 0 and gap <= LONGEST_GAP:
            level = _rate(curve, previous + 1, 2 * WEEK)
            if level * min(gap - days, 2 * WEEK) >= BUSY * WEEK:
                days = max(days, min(previous_gap, WEEK))
                if count > level * np.sqrt(gap * days):  # nearer to a catch-up than to one ordinary report
                    days = gap
                for missed in range(previous + 1, day - days + 1):
                    curve[missed] = level + (count / days - level) * (missed - previous) / gap
        _fill(curve, day - days + 1, day + 1, count / days)
        covers[day] = days
        previous, previous_gap = day, gap
    return covers


@_inner
def _cap_dumps(curve: Floats, covers: Floats, trust_last: bool, spikes: Floats) -> None:
    """Cuts a report that towers over the weeks before it, if the days after it contradict it."""
    for day in range(len(curve)):
        days = int(covers[day])
        start = day - days + 1
        if days == 0 or curve[day] * days < DUMP_EXCESS:
            continue
        if start < WEEK:
            # A first report often holds everything counted before the file begins.
            after = _highest(curve, day + 1, day + 1 + 2 * WEEK)
            if start == 0 and day + WEEK < len(curve) and curve[day] > DUMP_RATIO * after + DUMP_EXCESS / days:
                _fill(curve, 0, day + 1, _total(curve, day + 1, day + 1 + WEEK) / WEEK)
            continue
        before = _highest(curve, start - 2 * WEEK, start)
        is_last = day == len(curve) - 1
        # A week has time to grow in earnest.
        ratio = DUMP_RATIO * (2 if is_last and days >= WEEK else 1)
        if curve[day] < ratio * before + DUMP_EXCESS / days:
            continue
        after = _highest(curve, day + 1, day + 1 + WEEK)
        stands = trust_last if is_last else curve[day] <= 2 * after
        if is_last:
            spikes[LAST_SPIKE_DAYS] = days
        else:
            spikes[BORNE_OUT if stands else CONTRADICTED] += 1
        if not stands:
            _fill(curve, start, day + 1, max(before, after) + DUMP_EXCESS / 2 / days)
