"""Stores a release as its changes against the one before, in whatever order releases arrive.

A release that is obtained again unchanged is not stored twice. The later day goes into `record.sightings`.
"""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import date

import pandas as pd

from warehouse.connection import Database
from warehouse.releases import (
    ALL_RELEASES,
    ALL_SERIES,
    OF_SOURCE,
    StoredRelease,
    content_query,
    release_in_force,
    stored_releases,
)
from warehouse.sums import retire_namesakes

_NOTHING = "SELECT * FROM record.latest LIMIT 0"


@dataclass(frozen=True)
class Provenance:
    """Where a release came from, and how it was read."""

    run_id: int
    source: str
    as_of: date
    dated_by_file: bool
    notes: Sequence[str]
    files: pd.DataFrame  # name, location, sha256, size
    is_correction: bool = False


@dataclass(frozen=True)
class Content:
    observations: pd.DataFrame
    regions: pd.DataFrame
    targets: pd.DataFrame  # target, measure, period
    digest: str
    region_list: str
    first_date: date
    last_date: date
    kept_before: date | None
    published_totals: list[str]
    settling_days: int
    counts: int | None = None  # how many of the observations are not of covariates, unless all

    @property
    def summary(self) -> dict[str, object]:
        """Its columns in record.releases."""
        columns = {name: value for name, value in vars(self).items() if not isinstance(value, pd.DataFrame)}
        counts = columns.pop("counts")
        return {**columns, "observations": counts or len(self.observations)}


def add_release(database: Database, provenance: Provenance, content: Content) -> StoredRelease:
    source = provenance.source
    with database.transaction():
        before = release_in_force(database, source, provenance.as_of)
        if before:
            _copy_to_later_day(database, before, provenance.as_of)
        after = next((later for later in stored_releases(database, source) if later.as_of > provenance.as_of), None)
        _stage_neighbours(database, before, after)
        release_id, described = next_release_id(database), asdict(provenance)
        database.insert("record.raw_files", described.pop("files").assign(release_id=release_id))
        counts = {"added": 0, "revised": 0, "removed": 0}
        database.insert_row("record.releases", release_id=release_id, **described, **content.summary, **counts)
        stored = _write_content(database, source, release_id, content, after)
        if not after:
            _advance_latest(database, stored)
        _drop_staged(database)
        return stored


def replace_content(database: Database, release: StoredRelease, content: Content) -> StoredRelease:
    """For a release that had taken over rows from a withdrawn one."""
    with database.transaction():
        before, after = _neighbours(database, release)
        _stage_neighbours(database, before, after)
        columns = ", ".join(f"{name} = ${name}" for name in content.summary)
        database.run(
            f"UPDATE record.releases SET {columns} WHERE release_id = $id", id=release.release_id, **content.summary
        )
        database.run("DELETE FROM record.targets WHERE release_id = $id", id=release.release_id)
        stored = _write_content(database, release.source, release.release_id, content, after)
        if not after:
            replace_latest(database, release.source, "incoming", content.region_list)
        _drop_staged(database)
        return stored


def take_out(database: Database, release: StoredRelease) -> None:
    """Deletes the release's row, changes and sightings. Every other release keeps its content."""
    with database.transaction():
        before, after = _neighbours(database, release)
        _stage_neighbours(database, before, after)
        for table in ("releases", "changes", "sightings"):
            database.run(f"DELETE FROM record.{table} WHERE release_id = $id", id=release.release_id)
        if after:
            write_changes(database, after.release_id, "before", "after")
        else:
            replace_latest(database, release.source, "before", before.region_list if before else None)
        _drop_staged(database)


def record_unchanged(database: Database, release: StoredRelease, as_of: date) -> None:
    """Records that the same release was obtained again on a later day."""
    database.run(
        """
        INSERT INTO record.sightings
        (SELECT $release_id, $as_of WHERE $as_of > $stored_on EXCEPT SELECT release_id, as_of FROM record.sightings)
        """,
        release_id=release.release_id,
        as_of=as_of,
        stored_on=release.as_of,
    )


def set_input_digest(database: Database, release: StoredRelease, input_digest: str) -> None:
    """Records the digest of files that gave this same release, so that they need not be read again."""
    database.run(
        "UPDATE record.releases SET input_digest = $input_digest WHERE release_id = $id",
        input_digest=input_digest,
        id=release.release_id,
    )


def next_release_id(database: Database) -> int:
    return database.next_id(ALL_RELEASES, "release_id")


def _neighbours(database: Database, release: StoredRelease) -> tuple[StoredRelease | None, StoredRelease | None]:
    in_order = [None, *stored_releases(database, release.source), None]
    place = in_order.index(release)
    return in_order[place - 1], in_order[place + 1]


def _stage_neighbours(database: Database, before: StoredRelease | None, after: StoredRelease | None) -> None:
    stage(database, "before", content_query(database, before) if before else _NOTHING)
    stage(database, "after", content_query(database, after) if after else _NOTHING)


def _drop_staged(database: Database) -> None:
    for staged in ("before", "incoming", "after"):
        database.run(f"DROP TABLE IF EXISTS temp.{staged}")


