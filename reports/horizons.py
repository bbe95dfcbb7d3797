"""Which horizons the pages show, however far a source is forecast."""

NEAR_HORIZON = 4  # headlines, the overview and the ranking of models look no further
MAIN_HORIZON = 2  # the one that sentences quote, where forecasts reach it
_MILESTONES = {"week": (6, 8, 13, 26, 39, 52), "month": (6, 9, 12)}


def thinned_horizons(last: int, period: str) -> list[int]:
    """The near horizons, some milestones, and the last: 1, 2, 3, 4, 6, 8 and 12 for twelve weeks."""
    return [horizon for horizon in (*range(1, NEAR_HORIZON + 1), *_MILESTONES[period]) if horizon < last] + [last]
