"""Starts a new source off with its publisher's earlier releases, so that its reporting delays are known at once."""

from datetime import date

from tasks.config.source_table import SourceSettings
from tasks.download.obtain import obtain
from tasks.errors import CasecastError
from tasks.ingest.source import ingest
from tasks.running.progress import say
from tasks.running.run import Run
from tasks.running.step import step
from tasks.sources.registry import publisher_of
from warehouse.sources import kind_of


def ingest_archive(run: Run, source: SourceSettings, as_of: date | None) -> None:
    """Only from the publisher's own address. The source works without its archive, so a failure is only a note."""
    publisher = publisher_of(source.name)
    if not (publisher and publisher.archive_url) or source.urls or kind_of(run.database, source.name):
        return
    say(f"{source.name}: getting the earlier releases, this once")
    try:
        obtained = step("download")(obtain)(
            source.name, [publisher.archive_url], raw_dir=run.home.raw, base_dir=run.home.root
        )
        ingest(run, source, obtained, as_of, force=False)
    except CasecastError as error:
        say(
            f"{source.name}: going on without the earlier releases. {error} "
            f"To try again: casecast load --source {source.name} --file {publisher.archive_url}"
        )
