"""Finds the regions whose counts are the sums of others', which makes them their parents."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from tasks.reading.applying.stacking import of_newest_release
from tasks.reading.layout.counts.sums import MOST_DATES, find_sums
from tasks.reading.layout.earlier import Earlier
from tasks.reading.plan import NOT_SUMMED


def find_parents(rows: pd.DataFrame, regions: pd.DataFrame, earlier: Earlier) -> Mapping[str, str]:
    """Parents by region, for those that no column gives one."""
    orphans = regions["region"][regions["parent"].isna()].drop_duplicates()
    if earlier.parents is not None and set(orphans) <= set(earlier.regions):
        return {part: whole for part, whole in earlier.parents.items() if (orphans == whole).any()}
    if len(orphans) < 3:
        return {}
    rows = of_newest_release(rows)
    days = np.sort(rows["date"].unique())
    rows = rows[rows["date"].isin(days[:: len(days) // MOST_DATES + 1])]
    rows = rows[rows["region"].isin(orphans) & ~rows["kind"].isin(NOT_SUMMED)]
    rows = rows[rows["group"] == ""] if "group" in rows else rows
    if "reported" not in rows:
        rows = rows.drop_duplicates(["target", "kind", "date", "region"])
    counts = rows.groupby(["target", "kind", "date", "region"], observed=True)["count"].sum().unstack()
    return find_sums(counts.reindex(columns=orphans))[0]
