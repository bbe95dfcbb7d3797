"""Refuses to add up several breakdowns of the same cases, such as one by sex and one by age."""

from itertools import combinations

import pandas as pd

from tasks.reading.applying.members import counted_once
from tasks.reading.applying.stacking import of_newest_release, series_keys
from tasks.reading.layout.counts.sums import is_sum
from tasks.reading.plan import NOT_SUMMED, Plan
from tasks.reading.questions import Choice, OpenQuestionError
from tasks.reading.words import flag

_MOST_BREAKDOWNS = 12


def refuse_breakdowns(rows: pd.DataFrame, cells: pd.DataFrame, plan: Plan, where: str) -> None:
    """They show as labels of a column that is left out, whose rows come to the same on each date."""
    headers = [header for header in plan.roles.left_out if 1 < cells[header].nunique() <= _MOST_BREAKDOWNS]
    if not headers:
        return
    rows = of_newest_release(rows[~rows["kind"].isin(NOT_SUMMED)])
    key = rows.groupby([*series_keys(rows), "date"], observed=True, sort=False).ngroup().to_numpy()
    if plan.roles.groups and len(rows):
        is_used = counted_once(rows, key, plan.roles.groups, plan)
        rows, key = rows[is_used], key[is_used]
    for header in headers:
        labels = cells[header].loc[rows["line"]].to_numpy()
        sums = rows["count"].groupby([key, labels]).sum().unstack(fill_value=0)
        squares = (rows["count"] ** 2).groupby(labels).sum()
        for one, other in combinations(sums.columns, 2):
            is_split_alike = squares[one] == squares[other]  # two groups that are equal row for row
            if not is_split_alike and is_sum(
                sums[one].to_numpy(), sums[[other]].to_numpy(), choices=sums.shape[1] ** 2
            ):
                raise OpenQuestionError(
                    f"{where}: the rows with {one!r} under {header!r} come to the same as those with {other!r}, so "
                    "adding them up would count the cases twice.",
                    [Choice(f"To read those with {each!r}", flag("where", header, each)) for each in (one, other)],
                )
