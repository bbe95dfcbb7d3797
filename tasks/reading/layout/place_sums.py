"""Finds the regions whose counts are the sums of others', which makes them their parents."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from tasks.reading.applying.stacking import has_repeats, of_newest_release
from tasks.reading.layout.counts.sums import MOST_DATES, find_sums
from tasks.reading.layout.earlier import Earlier
from tasks.reading.plan import NOT_SUMMED

_OCCASION = ["target", "kind", "date"]


def find_parents(rows: pd.DataFrame, regions: pd.DataFrame, earlier: Earlier) -> Mapping[str, str]:
    """Parents by region, for those that no column gives one."""
    orphans = regions["region"][regions["parent"].isna()].drop_duplicates()
    if earlier.parents is not None and set(orphans) <= set(earlier.regions):
        return {part: whole for part, whole in earlier.parents.items() if (orphans == whole).any()}
    if len(orphans) < 3:
        return {}
    rows = of_newest_release(rows)
    days = np.sort(rows["date"].unique())
    is_used = rows["date"].isin(days[:: len(days) // MOST_DATES + 1])
    is_used &= rows["region"].isin(orphans) & ~rows["kind"].isin(NOT_SUMMED)
    if "group" in rows:
        is_used &= rows["group"] == ""
    adds_repeats, rows = "reported" in rows, rows.loc[is_used, [*_OCCASION, "region", "count"]]
    if not adds_repeats and has_repeats(rows, [*_OCCASION, "region"]):
        rows = rows.drop_duplicates([*_OCCASION, "region"])
    occasion = rows.groupby(_OCCASION, observed=True).ngroup().to_numpy()
    codes, names = pd.factorize(rows["region"])
    counts = np.zeros((occasion.max(initial=-1) + 1, len(orphans)))
    np.add.at(counts, (occasion, pd.Index(orphans).get_indexer(names)[codes]), rows["count"].fillna(0).to_numpy())
    return find_sums(pd.DataFrame(counts, columns=orphans, copy=False))[0]
