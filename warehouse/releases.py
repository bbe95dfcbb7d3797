"""Finds stored releases and reads them back."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from warehouse.connection import Database

OF_SOURCE = "series_id IN (SELECT series_id FROM record.series WHERE source = $source)"
ALL_RELEASES = "(FROM record.releases UNION ALL BY NAME FROM record.withdrawn_releases)"
ALL_SERIES = "(FROM record.series UNION ALL BY NAME FROM record.retired_series)"
NO_COVARIATES = "ANTI JOIN record.covariate_series USING (series_id)"
MONTHLY_SOURCES = "SELECT source FROM main.targets GROUP BY source HAVING count(*) FILTER (period = 'month') = count(*)"


@dataclass(frozen=True)
class StoredRelease:
    release_id: int
    source: str
    as_of: date
    digest: str
    input_digest: str | None = field(compare=False)
    dated_by_file: bool
    is_correction: bool
    region_list: str
    first_date: date
    last_date: date
    kept_before: date | None
    published_totals: list[str] | None = field(compare=False)
    settling_days: int | None


def stored_sources(database: Database) -> list[str]:
    return [row["source"] for row in database.rows("SELECT DISTINCT source FROM record.releases ORDER BY source")]


def stored_releases(database: Database, source: str) -> list[StoredRelease]:
    """The source's releases, oldest first."""
    columns = ", ".join(column.name for column in fields(StoredRelease))
    query = f"SELECT {columns} FROM record.releases WHERE source = $source ORDER BY as_of, release_id"
    return [StoredRelease(**row) for row in database.rows(query, source=source)]


def release_in_force(database: Database, source: str, day: date) -> StoredRelease | None:
    known = [release for release in stored_releases(database, source) if release.as_of <= day]
    return known[-1] if known else None


def last_date(database: Database, source: str) -> date:
    """The furthest that any release has reached; the earliest of dates if there is none."""
    return max((release.last_date for release in stored_releases(database, source)), default=date.min)


def days_seen(database: Database, source: str) -> list[date]:
    """In order, the days on which a release was obtained, whether or not it had changed."""
    query = """
        SELECT as_of FROM record.releases WHERE source = $source
        UNION SELECT sightings.as_of FROM record.sightings JOIN record.releases USING (release_id)
        WHERE source = $source ORDER BY as_of
    """
    return [row["as_of"] for row in database.rows(query, source=source)]


def is_raw_file_of_another(database: Database, source: str, sha256: str) -> bool:
    query = f"""
        SELECT count(*) FROM record.raw_files JOIN {ALL_RELEASES} USING (release_id)
        WHERE sha256 = $sha256 AND source <> $source
    """
    return bool(database.value(query, source=source, sha256=sha256))


def read_spans(database: Database, release: StoredRelease) -> dict[str, tuple[date, date]]:
    """By target, its first and its last date with a count."""
    query = f"""
        SELECT target, min(date) AS first, max(date) AS last
        FROM ({content_query(database, release)}) JOIN record.target_series USING (series_id)
        WHERE new_count IS NOT NULL GROUP BY target
    """
    return {row["target"]: (row["first"], row["last"]) for row in database.rows(query)}


def content_query(database: Database, release: StoredRelease) -> str:
    """SQL for the release's rows of series_id, date, new_count and total_count, as published."""
    releases = stored_releases(database, release.source)
    if release == releases[-1]:
        return f"""
            SELECT series_id, date, new_count, total_count FROM record.latest
            SEMI JOIN (
                SELECT series_id FROM record.series JOIN record.releases USING (source)
                WHERE release_id = {release.release_id}
            ) USING (series_id)
        """
    return replay_query(releases[: releases.index(release) + 1])


