"""Sets each series' newest period beside the one that the release before first reported."""

from collections.abc import Sequence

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
    now = _newest(rows, unsummed, rows["days_to_come"] == 0)  # a period in progress is known to be incomplete
    then = _newest(previous, unsummed, True)
    end, earlier_end = (each.groupby("target")["date"].max() for each in (now, then))
    advance = end - earlier_end.reindex(end.index)
    end = end[(advance > pd.Timedelta(0)) & (advance <= LONGEST_ADVANCE)]
    if end.empty:
        return pd.DataFrame()
    is_monthly = earlier_end.index.isin(now["target"][now["is_monthly"]].unique())
    end_before = (earlier_end - WEEK).mask(is_monthly, earlier_end - pd.offsets.MonthEnd())
    sums = pd.DataFrame(
        {
            "first": _week_to(now, end),
            "then": _week_to(then, earlier_end),
            "since": _week_to(now, earlier_end),
            "before": _week_to(then, end_before),
        }
    ).dropna(subset=["first", "then", "since"])
    # A mistyped figure that has been corrected since sets no standard.
    sums["usual"] = np.minimum(sums["then"], sums["since"])
    together = sums.groupby("target").sum()[sums.groupby("target").size() > 1]
    table = pd.concat(
        [sums.reset_index().assign(in_all=""), together.reset_index().assign(in_all=" in all regions together")]
    ).sort_values("target", kind="stable", ignore_index=True)
    # A week later, the period is about as complete as the one before it was then.
    table["usual"] *= (table["since"] / table["before"].where(table["before"] > 0)).clip(0, 1).fillna(1)
    missing = table["usual"] - table["first"]
    is_clear = (missing > NOISE_SDS * np.sqrt((table["usual"] + table["first"]).clip(lower=1))) & (table["usual"] > 0)
    return table.assign(date=_by_row(end, table), shortfall=(missing / table["usual"]).where(is_clear, 0))


def _newest(rows: pd.DataFrame, unsummed: Sequence[str], is_whole: pd.Series | bool) -> pd.DataFrame:
    """The counts that are near enough to their target's last one to be compared."""
    dates = rows["date"].where(rows["new_count"].notna() & ~rows["target"].isin(unsummed) & is_whole)
    is_recent = dates > dates.groupby(rows["target"]).transform("max") - LONGEST_ADVANCE - WEEK
    return rows[is_recent].astype({"region": "str", "target": "str"})


def _by_row(dates: pd.Series, rows: pd.DataFrame) -> np.ndarray:
    """The date of each row's target."""
    return dates.reindex(rows["target"]).to_numpy()


def _week_to(rows: pd.DataFrame, ends: pd.Series) -> pd.Series:
    """By target and region, the sum of the seven days to the target's end. For weeks and months, their one row."""
    age = _by_row(ends, rows) - rows["date"]
    return rows[(age >= pd.Timedelta(0)) & (age < WEEK)].groupby(["target", "region"])["new_count"].sum()
