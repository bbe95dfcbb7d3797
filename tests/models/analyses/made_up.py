"""Series of generated counts."""

import numpy as np

from models.analyses.series import Series

FIRST = np.datetime64("2021-01-01")


def series_from(daily, population=5e6, every=1, **fields):
    totals = np.cumsum(np.asarray(daily, dtype=float))
    days = np.arange(len(totals))
    reported = days % every == 0
    totals = np.interp(days, days[reported], totals[reported]).clip(0)
    return Series("cases", FIRST + days, totals, reported, population, **fields)


def humps(days, *peaks, width=15.0):
    """Each peak is a day and a height."""
    return sum(height / np.cosh((np.arange(days) - day) / width) ** 2 for day, height in peaks)
