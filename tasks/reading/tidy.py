"""The last step of every reader: one order of rows, and both kinds of count."""

import numpy as np
import pandas as pd

from tasks.release import OBSERVATION_COLUMNS

# A first total is an opening balance, counted before the file begins, if it is at least this large and this many times
# any of the next reports.
OPENING_BALANCE_LEAST = 100
OPENING_BALANCE_RATIO = 10
OPENING_REPORTS = 14


def complete_counts(frame: pd.DataFrame) -> pd.DataFrame:
    """Sorts, drops exact repeats, and derives whichever count a target wholly lacks. Blanks stay blank."""
    (region, regions), (target, targets) = _numbered(frame["region"]), _numbered(frame["target"])
    series = region * len(targets) + target
    dates = frame["date"].to_numpy("datetime64[ns]")
    new, total = (
        frame[name].to_numpy("float64") if name in frame else np.full(len(frame), np.nan)
        for name in ("new_count", "total_count")
    )
    day, days = pd.factorize(dates, sort=True, use_na_sentinel=False)
    order = np.argsort(series * len(days) + day, kind="stable")
    if (same_day := (np.diff(series[order]) == 0) & (dates[order][1:] == dates[order][:-1])).any():
        suspects = np.flatnonzero(np.r_[same_day, False] | np.r_[False, same_day])
        rows = pd.DataFrame({at: values[order[suspects]] for at, values in enumerate((series, dates, new, total))})
        order = np.delete(order, suspects[rows.duplicated().to_numpy()])
    region, target, series, dates, new, total = (each[order] for each in (region, target, series, dates, new, total))
    for rows_of_target in (target == code for code in range(len(targets))):
        has_new, has_total = rows_of_target & ~np.isnan(new), rows_of_target & ~np.isnan(total)
        if not has_total.any():
            total[has_new] = pd.Series(new[has_new]).groupby(series[has_new]).cumsum()
        elif not has_new.any():
            new[has_total] = _increases(total[has_total], series[has_total])
    columns = (regions.take(region), targets.take(target), dates, new, total)
    return pd.DataFrame(dict(zip(OBSERVATION_COLUMNS, columns, strict=True)))


def _numbered(column: pd.Series) -> tuple[np.ndarray, pd.Index]:
    """Each row's place among the sorted texts, and those texts."""
    codes, values = pd.factorize(column)
    places, texts = pd.factorize(pd.Index(values).astype("str"), sort=True)
    return places[codes], texts


def _increases(totals: np.ndarray, series: np.ndarray) -> np.ndarray:
    increases = np.diff(totals, prepend=0.0)
    starts = np.flatnonzero(np.diff(series, prepend=-1))
    increases[starts] = totals[starts]
    for start, end in zip(starts, [*starts[1:], len(totals)], strict=True):
        following = increases[start + 1 : min(end, start + 1 + OPENING_REPORTS)]
        if len(following) and totals[start] >= max(OPENING_BALANCE_LEAST, OPENING_BALANCE_RATIO * following.max()):
            increases[start] = np.nan
    return increases