def replay_query(releases: Sequence[StoredRelease]) -> str:
    """SQL for the rows of the last of a source's releases so far, from their changes alone."""
    in_order = [release.release_id for release in releases]
    return f"""
        SELECT series_id, date, known.new_count AS new_count, known.total_count AS total_count
        FROM (
            SELECT series_id, date, arg_max(struct_pack(new_count, total_count, removed), rank) AS known
            FROM record.changes
            JOIN (SELECT unnest({in_order}) AS release_id, unnest(range({len(in_order)})) AS rank) USING (release_id)
            GROUP BY series_id, date
        )
        WHERE NOT known.removed
    """


def content_with_sums_query(database: Database, release: StoredRelease) -> str:
    """As `content_query`, with the rows of the source's sums."""
    if not read_sums(database, release.source):
        return content_query(database, release)
    return f"""
        WITH published AS MATERIALIZED ({content_query(database, release)})
        FROM published
        UNION ALL
        SELECT sum_id, date, record.whole_sum(new_count, part_count), record.whole_sum(total_count, part_count)
        FROM published JOIN record.sum_parts ON series_id = part_id
        WHERE target IN (SELECT target FROM record.release_sums WHERE release_id = {release.release_id})
        GROUP BY sum_id, date HAVING count(*) = any_value(part_count)
    """


def read_content(database: Database, release: StoredRelease) -> pd.DataFrame:
    return database.frame(content_with_sums_query(database, release))


def read_observations(database: Database, release: StoredRelease) -> pd.DataFrame:
    """With covariates, by region, target and date. The names are categorical, as text would take most of the memory."""
    rows = database.frame(content_query(database, release))
    series = database.frame("FROM record.series WHERE source = $source ORDER BY region, target", source=release.source)
    place = pd.Index(series.series_id).get_indexer(rows.pop("series_id"))
    order = np.argsort((place << 32) + rows.date.to_numpy("datetime64[D]").view(np.int64), kind="stable")
    names = {name: pd.Categorical(series[name]).take(place[order]) for name in ("region", "target")}
    return pd.DataFrame(names | {name: rows.pop(name).to_numpy()[order] for name in list(rows)}, copy=False)


def read_dates(database: Database, release: StoredRelease) -> list[date]:
    """The dates on which anything was counted, in order."""
    query = f"""
        SELECT DISTINCT date FROM ({content_query(database, release)}) {NO_COVARIATES}
        WHERE new_count IS NOT NULL ORDER BY date
    """
    return [row["date"] for row in database.rows(query)]


def read_regions(database: Database, release: StoredRelease) -> pd.DataFrame:
    query = "SELECT * EXCLUDE (region_list) FROM record.region_lists WHERE region_list = $region_list ORDER BY region"
    return database.frame(query, region_list=release.region_list)


def read_targets(database: Database, release: StoredRelease) -> list[dict[str, Any]]:
    """Each `target` with its `measure` and `period`. One that is not listed is a count that is not monthly."""
    table = "targets_and_sums" if read_sums(database, release.source) else "targets"
    query = f"""
        SELECT target, measure, period FROM record.{table}
        WHERE release_id = $id AND measure <> 'covariate' ORDER BY target
    """
    return database.rows(query, id=release.release_id)


def read_published_targets(database: Database, release: StoredRelease) -> list[dict[str, Any]]:
    """As `read_targets`, without the sums and with the covariates."""
    query = "SELECT target, measure, period FROM record.targets WHERE release_id = $id ORDER BY target"
    return database.rows(query, id=release.release_id)


def read_sums(database: Database, source: str) -> dict[str, tuple[str, ...]]:
    """The parts of each sum that is in force."""
    rows = database.rows("SELECT target, parts FROM record.sums WHERE source = $source ORDER BY target", source=source)
    return {row["target"]: tuple(row["parts"]) for row in rows}


def read_series(database: Database, source: str) -> pd.DataFrame:
    """Those of the targets."""
    query = "SELECT series_id, region, target FROM record.target_series WHERE source = $source"
    return database.frame(query, source=source)
