"""Gives a round the notes of the earlier rounds that it may learn from."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from models.rounds import MEMORY_WEEKS, PastRound
from tasks.forecasting.plan import remembered
from warehouse.connection import Database
from warehouse.rounds import Round, read_notes, stored_rounds


@dataclass
class Memory:
    """Reads each past round once, since successive rounds of a backtest share all but one."""

    database: Database
    _read: dict[tuple[int, bytes], PastRound] = field(default_factory=dict)

    def recall(self, current: Round, series_ids: Mapping[str, NDArray[np.int64]]) -> dict[str, list[PastRound]]:
        """By target, the past rounds with a row for each of the given series."""
        read, self._read = self._read, {}
        past: dict[str, list[PastRound]] = {target: [] for target in series_ids}
        for round_id in list(remembered(stored_rounds(self.database, current.source), current))[-MEMORY_WEEKS:]:
            notes = None
            for target, ids in series_ids.items():
                key = round_id, ids.tobytes()
                if key not in read:
                    notes = read_notes(self.database, round_id) if notes is None else notes
                    read[key] = _aligned(notes, ids)
                self._read[key] = read[key]
                past[target].append(read[key])
        return past


def _aligned(notes: pa.Table, series_ids: NDArray[np.int64]) -> PastRound:
    rows = pd.Index(series_ids).get_indexer(notes["series_id"].to_numpy())
    origins = np.full(len(series_ids), np.datetime64("NaT"), dtype="datetime64[D]")
    origins[rows[rows >= 0]] = notes["origin"].to_numpy()[rows >= 0]
    names, lists = notes["name"].combine_chunks().dictionary_encode(), notes["numbers"].combine_chunks()
    codes, starts, numbers = (
        names.indices.to_numpy(),
        lists.offsets.to_numpy(),
        lists.values.to_numpy(zero_copy_only=False),
    )
    aligned = {}
    for code, name in sorted(enumerate(names.dictionary.to_pylist()), key=lambda entry: entry[1]):
        if len(named := np.flatnonzero((codes == code) & (rows >= 0))):
            width = starts[named[0] + 1] - starts[named[0]]
            aligned[name] = np.full((len(series_ids), width), np.nan)
            aligned[name][rows[named]] = numbers[starts[named, None] + np.arange(width)]
    return PastRound(origins, aligned)
