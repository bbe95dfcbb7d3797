"""Features of a series' own recent curve, each from only what had been reported by that week."""

import numpy as np
from numba import njit

from models.panel import WEEK, Floats
from models.preparation.cleaning import clean_into

WEEKS = 14
DAILY_FEATURES = 7


@njit(cache=True, nogil=True)
def recent_curves(
    published: Floats, rows: np.ndarray, weeks_ago: np.ndarray, trust_last: bool
) -> tuple[Floats, Floats]:
    """For each row and origin: its cleaned weekly counts, newest first, and features of the last days.

    Each origin is cleaned anew, since cleaning with hindsight would tell the past what came next.
    """
    weekly = np.full((len(rows), WEEKS), np.nan)
    last_days = np.full((len(rows), DAILY_FEATURES), np.nan)
    for i in range(len(rows)):
        stop = max(0, published.shape[1] - WEEK * weeks_ago[i])
        reports = published[rows[i], max(0, stop - WEEK * (WEEKS + 1)) : stop]
        cleaned = np.empty(len(reports))
        clean_into(reports, trust_last, cleaned, np.zeros(3))
        daily = cleaned[::-1]
        for week in range(min(WEEKS, len(daily) // WEEK)):
            weekly[i, week] = daily[WEEK * week : WEEK * (week + 1)].sum()
        if np.isnan(weekly[i, 1]) or (daily[:WEEK] == daily[0]).all():
            continue
        growth = np.log((weekly[i, 0] + 1) / (weekly[i, 1] + 1))
        for column, days in enumerate((1, 2, 4)):
            now, before = daily[:days].sum(), daily[WEEK : WEEK + days].sum()
            # Drawn toward the week's growth where counts are too small to tell.
            last_days[i, column] = np.log((now + 3 * np.exp(growth / 2)) / (before + 3 * np.exp(-growth / 2))) - growth
        last_days[i, 3] = daily[:WEEK].max() / (weekly[i, 0] + 1)
        last_days[i, 4] = 1 - (reports[-WEEK:] > 0).mean()
        ratios = np.log((daily[:WEEK] + 1) / (daily[WEEK : 2 * WEEK] + 1))
        last_days[i, 5] = np.median(ratios) - growth
        last_days[i, 6] = np.sqrt(ratios.std())
    return weekly, last_days
