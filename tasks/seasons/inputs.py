"""What a source's stored seasons depend on. Apart from making them, so that a run with nothing new imports little."""

from tasks.config.source_table import SourceSettings
from tasks.running.version import code_version
from warehouse.connection import Database
from warehouse.releases import stored_releases
from warehouse.seasons import SeasonInputs, read_season_inputs


def season_inputs(database: Database, source: SourceSettings) -> SeasonInputs:
    last_stored = max(release.release_id for release in stored_releases(database, source.name))
    return SeasonInputs(last_stored, code_version(), list(source.season) if source.season else None)


def seasons_are_current(database: Database, source: SourceSettings) -> bool:
    return read_season_inputs(database, source.name) == season_inputs(database, source)
