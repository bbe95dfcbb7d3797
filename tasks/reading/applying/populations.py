"""A place's population, from those of its groups."""

import pandas as pd

from tasks.reading.applying.members import counted_once
from tasks.reading.applying.stacking import group_column
from tasks.reading.plan import Plan


def populations(rows: pd.DataFrame, headers: list[str], kept: list[str], plan: Plan) -> pd.DataFrame:
    """The latest population by release, region and the `kept` columns, over the groups under `headers`."""
    keys = [*(["as_of"] if "as_of" in rows else []), "region", *kept]
    groups = list(map(group_column, headers))
    stated = rows.dropna(subset="population").drop_duplicates([*keys, *groups, "date"], keep="last")
    if stated.empty:
        return stated[[*keys, "population"]]
    # A group without cases may have no row on the last date. Only if every date has as many has one been renamed.
    listed = stated.groupby([*keys, "date"], observed=True).size()
    if listed.min() == listed.max() > 1 and _are_renamed(stated, keys, groups):
        stated = stated[stated["date"] == stated.groupby(keys, observed=True)["date"].transform("max")]
    latest = stated.sort_values("date", kind="stable").drop_duplicates([*keys, *groups], keep="last")
    key = latest.groupby(keys, observed=True, sort=False).ngroup().to_numpy()
    people = latest[counted_once(latest.assign(count=latest["population"]), key, headers, plan)]
    while groups:
        groups.pop()
        figures = people.groupby([*keys, *groups], observed=True)["population"].agg(["sum", "min", "max"])
        # The same population on every group's row is that of them all.
        people = figures["sum"].mask(figures["min"] == figures["max"], figures["max"]).reset_index(name="population")
    return people


def _are_renamed(stated: pd.DataFrame, keys: list[str], groups: list[str]) -> bool:
    """Whether every group has an unbroken run of dates, as it has when nothing is left out for want of cases."""
    turn = stated.groupby(keys, observed=True)["date"].rank(method="dense")
    runs = turn.groupby([stated[column] for column in (*keys, *groups)], observed=True).agg(["min", "max", "size"])
    return bool((runs["max"] - runs["min"] + 1 == runs["size"]).all())
