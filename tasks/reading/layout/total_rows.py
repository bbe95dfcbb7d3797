"""Finds the rows that total a table's dates or diseases, and so are not data."""

import pandas as pd

from tasks.reading.applying.regions import NO_PLACE
from tasks.reading.plan import Plan, Roles
from tasks.reading.words import is_total_label


def labelled_totals(cells: pd.DataFrame, roles: Roles) -> dict[str, tuple[str, ...]]:
    """By header, the labels such as `Total` that stand in place of a date, or of a disease beside dates across."""
    totals = {}
    for header in roles.timeline.columns.values() or roles.targets:
        texts = cells[header].unique()
        if 0 < len(labels := tuple(filter(is_total_label, texts))) < len(texts):
            totals[header] = labels
    return totals


def line_before_sum(rows: pd.DataFrame, plan: Plan) -> int | None:
    """The last line of data, if the next has no date or place and holds the sum of all the others."""
    last = rows["line"].max()
    is_last = rows["line"] == last
    ending, roles = rows[is_last], plan.roles
    is_placeless = (ending["region"] == NO_PLACE) & bool(roles.places.path and roles.timeline.across)
    if is_last.all() or not (ending["date"].isna() | is_placeless).all():
        return None
    return int(last) - 1 if ending["count"].sum() == rows["count"][~is_last].sum() > 0 else None
