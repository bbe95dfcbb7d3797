"""Takes a source out of a home."""

from contextlib import suppress

from reports.analysis import read_analysis
from reports.wording import plural
from tasks.errors import SettingsError, suggest
from tasks.home import Home
from tasks.lookup.stored import open_published
from tasks.running.run import Run
from warehouse.removal import count_contents, delete_source


def describe_source(home: Home, source: str) -> str:
    with open_published(home) as database:
        contents = count_contents(database)
    if source not in contents:
        raise SettingsError(f"This home has no source {source!r}. {suggest(source, contents)}")
    releases, origins = contents[source]
    return f"{source!r}, with {plural(releases, 'release')} and the forecasts from {plural(origins, 'origin')}"


def remove_source(run: Run, source: str) -> None:
    """Raw files stay, since another source may have been read from the same one."""
    for saved in run.home.analyses.glob("*.json"):
        with suppress(ValueError, KeyError, TypeError):  # the report lists a page that cannot be read
            if read_analysis(saved).source == source:
                saved.unlink()
    delete_source(run.database, source)
