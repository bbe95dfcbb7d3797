"""Decides whether the sheets of a workbook are different places."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from tasks.reading.applying.pipeline import StackedTable

_LEAST_OVERLAP = 0.2


def with_sheets_placed(stacks: Sequence[StackedTable], were_regions: bool, notes: list[str]) -> list[StackedTable]:
    """Sheets that name no region are one place, unless they count the same target on the same days, or once did."""
    is_unnamed = [bool(stack.table.sheet) and not stack.plan.roles.names_regions for stack in stacks]
    counted = [
        stack.rows.filter(["as_of", "group", "kind", "target", "date"]).drop_duplicates()
        for stack, is_sheet in zip(stacks, is_unnamed, strict=True)
        if is_sheet
    ]
    overlap = len(counted) > 1 and pd.concat(counted).duplicated().mean() > _LEAST_OVERLAP
    if not (overlap or (counted and were_regions)):
        return list(stacks)
    notes.append("Each sheet was read as a region of that name. To read one sheet alone, use --sheet.")
    return [
        replace(stack, plan=replace(stack.plan, sheet_is_region=is_sheet))
        for stack, is_sheet in zip(stacks, is_unnamed, strict=True)
    ]
