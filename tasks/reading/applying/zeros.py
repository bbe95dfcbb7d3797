"""Periods without a row: filled with zeros on request, and pointed out where a file seems to leave zeros out."""

import numpy as np
import pandas as pd

from tasks.config import limits
from tasks.reading.spacing import WEEK

SERIES = ["region", "target"]


def with_zeros(observations: pd.DataFrame, periods: dict[str, str | None]) -> pd.DataFrame:
    """Gives every series every period from the first date to the last, with new counts of 0 and an unchanged total."""
    parts = []
    for target, own in observations.groupby("target"):
        regions = own["region"].unique()
        days = _grid(own["date"], observations["date"], periods.get(str(target)))
        limits.enforce(len(regions) * len(days), limits.MAX_SERIES_DAYS, "series × days", f"With its zeros, {target}")
        grid = pd.DataFrame({"region": np.repeat(regions, len(days)), "date": np.tile(days, len(regions))})
        rows = grid.merge(own, how="outer", indicator=True).sort_values(["region", "date"], kind="stable")
        is_absent, by_region = rows.pop("_merge") == "left_only", rows.groupby("region")
        # Before a first total that holds earlier counts, nothing is known.
        is_early = is_absent & ((~is_absent).groupby(rows["region"]).cumsum() == 0)
        opens_at_zero = rows["region"].map(_opens_at_zero(own))
        total = by_region["total_count"].ffill().mask(is_early & opens_at_zero, 0)
        rows = rows.assign(
            target=target,
            new_count=rows["new_count"].mask(is_absent, 0),
            total_count=rows["total_count"].mask(is_absent, total),
        )
        parts.append(rows[~is_early | opens_at_zero])
    return pd.concat(parts)[observations.columns].sort_values([*SERIES, "date"], kind="stable", ignore_index=True)


def seems_to_omit_zeros(observations: pd.DataFrame, periods: dict[str, str | None]) -> bool:
    if (observations["new_count"] == 0).any():
        return False
    for target, own in observations.dropna(subset=["new_count", "total_count"], how="all").groupby("target"):
        grid = _grid(own["date"], own["date"], periods.get(str(target)))
        spans = own.groupby("region")["date"].agg(["min", "size"])
        if (len(grid) - np.searchsorted(grid, spans["min"].to_numpy()) > spans["size"]).any():
            return True
    return False


def _opens_at_zero(rows: pd.DataFrame) -> pd.Series:
    first = rows.drop_duplicates("region").set_index("region")
    return first["new_count"].fillna(-1) == first["total_count"].fillna(-1)


def _grid(own: pd.Series, all_dates: pd.Series, period: str | None) -> np.ndarray:
    first, last = all_dates.min(), all_dates.max()
    if period == "month":
        return pd.date_range(first, last, freq="ME", unit="ns").to_numpy()
    days = pd.date_range(first, last, unit="ns")
    weekdays = own.dt.day_of_week
    is_weekly = period == "week" or (period is None and weekdays.nunique() == 1)
    if not is_weekly:
        return days.to_numpy()
    weeks, dated = days[days.day_of_week == weekdays.mode()[0]].to_numpy(), np.sort(own.unique().to_numpy())
    # A report that came a day late is still that week's.
    near = np.searchsorted(dated, weeks + np.timedelta64(WEEK // 2, "D"), "right")
    is_covered = near > np.searchsorted(dated, weeks - np.timedelta64(WEEK // 2, "D"))
    return np.union1d(weeks[~is_covered], dated)
