"""The fits that failed for a plug-in's fault. They hold no forecast, so a later try may take their place."""

from typing import Any

import pyarrow as pa

from warehouse.connection import Database
from warehouse.forecasts import Round


def read_faulty_fits(database: Database, source: str) -> list[dict[str, Any]]:
    """The kind, release_id, origin and version of each round, with each model that failed so."""
    query = """
        SELECT DISTINCT kind, release_id, rounds.origin, version, model
        FROM record.fits JOIN record.rounds AS rounds USING (round_id)
        WHERE source = $source AND reason_code = 'plugin_fault'
    """
    return database.rows(query, source=source)


def drop_faulty_fits(database: Database, round_: Round, fits: pa.Table) -> None:
    """Deletes the faulty fits that the new `fits` repeat, from the same release and origin."""
    with database.staged("repeated", fits.select(["series_id", "model"])):
        database.run(
            """
            DELETE FROM record.fits
            WHERE reason_code = 'plugin_fault'
                AND (series_id, model) IN (SELECT series_id, model FROM repeated)
                AND round_id IN (
                    SELECT round_id FROM record.rounds WHERE kind = $kind AND release_id = $release AND origin = $origin
                )
            """,
            kind=round_.kind,
            release=round_.release_id,
            origin=round_.origin,
        )
