"""Stores each source's observed seasons, and what they were made from."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

import pyarrow as pa

from warehouse.connection import Database
from warehouse.releases import OF_SOURCE


@dataclass(frozen=True)
class SeasonInputs:
    release_id: int
    version: str
    season: list[str] | None


def read_season_inputs(database: Database, source: str) -> SeasonInputs | None:
    query = "SELECT release_id, version, season FROM record.season_inputs WHERE source = $source"
    return next((SeasonInputs(**row) for row in database.rows(query, source=source)), None)


def replace_seasons(database: Database, source: str, inputs: SeasonInputs, seasons: Sequence[pa.Table]) -> None:
    with database.transaction():
        database.delete_by_rewriting("record.seasons", OF_SOURCE, source=source)
        if seasons:
            database.insert("record.seasons", pa.concat_tables(seasons))
        database.run("DELETE FROM record.season_inputs WHERE source = $source", source=source)
        database.insert_row("record.season_inputs", source=source, **asdict(inputs))
