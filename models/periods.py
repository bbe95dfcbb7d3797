"""The periods that forecasts are made of: weeks or months, each dated by its last day."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

PER_YEAR = {"week": 365.25 / 7, "month": 12.0}
FARTHEST_HORIZON = {"week": 78, "month": 18}


def period_ends(origins: ArrayLike, ahead: ArrayLike, period: str) -> NDArray[np.datetime64]:
    """The last days of the periods so many after those that end on the origins. The two are broadcast."""
    days, steps = np.asarray(origins, "datetime64[D]"), np.asarray(ahead, np.int64)
    if period == "month":
        next_months = days.astype("datetime64[M]") + steps + 1
        return np.asarray(next_months.astype("datetime64[D]") - 1)
    return np.asarray(days + 7 * steps, "datetime64[D]")
