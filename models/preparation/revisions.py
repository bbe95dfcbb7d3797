"""Learns from earlier releases how much the newest weeks will still be revised."""

import numpy as np

from models.panel import WEEK, Days, FirstReports, Floats
from models.preparation.cleaning import days_awaiting_report

REVISED_WEEKS = 4
HALF_LIFE_WEEKS = 8.0
OLDEST_DAYS = 52 * WEEK
LARGEST_LOG_REVISION = 1.5
SOURCE_PRIOR = 0.5  # pseudo-releases without any revision
REGION_PRIOR = 8.0  # pseudo-releases revised like the whole source, for a region whose own revisions are erratic


def revision_factors(first: FirstReports, new: Floats, days: Days) -> Floats:
    """[region, weeks back] factors that take a count as first given to what it usually becomes."""
    end = (first.week_end.astype("datetime64[D]") - days[0].astype("datetime64[D]")).astype(np.int64)
    age = len(days) - 1 - end - WEEK * first.weeks_back  # of the release
    pick = (end >= 0) & (age >= WEEK) & (age <= OLDEST_DAYS) & (first.count > 0)
    row, back, given, end, age = (values[pick] for values in (first.row, first.weeks_back, first.count, end, age))
    running = np.pad(np.nancumsum(new, axis=1), ((0, 0), (WEEK, 0)))
    now = running[row, end + WEEK] - running[row, end]
    change = np.log((np.maximum(now, 0) + 1) / (given + 1)).clip(-LARGEST_LOG_REVISION, LARGEST_LOG_REVISION)
    weight = 0.5 ** (age / WEEK / HALF_LIFE_WEEKS) * given / (given + 20)
    usable = (now > 0) & ~_restated(row * (OLDEST_DAYS + 1) + age, back, change)
    factors = np.ones((len(new), REVISED_WEEKS))
    for weeks in range(REVISED_WEEKS):
        if (pick := usable & (back == weeks)).any():
            factors[:, weeks] = np.exp(_typical_change(row[pick], change[pick], weight[pick], len(new)))
    return factors


def _restated(series_release: np.ndarray, back: np.ndarray, change: Floats) -> np.ndarray:
    """Late reports add most to the newest week. Where the oldest moved about as much, history was rewritten."""
    keys, key = np.unique(series_release, return_inverse=True)
    moved = np.zeros((len(keys), REVISED_WEEKS))
    moved[key, back] = np.abs(change)
    return (moved[:, -1] > np.maximum(0.03, 0.7 * moved[:, 0]))[key]


def _typical_change(row: np.ndarray, change: Floats, weight: Floats, regions: int) -> Floats:
    """The middle of each region's changes, drawn toward the source's trimmed mean."""
    low, high = np.quantile(change, [0.1, 0.9], weights=weight, method="inverted_cdf")
    evidence = np.bincount(row, weight, regions)
    releases = evidence.max()
    source = np.average(change.clip(low, high), weights=weight) * releases / (releases + SOURCE_PRIOR)
    order = np.lexsort((change, row))
    passed = np.cumsum(weight[order])
    starts = np.cumsum(evidence) - evidence
    places = np.searchsorted(passed, starts + np.linspace(0.3, 0.7, 5)[:, None] * evidence).clip(max=len(order) - 1)
    middle = change[order][places].mean(axis=0)
    scatter = np.bincount(row, weight * np.abs(change - middle[row]), regions) / np.maximum(evidence, 1e-9)
    doubt = 1 + REGION_PRIOR * scatter / (scatter + np.abs(middle - source) + 1e-9)
    return (evidence * middle + doubt * source) / (evidence + doubt)


def revise(counts: Floats, factors: Floats) -> Floats:
    """Takes the last weeks of rows that end on their origins to what they are expected to become."""
    by_day = np.repeat(factors[:, ::-1], WEEK, axis=1)[:, -counts.shape[1] :]
    revised = counts.copy()
    revised[:, -by_day.shape[1] :] *= by_day
    if counts.shape[1] >= 2 * WEEK:
        for row in np.flatnonzero(factors[:, 0] > 1):
            revised[row, -WEEK:] = _completed_week(counts[row], revised[row, -2 * WEEK : -WEEK], factors[row, 0])
    return revised


def _completed_week(counts: Floats, week_before: Floats, factor: float) -> Floats:
    """Puts the late reports on the days that lack them.

    Scaling every day would leave those days looking incomplete, and cleaning would make up for them a second time.
    """
    week, before = counts[-WEEK:], np.nan_to_num(week_before).clip(0)
    given, awaited = (
        np.nan_to_num(week).clip(0),
        np.arange(WEEK)[::-1] < days_awaiting_report(np.ascontiguousarray(counts)),
    )
    late = (factor - 1) * given.sum()
    if not late or not before.any():
        return week * factor
    trend = given[~awaited].sum() / before[~awaited].sum() if before[~awaited].any() else 1.0
    owed = ((trend * before - given).clip(0) * awaited).sum()
    if late < owed / 2:  # these days are not lacking for the usual reason, so they are left to cleaning
        return week
    late = max(late, owed)
    lacking = (before * (given.sum() + late) / before.sum() - given).clip(0) * ((given > 0) | awaited)
    return week + late * lacking / lacking.sum() if lacking.sum() >= late / 2 else week * factor
