"""Tells a source that is in its yearly break, as influenza surveillance is in summer, from one that has stopped."""

from datetime import date, timedelta
from itertools import pairwise

from warehouse.connection import Database
from warehouse.releases import NO_COVARIATES, OF_SOURCE

BREAK_DAYS = (63, 300)  # between two reports; two months apart is a monthly source that missed one
LEEWAY = timedelta(weeks=5)  # by which a break may start or end later, or start earlier, than in another year
YEAR_DAYS = 365.25


def usual_end_of_break(database: Database, source: str) -> date | None:
    """When counts should resume, if they now end at the time of year at which an earlier break began."""
    query = f"""
        SELECT DISTINCT date FROM record.latest {NO_COVARIATES}
        WHERE {OF_SOURCE} AND new_count IS NOT NULL ORDER BY date DESC
    """
    dates = database.arrow(query, source=source)["date"].to_pylist()
    for resumed, paused in pairwise(dates):
        years = round((dates[0] - paused).days / YEAR_DAYS)
        shift = timedelta(days=round(years * YEAR_DAYS))
        if BREAK_DAYS[0] <= (resumed - paused).days <= BREAK_DAYS[1] and abs(paused + shift - dates[0]) <= LEEWAY:
            return resumed + shift
    return None
