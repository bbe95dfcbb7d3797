"""What a column holds, judged by a sample of its cells."""

from collections.abc import Callable

import pandas as pd

from tasks.reading.numbers import stands_for_blank

SAMPLE_ROWS = 300


def sample_of(column: pd.Series) -> list[str]:
    """Distinct values from all along the column, without blanks."""
    filled = column[column != ""]
    return [text for text in filled.iloc[:: len(filled) // SAMPLE_ROWS + 1].unique() if not stands_for_blank(text)]


def mostly(test: Callable[[str], object], sample: list[str]) -> bool:
    """Not all: one mistyped cell must lead to a message about that cell, not to the column being passed over."""
    return 0 < len(sample) <= 2 * sum(bool(test(text)) for text in sample)


def filled_down(column: pd.Series, where: str, notes: list[str]) -> pd.Series:
    """A label that is written once for a block of rows, as merged cells leave it, applies to the whole block."""
    written = column[column != ""]
    if column.iloc[0] == "" or len(written) > len(column) * 0.6 or not written.is_unique:
        return column
    notes.append(f"{where}: blank cells under {column.name!r} were filled from the cell above.")
    return column.where(column != "").ffill()
