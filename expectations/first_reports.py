"""Sets each series' newest period beside the one that the release before first reported."""

from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd

WEEK = pd.Timedelta(days=7)
LONGEST_ADVANCE = pd.Timedelta(days=35)
NOISE_SDS = 3.0  # a smaller drop may be chance


def first_reports(rows: pd.DataFrame, previous: pd.DataFrame | None, unsummed: Sequence[str]) -> pd.DataFrame:
    """A row for each series of counts that has advanced, and one without a region for all of a target's together.

    `first` is the newest week or month. `usual` is the previous release's, which was as incomplete, less any fall that
    was under way. `shortfall` is the share of it that is missing, or 0 where that may be chance.
    """
    if previous is None or previous.empty:
        return pd.DataFrame()
    # A period in progress is known to be incomplete.
    ends, now = _newest(rows, unsummed, rows["days_to_come"] == 0)
    earlier_ends, then = _newest(previous, unsummed, True)
    tables = [
        _of_target(now[target], then[target], end, earlier_ends[target])
        for target, end in ends.items()
        if target in earlier_ends and earlier_ends[target] < end <= earlier_ends[target] + LONGEST_ADVANCE
    ]
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()


def _newest(
    rows: pd.DataFrame, unsummed: Sequence[str], is_whole: pd.Series | bool
) -> tuple[dict[Hashable, pd.Timestamp], dict[Hashable, pd.DataFrame]]:
    """By target, the last date with a count, and the rows that are near enough to it to be compared."""
    dates = rows["date"].where(rows["new_count"].notna() & ~rows["target"].isin(unsummed) & is_whole)
    is_recent = dates > dates.groupby(rows["target"]).transform("max") - LONGEST_ADVANCE - WEEK
    recent: dict[Hashable, pd.DataFrame] = dict(iter(rows[is_recent].groupby("target")))
    return {target: own["date"].max() for target, own in recent.items()}, recent


def _of_target(now: pd.DataFrame, then: pd.DataFrame, end: pd.Timestamp, earlier_end: pd.Timestamp) -> pd.DataFrame:
    step = pd.offsets.MonthEnd() if now["is_monthly"].iloc[0] else WEEK
    sums = pd.DataFrame(
        {
            "first": _week_to(now, end),
            "then": _week_to(then, earlier_end),
            "since": _week_to(now, earlier_end),
            "before": _week_to(then, earlier_end - step),
        }
    ).dropna(subset=["first", "then", "since"])
    # A mistyped figure that has been corrected since sets no standard.
    sums["usual"] = np.minimum(sums["then"], sums["since"])
    table = sums.rename_axis("region").reset_index().assign(in_all="")
    if len(sums) > 1:
        table = pd.concat([table, sums.sum().to_frame().T.assign(in_all=" in all regions together")])
    # A week later, the period is about as complete as the one before it was then.
    table["usual"] *= (table["since"] / table["before"].where(table["before"] > 0)).clip(0, 1).fillna(1)
    missing = table["usual"] - table["first"]
    is_clear = (missing > NOISE_SDS * np.sqrt((table["usual"] + table["first"]).clip(lower=1))) & (table["usual"] > 0)
    return table.assign(target=now["target"].iloc[0], date=end, shortfall=(missing / table["usual"]).where(is_clear, 0))


def _week_to(rows: pd.DataFrame, end: pd.Timestamp) -> pd.Series:
    """By region, the sum of the seven days to `end`. For weeks and months that is their one row."""
    inside = rows[(rows["date"] > end - WEEK) & (rows["date"] <= end)]
    return inside.groupby(inside["region"].astype("str"))["new_count"].sum()
