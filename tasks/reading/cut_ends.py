"""Tells whether a file that lacks its last line break was cut within its last number."""

import pandas as pd

from tasks.reading.numbers import looks_like_number
from tasks.reading.periods import looks_like_period

COMPARED = 4  # figures of the same series
LEAST_DROP = 3  # a number that has lost a digit is a tenth of what it was


def seems_cut(cells: pd.DataFrame) -> bool:
    """Whether the last cell is blank, or far below each of the figures before it in its series."""
    last = cells.iloc[-1]
    labels = [header for header, cell in last.iloc[:-1].items() if _is_label(cell)]
    if sum(map(looks_like_period, cells.columns[-COMPARED:])) > 1:
        before = last.iloc[:-1]
    else:
        before = cells.iloc[:-1, -1][(cells[labels] == last[labels]).all(axis="columns").iloc[:-1]]
    figures = pd.to_numeric(before.iloc[-COMPARED:], errors="coerce")
    if len(figures) < 2 or figures.isna().any():
        return False
    if not last.iloc[-1]:
        return True
    return bool(figures.min() >= 10 and LEAST_DROP * pd.to_numeric(last.iloc[-1], errors="coerce") < figures.min())


def _is_label(cell: str) -> bool:
    """Text, or a code: a number with a leading zero."""
    if looks_like_number(cell):
        return len(cell) > 1 and cell.isdecimal() and cell.startswith("0")
    return not looks_like_period(cell)
