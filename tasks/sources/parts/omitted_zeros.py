"""Tells a week without a row that had no cases from one that was not reported, in a file that has both."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from tasks.release import OBSERVATION_COLUMNS, Release

WEEK = np.timedelta64(7, "D")
FEW = 5  # at more than this many a week, a week with none has a chance of under 1%
ZEROS_REMEMBERED = 52 * WEEK  # a country that wrote a zero in this time would have written the next one too
LONGEST_LULL = 39 * WEEK  # influenza deaths have paused for over 30 weeks; a series that misses a winter has stopped


def with_omitted_zeros(release: Release) -> Release:
    """Adds the zeros of low counts, in weeks for which the region has other figures.

    With 2, 1, no row, 3 the third week is a zero. With 80, 75, no row, 90 it is not, nor with 0, 1, no row, 2.
    """
    rows = release.observations
    weeks_reported = rows.dropna(subset="new_count").groupby("region")["date"].unique()
    counts = rows[~rows["target"].isin(release.unsummed) & rows["region"].isin(weeks_reported.index)]
    zeros = [
        (region, target, week, 0.0, total)
        for (region, target), series in counts.groupby(["region", "target"])
        for week, total in _zero_weeks(series, np.asarray(weeks_reported[region], "datetime64[ns]"))
    ]
    if not zeros:
        return release
    rows = pd.concat([rows, pd.DataFrame(zeros, columns=OBSERVATION_COLUMNS).astype(rows.dtypes)])
    return replace(release, observations=rows.sort_values(["region", "target", "date"], ignore_index=True))


def _zero_weeks(series: pd.DataFrame, weeks_reported: np.ndarray) -> Iterator[tuple[np.datetime64, float]]:
    """Each week of the series that is a zero, with the total that it leaves unchanged."""
    weeks, counts, totals = (series[column].to_numpy() for column in ("date", "new_count", "total_count"))
    is_few = (counts > 0) & (counts <= FEW)
    # The region's newest week ends the last gap and is no zero itself, since its rows often come a week later.
    gap_ends = np.append(weeks[1:], weeks_reported.max())
    has_omitted = False
    for row in np.flatnonzero(gap_ends - weeks > WEEK):
        start, end = weeks[row], gap_ends[row]
        writes_zeros = ((counts == 0) & (weeks <= start) & (weeks > start - ZEROS_REMEMBERED)).any()
        if writes_zeros or not is_few[max(row - 1, 0) : row + 2].all():
            continue
        is_last_gap = row == len(weeks) - 1
        if is_last_gap and (not has_omitted or end - start > LONGEST_LULL):
            continue
        for week in weeks_reported[(weeks_reported > start) & (weeks_reported < end)]:
            has_omitted = True
            yield week, totals[row]
