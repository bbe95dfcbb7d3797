"""What a source's stored signals depend on. Apart from making them, so that a run with nothing new imports little."""

import json

from tasks.config.source_table import SourceSettings
from tasks.running.version import code_version
from warehouse.connection import Database
from warehouse.releases import stored_releases
from warehouse.signals import SignalInputs, read_signal_inputs


def signal_inputs(database: Database, source: SourceSettings) -> SignalInputs:
    last_stored = max(release.release_id for release in stored_releases(database, source.name))
    return SignalInputs(last_stored, code_version(), json.dumps(source.least_cases, sort_keys=True))


def signals_are_current(database: Database, source: SourceSettings) -> bool:
    return read_signal_inputs(database, source.name) == signal_inputs(database, source)
