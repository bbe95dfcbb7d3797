"""A source's newest release, its history and its regions, by the names that a user gives."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import pandas as pd

from models.panel import History
from tasks.errors import SettingsError, suggest
from tasks.history import load_history
from tasks.home import Home
from tasks.lookup.borders import own_borders
from tasks.lookup.published_file import published_file
from tasks.lookup.regions import choose_regions
from tasks.settings import read_settings
from warehouse import releases
from warehouse.connection import Database
from warehouse.direct import readable
from warehouse.releases import StoredRelease
from warehouse.schema import open_for_reading


@contextmanager
def open_published(home: Home) -> Iterator[Database]:
    with readable(published_file(home)) as file, open_for_reading(file) as database:
        yield database


def newest_release(database: Database, source: str) -> StoredRelease:
    stored = releases.stored_releases(database, source)
    if not stored:
        others = suggest(source, releases.stored_sources(database))
        raise SettingsError(
            f"This home has no data of {source!r}. {others or 'Run `casecast refresh` or `load` first.'}"
        )
    return stored[-1]


def published_history(home: Home, source: str) -> History:
    with open_published(home) as database:
        release = newest_release(database, source)
        return load_history(database, release, own_borders(home, read_settings(home).source(source)))


def resolve_regions(home: Home, source: str, names: Sequence[str]) -> list[str]:
    """The codes of regions given by code or by name."""
    return choose_regions({source: published_regions(home, source)}, names)[source]


def region_names(home: Home, source: str) -> dict[str, str]:
    regions = published_regions(home, source)
    return dict(zip(regions.region, regions.name.fillna(regions.region), strict=True))


def published_regions(home: Home, source: str) -> pd.DataFrame:
    with open_published(home) as database:
        return releases.read_regions(database, newest_release(database, source))
