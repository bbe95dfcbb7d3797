"""Gives a round the notes of the earlier rounds that it may learn from."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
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
    notes, rows = notes.filter(rows >= 0), rows[rows >= 0]
    origins = np.full(len(series_ids), np.datetime64("NaT"), dtype="datetime64[D]")
    origins[rows] = notes["origin"].to_numpy()
    aligned = {}
    for name in sorted(notes["name"].unique().to_pylist()):
        named = pc.equal(notes["name"], name).to_numpy()
        numbers = pc.list_flatten(notes["numbers"].filter(named)).to_numpy().reshape(named.sum(), -1)
        aligned[name] = np.full((len(series_ids), numbers.shape[1]), np.nan)
        aligned[name][rows[named]] = numbers
    return PastRound(origins, aligned)
