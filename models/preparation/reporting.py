"""Which series still report, whatever their measure and period."""

import numpy as np
from numpy.typing import NDArray

from models.panel import History
from models.preparation.months import monthly_counts, silent_days_of_months
from models.preparation.rates import as_counts, count_scale
from models.preparation.silence import silent_days


def days_silent(history: History, target: str) -> NDArray[np.int64]:
    """For each region, how many of the grid's final days were not reported, by the rule that makes models skip it."""
    if target in history.monthly:
        return silent_days_of_months(monthly_counts(history, target)[0], history.days)
    reported = history.targets[target]
    return silent_days(as_counts(reported, count_scale(reported.new)) if target in history.unsummed else reported)
