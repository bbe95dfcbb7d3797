"""What is known of each source itself, and of the files that it gets separately."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from warehouse.connection import Database

OWN, BUILT_IN, PLUGIN = "own", "built-in", "plug-in"


@dataclass(frozen=True)
class EarlierVersion:
    """A day on which some content was obtained before."""

    as_of: date
    withdrawn: bool
    digest: str


def register_source(database: Database, source: str, *, generated: bool) -> None:
    if not database.value("SELECT count(*) FROM record.sources WHERE source = $source", source=source):
        database.insert_row("record.sources", source=source, generated=generated)


def set_credit(database: Database, source: str, credit: str | None) -> None:
    query = "UPDATE record.sources SET credit = $credit WHERE source = $source AND credit IS DISTINCT FROM $credit"
    database.run(query, source=source, credit=credit)


def set_kind(database: Database, source: str, kind: str | None, *, has_feeds: bool) -> None:
    query = "UPDATE record.sources SET kind = $kind, has_feeds = $has_feeds WHERE source = $source"
    database.run(query, source=source, kind=kind, has_feeds=has_feeds)


def kind_of(database: Database, source: str) -> str | None:
    """OWN, BUILT_IN or PLUGIN; None for a source without a release."""
    kind: str | None = database.value("SELECT kind FROM record.sources WHERE source = $source", source=source)
    return kind


def has_feeds(database: Database, source: str) -> bool:
    return bool(database.value("SELECT has_feeds FROM record.sources WHERE source = $source", source=source))


def record_check(database: Database, source: str, day: date, *, advanced: bool) -> None:
    """Records that the source was asked for its data on that day, and whether they then reached a later date."""
    database.run(
        """
        UPDATE record.sources SET
            checked_on = greatest(checked_on, $day),
            advanced_on = greatest(advanced_on, CASE WHEN $advanced THEN $day END)
        WHERE source = $source
        """,
        source=source,
        day=day,
        advanced=advanced,
    )


def feed_days(database: Database, source: str) -> dict[str, set[date]]:
    """By target, the days on which its file was obtained."""
    query = """
        SELECT target, list(as_of) AS days FROM record.feed_versions
        WHERE source = $source AND NOT withdrawn GROUP BY target
    """
    return {row["target"]: set(row["days"]) for row in database.rows(query, source=source)}


def add_feed_version(database: Database, source: str, targets: Collection[str], as_of: date, digest: str) -> None:
    database.run(
        """
        INSERT INTO record.feed_versions
        (SELECT $source, unnest($targets), $as_of, $digest, false EXCEPT FROM record.feed_versions)
        """,
        source=source,
        targets=sorted(targets),
        as_of=as_of,
        digest=digest,
    )


def repeat_feed_versions(database: Database, source: str, stored_on: date, as_of: date) -> None:
    """Records that the files of one day were obtained again on another."""
    database.run(
        """
        INSERT INTO record.feed_versions (
            SELECT * REPLACE ($as_of AS as_of) FROM record.feed_versions
            WHERE source = $source AND as_of = $stored_on AND NOT withdrawn
            EXCEPT FROM record.feed_versions
        )
        """,
        source=source,
        stored_on=stored_on,
        as_of=as_of,
    )


def versions_like(database: Database, source: str, digest: str) -> list[EarlierVersion]:
    """The releases and the feeds' versions whose counts have this digest, oldest first."""
    query = """
        SELECT DISTINCT as_of, withdrawn, digest FROM (
            SELECT source, digest, as_of, false AS withdrawn FROM record.releases
            UNION ALL SELECT source, digest, as_of, true FROM record.withdrawn_releases
            UNION ALL SELECT source, digest, as_of, withdrawn FROM record.feed_versions
        )
        WHERE source = $source AND split_part(digest, '+', 1) = $digest ORDER BY as_of
    """
    return [EarlierVersion(**row) for row in database.rows(query, source=source, digest=digest)]
