"""Reads a source made of feeds: files that are published, fail and pause independently of each other."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from tasks.ingest.versions import Version
from tasks.release import Feed, Release
from tasks.running.step import step
from warehouse.connection import Database
from warehouse.releases import days_seen
from warehouse.sources import feed_days


def feed_versions(
    database: Database, source: str, feed: Feed, file: int, day: date, as_of: date | None
) -> list[Version]:
    """The feed's newest version and those that the store lacks.

    Stored releases lack a version that is dated before them. So it is repeated on their days, up to the feed's next.
    """
    stored = {each for target, days in feed_days(database, source).items() if feed.owns(target) for each in days}
    known = [each for each in feed.days if as_of is None or each <= as_of]
    if feed.days and not known:
        return []
    wanted = [each for each in known if each not in stored or each == known[-1]]
    releases: Sequence[Release] = step("read")(list)(feed.read(wanted))
    read = {
        release.as_of or day: Version(
            release, release.as_of or day, bool(feed.days), is_validated=release is releases[-1], feed=feed, file=file
        )
        for release in releases
    }
    versions, newest = [], None
    for each in sorted({*read, *stored, *days_seen(database, source)}):
        if each in read or each in stored:
            newest = read.get(each)
        if newest and each in read:
            versions.append(newest)
        elif newest:
            versions.append(replace(newest, as_of=each, dated_by_file=False, is_validated=False, is_carried=True))
    return versions
