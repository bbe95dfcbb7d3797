"""What every format is read into, before anyone knows where the header is."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray


@dataclass(frozen=True)
class Grid:
    columns: list[pa.ChunkedArray]  # text without nulls, all of one length
    lines: NDArray[np.int64]  # each row's line in the file
    header: list[str] | None = None  # where the format itself names its columns
    sheet: str | None = None
    delimiter: str | None = None
    widths: NDArray[np.int64] | None = None  # cells written in each row, where rows differ
    ends_mid_line: bool = False
    encoding: str | None = None  # a code page, which the text itself does not mark
    notes: tuple[str, ...] = ()


def columns_of(rows: Sequence[Sequence[str]]) -> list[pa.ChunkedArray]:
    return [pa.chunked_array([column], pa.string()) for column in zip_longest(*rows, fillvalue="")]
