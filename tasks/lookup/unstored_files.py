"""What a source's files hold, before a run has stored them."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from datetime import date

import pandas as pd

from tasks.config.source_table import SourceSettings
from tasks.download.raw_store import staging_folder
from tasks.download.source_files import download
from tasks.errors import CasecastError
from tasks.home import Home
from tasks.ingest.ownership import choose_publisher, stored_publisher
from tasks.ingest.planned_reading import current_plan, start_reading
from tasks.lookup.stored import open_published
from tasks.plugins.loaded import Plugins
from tasks.reading.own_data import Reading
from tasks.release import RawFile
from tasks.sources.parts.publisher import Publisher
from warehouse.connection import Database


def published_reading(home: Home | None, source: SourceSettings, files: Sequence[RawFile], plugins: Plugins) -> Reading:
    """Starts reading the files as a run would today, but from the published database and without writing."""
    with _published_if_any(home) as database:
        plan = current_plan(source, database, date.today())
        publisher = choose_publisher(database, source.name, source.options, files, plugins)
    return start_reading(source.name, publisher, files, plan)


def regions_in_files(home: Home, source: SourceSettings, plugins: Plugins) -> pd.DataFrame | None:
    """The regions in the source's files, or None if the files cannot be read before the run."""
    if home.generated_marker.exists() or any((home.root / url).is_fifo() for url in source.urls if "://" not in url):
        return None
    try:
        publisher = published_publisher(home, source.name, plugins)
        with staging_folder() as staging:
            obtained = download(home, source, publisher, staging)
            reading = published_reading(home, source, [file.raw for file in obtained.files], plugins)
            return pd.concat(release.regions for release in reading.releases).drop_duplicates("region", keep="last")
    except CasecastError:
        return None


def published_publisher(home: Home, source: str, plugins: Plugins) -> Publisher | None:
    with _published_if_any(home) as database:
        return stored_publisher(database, source, plugins)


def _published_if_any(home: Home | None) -> AbstractContextManager[Database | None]:
    return open_published(home) if home and home.published.exists() else nullcontext()
