"""Stores each source's signals and endemic channel, and what they were made from."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass

import pyarrow as pa

from warehouse.connection import Database
from warehouse.releases import OF_SOURCE

_BYTES_AT_ONCE = 30_000_000


@dataclass(frozen=True)
class SignalInputs:
    release_id: int
    version: str
    least_cases: str


def read_signal_inputs(database: Database, source: str) -> SignalInputs | None:
    query = "SELECT release_id, version, least_cases FROM record.signal_inputs WHERE source = $source"
    return next((SignalInputs(**row) for row in database.rows(query, source=source)), None)


def replace_signals(
    database: Database, source: str, inputs: SignalInputs, signals: Iterable[pa.Table], usual: Iterable[pa.Table]
) -> None:
    with database.transaction():
        database.delete_by_rewriting("record.signals", "source = $source", source=source)
        database.delete_by_rewriting("record.usual", OF_SOURCE, source=source)
        _insert_in_bulk(database, "record.signals", signals)
        _insert_in_bulk(database, "record.usual", usual)
        database.run("DELETE FROM record.signal_inputs WHERE source = $source", source=source)
        database.insert_row("record.signal_inputs", source=source, **asdict(inputs))


def _insert_in_bulk(database: Database, table: str, parts: Iterable[pa.Table]) -> None:
    """A statement for each of a thousand targets would be slow, and one for all would hold too much."""
    waiting, size = [], 0
    for part in parts:
        waiting.append(part)
        size += part.nbytes
        if size >= _BYTES_AT_ONCE:
            database.insert(table, pa.concat_tables(waiting))
            waiting, size = [], 0
    if waiting:
        database.insert(table, pa.concat_tables(waiting))
