"""Picks the groups to add up, so that everyone is counted once."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tasks.reading.applying.stacking import group_column
from tasks.reading.plan import Plan, Sums

GROUP_MARK = " / "


def members_of(rows: pd.DataFrame, headers: Sequence[str]) -> pd.Categorical:
    """Each row's labels under these headers, as one."""
    first, *others = (rows[group_column(header)] for header in headers)
    if not others:
        return first.array
    return pd.Categorical(first.astype("str").str.cat([each.astype("str") for each in others], sep=GROUP_MARK))


def total_marks(rows: pd.DataFrame, headers: Sequence[str], plan: Plan) -> np.ndarray:
    """For each header and row, whether the row is the total of that column's groups."""
    return np.array([rows[group_column(each)].isin(plan.totals.get(each, ())) for each in headers])


def counted_once(rows: pd.DataFrame, key: np.ndarray, headers: Sequence[str], plan: Plan) -> np.ndarray:
    """Which of the rows that share a `key` make their sum: the total, or else the largest separate groups."""
    is_total = total_marks(rows, headers, plan)
    # Totals by age and totals by sex each hold everyone, so only one set of rows may count.
    precedence = pd.Series((is_total.sum(axis=0) << len(headers)) + (1 << np.arange(len(headers))) @ is_total)
    is_used = (precedence == precedence.groupby(key).transform("max")).to_numpy(copy=True)
    for sums in plan.sums:
        if not set(sums.headers).isdisjoint(headers):
            others = [rows[group_column(each)].to_numpy()[is_used] for each in headers if each not in sums.headers]
            occasion = rows[is_used].groupby([key[is_used], *others], sort=False).ngroup().to_numpy()
            is_used[is_used] = ~_is_in_a_sum(rows[is_used], occasion, sums)
    return is_used


def _is_in_a_sum(rows: pd.DataFrame, occasion: np.ndarray, sums: Sums) -> np.ndarray:
    """Which rows are already held by the row of a sum on the same occasion."""
    members = members_of(rows, sums.headers)
    labels, start = members.categories, occasion * len(members.categories)
    reported = (start + members.codes)[rows["count"].notna().to_numpy()]
    is_held = np.array(members.isin(sums.overlapping))
    above = labels.map(sums.parents)
    while above.notna().any():
        ancestor = labels.get_indexer(above)[members.codes]
        is_held |= (ancestor >= 0) & np.isin(start + ancestor, reported)
        above = above.map(sums.parents)
    return is_held
