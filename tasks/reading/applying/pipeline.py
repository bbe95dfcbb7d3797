"""The steps from a table and its plan to one row for each region, target and date."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tasks.reading.applying.cells import data_rows
from tasks.reading.applying.conflicts import refuse_conflicts
from tasks.reading.applying.groups import add_groups, add_repeats, group_series
from tasks.reading.applying.increments import checked_increments
from tasks.reading.applying.lengths import aligned_to_periods, refuse_mixed_periods
from tasks.reading.applying.missing_dates import with_estimated_dates
from tasks.reading.applying.regions import rename_regions
from tasks.reading.applying.stacking import series_keys, stack
from tasks.reading.applying.unusable_rows import without_unusable_rows
from tasks.reading.plan import Plan
from tasks.reading.tables import Table

COLUMNS = ["as_of", "reported", "region", "group", "target", "kind", "date", "count", "population"]


@dataclass(frozen=True)
class StackedTable:
    table: Table
    plan: Plan
    rows: pd.DataFrame  # COLUMNS; as_of or reported if the table has it, and group with --by, blank for the sum
    regions: pd.DataFrame  # region, name, level, parent


def apply_plan(table: Table, plan: Plan, notes: list[str]) -> StackedTable:
    where = table.name
    cells = data_rows(table.cells, plan, where, notes)
    rows, regions = rename_regions(*stack(cells, plan, where, notes), plan.renamed)
    rows = with_estimated_dates(rows, plan, where, notes)
    rows = without_unusable_rows(rows, cells, plan, where, notes)
    refuse_mixed_periods(rows, cells, where)
    rows = aligned_to_periods(rows, plan, where, notes)
    refuse_conflicts(rows, cells, plan, where)
    if plan.roles.timeline.reported:
        rows = checked_increments(rows, plan, where, notes)
    rows = add_repeats(rows, plan)
    summed = add_groups(rows, plan, where, notes)
    if plan.roles.by:
        summed = pd.concat([summed.assign(group=""), group_series(rows, plan, where)], ignore_index=True)
    rows = _new_from_year_to_date(summed[[column for column in COLUMNS if column in summed]])
    return StackedTable(table, plan, rows, regions.drop_duplicates("region"))


def reporting_year(dates: pd.Series) -> np.ndarray:
    """The year of each date, or of its week's middle for weekly data: a week to 2 January is in the year before."""
    is_weekly = dates.dt.day_of_week.nunique() == 1
    return (dates - pd.Timedelta(days=3 * is_weekly)).dt.year.to_numpy()


def _new_from_year_to_date(rows: pd.DataFrame) -> pd.DataFrame:
    is_yearly = rows["kind"] == "year-to-date"
    if not is_yearly.any():
        return rows
    is_needed = is_yearly & ~rows["target"].isin(rows["target"][rows["kind"] == "new"].unique())
    yearly = rows[is_needed].dropna(subset="count").drop_duplicates().sort_values("date")
    keys = [*(yearly[key] for key in (*series_keys(rows), "group") if key in rows), reporting_year(yearly["date"])]
    new = yearly["count"].groupby(keys, observed=True).diff().fillna(yearly["count"])
    # A series' first figure may hold the months before the file begins.
    is_first = yearly["count"].groupby(keys[:-1], observed=True).cumcount() == 0
    new = new.mask(is_first & (yearly["date"].dt.month > 1))
    return pd.concat([rows[~is_yearly], yearly.assign(count=new, kind="new")], ignore_index=True).astype(
        {"kind": "category"}
    )
