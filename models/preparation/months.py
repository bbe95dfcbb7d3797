"""Builds the panel of a monthly target."""

import numpy as np
from numpy.typing import NDArray

from models.panel import WEEK, Days, Floats, History, Panel
from models.preparation.rates import count_scale, scaled
from models.preparation.silence import last_counted, silence_reason

IMPLAUSIBLE_MONTHLY = 100  # after three months of at least this many, a zero is a missing report
LATEST_DAYS = 92  # by which months may lag behind a source's other targets


def month_columns(days: Days) -> NDArray[np.int64]:
    """The columns of the grid that are last days of months."""
    return np.flatnonzero(days.astype("datetime64[M]") != (days + 1).astype("datetime64[M]"))


def silent_days_of_months(counts: Floats, days: Days) -> NDArray[np.int64]:
    """As `silent_days`, for [region, day] counts. A series is up to date if it has the target's newest month."""
    end, last = len(days) - 1, last_counted(counts)
    newest = last.max() if end - last.max() <= LATEST_DAYS else end
    for row in np.flatnonzero(counts[np.arange(len(last)), last] == 0):
        positive = np.flatnonzero(counts[row] > 0)
        before = counts[row, : positive[-1] + 1] if len(positive) else counts[row, :0]
        if len(recent := before[np.isfinite(before)][-3:]) == 3 and recent.min() >= IMPLAUSIBLE_MONTHLY:
            last[row] = positive[-1]
    return np.where(last == newest, 0, end - last)


def monthly_counts(history: History, target: str) -> tuple[Floats, Floats | None]:
    """[region, day] counts, and the scale that made them of a rate or a level."""
    values = history.targets[target].new
    scale = count_scale(values) if target in history.unsummed else None
    return values if scale is None else scaled(values, scale), scale


def monthly_panel(history: History, target: str) -> Panel:
    counts, scale = monthly_counts(history, target)
    silent, last = silent_days_of_months(counts, history.days), max(last_counted(counts).max(), 0)
    columns = month_columns(history.days[: last + 1]) if last else np.zeros(1, np.int64)
    months = np.where(columns < len(history.days) - silent[:, None], counts[:, columns], np.nan)
    totals = history.targets[target].total[:, last]
    return Panel(
        target=target,
        regions=history.regions,
        origins=np.full(len(months), history.days[last]),
        daily=_without_gaps(months),
        step=np.full(len(months), WEEK),
        totals=np.where(np.isfinite(totals), totals, np.nansum(months, axis=1)),
        population=history.population,
        silence=tuple(silence_reason(history.days, days) for days in silent),
        parents=history.parents,
        borders=history.borders,
        published=months,
        period="month",
        columns=1,
        scale=scale,
    )


def _without_gaps(months: Floats) -> Floats:
    """Blanks and negative corrections are interpolated on the log scale. NaN only before a series starts."""
    filled, at = np.full_like(months, np.nan), np.arange(months.shape[1])
    for row, own in enumerate(months):
        if (known := own >= 0).any():
            filled[row] = np.where(known, own, np.expm1(np.interp(at, at[known], np.log1p(own[known]), left=np.nan)))
    return filled
