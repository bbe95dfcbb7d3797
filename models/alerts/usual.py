"""What is high for the time of year: a percentile of the same weeks in earlier years, less those of an epidemic.

The windows and the limit for a past outbreak are those of Farrington's method as Noufaily and others revised it. That
gives outbreaks less weight in a regression, whose dispersion they have already inflated. Here they are measured
against medians, and their years are left out.
"""

import numpy as np
from numpy.typing import NDArray

from models.actuals import periods_ending
from models.panel import WEEK, Days, Floats, History

YEARS = 5
FEWEST_YEARS = 3  # of two, nothing tells which was the epidemic
PERCENTILE = 0.95
WEEKS_AROUND, MONTHS_AROUND = 3, 1
_OUTBREAK_SDS = 2.58
_OUTBREAK_RATIO = 1.5  # years that happen to agree closely must not make an outbreak of a small difference
_POISSON_SD = 0.5  # of a count's square root
_MEDIAN_TO_SD = 1 / 0.6745


def usual_thresholds(history: History, target: str, rows: NDArray[np.int64], ends: Days) -> Floats:
    """For each row's period that ends on its day of `ends`. NaN where too few earlier years are known."""
    distinct, of_end = np.unique(ends, return_inverse=True)
    earlier = same_periods(distinct, target in history.monthly)
    days, of_day = np.unique((earlier - history.days[0]).astype(np.int64), return_inverse=True)
    regions = len(history.regions)
    values = periods_ending(history, target, np.arange(regions).repeat(len(days)), np.tile(days, regions))[0]
    # Forecasts from several origins aim at the same period.
    pairs, of_pair = np.unique(rows * len(distinct) + of_end, return_inverse=True)
    row, end = np.divmod(pairs, len(distinct))
    windows = values.reshape(regions, len(days))[row[:, None, None], of_day.reshape(earlier.shape)[end]]
    return usual_high(windows, is_count=target not in history.unsummed)[of_pair]


def same_periods(ends: Days, monthly: bool) -> Days:
    """[end, year, period]: the last days of the weeks or months around the same time in each earlier year."""
    years = np.arange(1, YEARS + 1)[:, None]
    if monthly:
        months = ends.astype("datetime64[M]")[:, None, None] - 12 * years + np.arange(-MONTHS_AROUND, MONTHS_AROUND + 1)
        return (months + 1).astype("datetime64[D]") - 1
    weeks = np.arange(-WEEKS_AROUND, WEEKS_AROUND + 1) - np.round(years * 365.25 / WEEK).astype(np.int64)
    return ends[:, None, None] + WEEK * weeks


def usual_high(windows: Floats, is_count: bool) -> Floats:
    """From [case, year, period] values, which are NaN where unknown. A year counts if most of its window is known."""
    counted = 2 * np.isfinite(windows).sum(axis=2) > windows.shape[2]
    values = np.where(counted[..., None], windows.clip(0), np.nan)
    excess, years = _excess(values, is_count), counted.sum(axis=1)
    worse_years = np.argsort(np.argsort(-excess, axis=1, kind="stable"), axis=1)
    # What happens in half of the years is usual.
    epidemic = (excess > 0) & (worse_years < ((years - 1) // 2)[:, None])
    kept = np.where(epidemic[..., None], np.nan, values).reshape(len(values), windows.shape[1] * windows.shape[2])
    return np.where(years >= FEWEST_YEARS, _quantile(kept, PERCENTILE), np.nan)


def _excess(values: Floats, is_count: bool) -> Floats:
    """[case, year]: how far the year's values rise beyond what the other years make plausible, in all."""
    roots = np.sqrt(values + 3 / 8 * is_count)  # Anscombe's, which evens out the noise of counts
    centre = _quantile(roots.swapaxes(1, 2), 0.5)[:, None]
    # Only shortfalls measure the noise, since an epidemic is never among them.
    shortfalls = np.where(roots < centre, centre - roots, np.nan).reshape(len(roots), roots.shape[1] * roots.shape[2])
    sd = np.fmax(_MEDIAN_TO_SD * _quantile(shortfalls, 0.5), _POISSON_SD * is_count)
    limit = np.maximum(centre + _OUTBREAK_SDS * sd[:, None, None], centre * np.sqrt(_OUTBREAK_RATIO))
    return np.nansum((roots - limit).clip(0), axis=2)


def _quantile(values: Floats, level: float) -> Floats:
    """Along the last axis, without NaN. At rank level × (n + 1), which a new value stays under with that chance."""
    ordered, known = np.sort(values), np.isfinite(values).sum(axis=-1, keepdims=True)
    place = (level * (known + 1) - 1).clip(0, (known - 1).clip(0))
    lower, upper = (np.take_along_axis(ordered, end(place).astype(np.int64), -1) for end in (np.floor, np.ceil))
    return (lower + place % 1 * (upper - lower))[..., 0]
