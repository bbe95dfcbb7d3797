"""Stores each source's signals and endemic channel, and what they were made from."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass

import pyarrow as pa

from warehouse.connection import Database
from warehouse.releases import OF_SOURCE


@dataclass(frozen=True)
class SignalInputs:
    release_id: int
    version: str
    least_cases: str


def read_signal_inputs(database: Database, source: str) -> SignalInputs | None:
    query = "SELECT release_id, version, least_cases FROM record.signal_inputs WHERE source = $source"
    return next((SignalInputs(**row) for row in database.rows(query, source=source)), None)


def replace_signals(
    database: Database, source: str, inputs: SignalInputs, batches: Iterable[tuple[pa.Table, pa.Table]]
) -> None:
    """Each batch has rows for record.signals, and rows for record.usual."""
    with database.transaction():
        database.delete_by_rewriting("record.signals", "source = $source", source=source)
        database.delete_by_rewriting("record.usual", OF_SOURCE, source=source)
        for signals, usual in batches:
            database.insert("record.signals", signals)
            database.insert("record.usual", usual)
        database.run("DELETE FROM record.signal_inputs WHERE source = $source", source=source)
        database.insert_row("record.signal_inputs", source=source, **asdict(inputs))