def _copy_to_later_day(database: Database, release: StoredRelease, as_of: date) -> None:
    """If the release was obtained again after `as_of`, copies it to that later day.

    Otherwise a release inserted at `as_of` would hide what the source said on the later day. A day that has a
    release of its own needs no copy.
    """
    ids = {"old": release.release_id, "new": next_release_id(database)}
    seen = database.value(
        """
        SELECT min(sightings.as_of) FROM record.sightings JOIN record.releases USING (release_id)
        WHERE release_id = $old AND sightings.as_of > $as_of
            AND (source, sightings.as_of) NOT IN (SELECT source, as_of FROM record.releases)
        """,
        old=ids["old"],
        as_of=as_of,
    )
    if seen is None:
        return
    database.run(
        """
        INSERT INTO record.releases
        SELECT * REPLACE ($new AS release_id, $seen AS as_of, 0 AS added, 0 AS revised, 0 AS removed)
        FROM record.releases WHERE release_id = $old
        """,
        seen=seen,
        **ids,
    )
    for table in ("record.raw_files", "record.targets"):
        database.run(
            f"INSERT INTO {table} SELECT * REPLACE ($new AS release_id) FROM {table} WHERE release_id = $old", **ids
        )
    database.run(
        "UPDATE record.sightings SET release_id = $new WHERE release_id = $old AND as_of >= $seen", seen=seen, **ids
    )


def stage(database: Database, name: str, query: str) -> None:
    database.run(f"CREATE OR REPLACE TEMP TABLE {name} AS {query}")


def add_series(database: Database, source: str, table: str) -> None:
    """Adds a series for each region and target in the table that the source does not have yet."""
    retire_namesakes(database, source, table)
    database.run(
        f"""
        INSERT INTO record.series (series_id, source, region, target)
        SELECT $first_id - 1 + row_number() OVER (ORDER BY target, region), $source, region, target
        FROM (
            SELECT DISTINCT region::VARCHAR AS region, target::VARCHAR AS target FROM {table}
            EXCEPT SELECT region, target FROM record.series WHERE source = $source
        )
        """,
        first_id=database.next_id(ALL_SERIES, "series_id"),
        source=source,
    )


def _stage_incoming(database: Database, source: str, observations: pd.DataFrame) -> None:
    with database.staged("observed", observations):
        add_series(database, source, "observed")
        database.run(
            """
            CREATE OR REPLACE TEMP TABLE incoming AS
            SELECT series_id, date::DATE AS date, new_count::DOUBLE AS new_count, total_count::DOUBLE AS total_count
            FROM observed JOIN record.series USING (region, target) WHERE source = $source
            """,
            source=source,
        )


def _write_content(
    database: Database, source: str, release_id: int, content: Content, after: StoredRelease | None
) -> StoredRelease:
    """Writes it between its staged neighbours."""
    _stage_incoming(database, source, content.observations)
    database.insert("record.targets", content.targets.assign(release_id=release_id))
    add_region_list(database, content.region_list, content.regions)
    write_changes(database, release_id, "before", "incoming")
    if after:
        write_changes(database, after.release_id, "incoming", "after")
    return next(stored for stored in stored_releases(database, source) if stored.release_id == release_id)


def add_region_list(database: Database, region_list: str, regions: pd.DataFrame) -> None:
    if not database.value("SELECT count(*) FROM record.region_lists WHERE region_list = $id", id=region_list):
        database.insert("record.region_lists", regions.assign(region_list=region_list))


def write_changes(database: Database, release_id: int, earlier: str, later: str) -> None:
    stage(
        database,
        "difference",
        f"""
        SELECT
            series_id, date, later.new_count, later.total_count,
            later.date IS NULL AS removed, earlier.date IS NULL AS added
        FROM temp.{later} AS later FULL JOIN temp.{earlier} AS earlier USING (series_id, date)
        WHERE later.date IS NULL OR earlier.date IS NULL
            OR later.new_count IS DISTINCT FROM earlier.new_count
            OR later.total_count IS DISTINCT FROM earlier.total_count
        """,
    )
    database.run("DELETE FROM record.changes WHERE release_id = $id", id=release_id)
    database.run(
        "INSERT INTO record.changes SELECT $id, * EXCLUDE (added) FROM temp.difference ORDER BY series_id, date",
        id=release_id,
    )
    database.run(
        """
        UPDATE record.releases SET added = counted.added, revised = counted.revised, removed = counted.removed
        FROM (
            SELECT
                count(*) FILTER (added) AS added,
                count(*) FILTER (NOT added AND NOT removed) AS revised,
                count(*) FILTER (removed) AS removed
            FROM temp.difference ANTI JOIN record.covariate_series USING (series_id)
        ) AS counted
        WHERE release_id = $id
        """,
        id=release_id,
    )
    database.run("DROP TABLE temp.difference")


def _advance_latest(database: Database, release: StoredRelease) -> None:
    release_id = release.release_id
    database.run(
        """
        DELETE FROM record.latest USING record.changes
        WHERE release_id = $id AND latest.series_id = changes.series_id AND latest.date = changes.date
        """,
        id=release_id,
    )
    database.run(
        """
        INSERT INTO record.latest
        SELECT series_id, date, new_count, total_count FROM record.changes WHERE release_id = $id AND NOT removed
        """,
        id=release_id,
    )
    _make_regions_latest(database, release.source, release.region_list)


def replace_latest(database: Database, source: str, staged: str, region_list: str | None) -> None:
    database.run(f"DELETE FROM record.latest WHERE {OF_SOURCE}", source=source)
    database.run(f"INSERT INTO record.latest SELECT * FROM temp.{staged} ORDER BY series_id, date")
    _make_regions_latest(database, source, region_list)


def _make_regions_latest(database: Database, source: str, region_list: str | None) -> None:
    database.run("DELETE FROM record.regions WHERE source = $source", source=source)
    database.run(
        """
        INSERT INTO record.regions
        SELECT $source, * EXCLUDE (region_list) FROM record.region_lists WHERE region_list = $id
        """,
        source=source,
        id=region_list,
    )
