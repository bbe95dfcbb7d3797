"""Generated years of weekly counts. The first week ends on 7 March 2021."""

import numpy as np

from models.preparation.prepare import prepare
from tests.models.histories import history_of, weekly_rows

YEAR = 365.25 / 7
MID_JANUARY, MID_JULY = 45, 19  # weeks


def yearly(weeks, peak_week=MID_JANUARY, height=500.0):
    """Expected counts, with a wave a year."""
    return height * np.exp(2 * (np.cos(2 * np.pi * (np.arange(weeks) - peak_week) / YEAR) - 1))


def weekly_history(*rows, **fields):
    return history_of(*map(weekly_rows, rows), **fields)


def panel_of(*rows, **fields):
    return prepare(weekly_history(*rows, **fields), "cases")
