"""Spreads weekly forecasts over days."""

import numpy as np
from scipy.interpolate import PchipInterpolator

from models.contract import HORIZONS
from models.panel import WEEK, Floats


def daily_paths(last_week: Floats, weekly: Floats) -> Floats:
    """[series, day] counts that run on smoothly from last week's, are never negative, and sum to each week's."""
    running = np.cumsum(np.column_stack([np.zeros(len(weekly)), last_week, weekly]), axis=1)
    curve = PchipInterpolator(np.arange(-1, HORIZONS + 1) * WEEK, running, axis=1)
    return np.diff(curve(np.arange(HORIZONS * WEEK + 1)), axis=1).clip(0)
