"""Stores many releases in a row at once, each given only as its changes against the one before."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa

from warehouse import changes
from warehouse.connection import Database
from warehouse.releases import OF_SOURCE, StoredRelease, content_query, read_series, replay_query, stored_releases

_ROWS_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class Successor:
    """A release that removes nothing."""

    as_of: date
    changes: pa.Table  # series, date, new_count, total_count
    added: int
    observations: int
    regions: pd.DataFrame
    targets: Sequence[tuple[str, str, str | None]]  # target, measure, period
    digest: str
    region_list: str
    first_date: date
    last_date: date
    notes: Sequence[str]


def add_successors(
    database: Database,
    first: StoredRelease,
    provenance: changes.Provenance,
    series: pd.DataFrame,
    successors: Iterable[Successor],
) -> StoredRelease:
    """Returns the last. No other release or sighting may lie between `first`, which is stored, and that one.

    `series` has the region and the target by each number that the changes give as their series.
    """
    source = first.source
    with database.transaction():
        after = next((later for later in stored_releases(database, source) if later.as_of > first.as_of), None)
        if after:
            changes.stage(database, "after", content_query(database, after))
        last_id = _insert(database, provenance, _series_ids(database, source, series), successors)
        stored = stored_releases(database, source)
        place = [release.release_id for release in stored].index(last_id)
        if stored[place].as_of < first.as_of or (after and after.as_of <= stored[place].as_of):
            raise ValueError(f"The releases up to {stored[place].as_of} do not directly follow that of {first.as_of}.")
        changes.stage(database, "incoming", replay_query(stored[: place + 1]))
        if after:
            changes.write_changes(database, after.release_id, "incoming", "after")
            database.run("DROP TABLE temp.after")
        else:
            _replace_latest(database, stored[place])
        database.run("DROP TABLE temp.incoming")
        return stored[place]


def _series_ids(database: Database, source: str, series: pd.DataFrame) -> np.ndarray:
    with database.staged("named", series[["region", "target"]]):
        changes.add_series(database, source, "named")
    ids = np.zeros(series.index.max() + 1, np.int32)
    ids[series.index] = series.merge(read_series(database, source), how="left", on=["region", "target"])["series_id"]
    return ids


def _insert(
    database: Database, provenance: changes.Provenance, series_ids: np.ndarray, successors: Iterable[Successor]
) -> int:
    shared = asdict(provenance)
    files, outlines, targets = shared.pop("files"), [], []
    waiting: list[pa.Table] = []
    region_list = None
    for release_id, each in enumerate(successors, database.next_id("record.releases", "release_id")):
        rows = len(each.changes)
        keys = {"release_id": np.full(rows, release_id, np.int32), "series_id": series_ids[each.changes["series"]]}
        values = {name: each.changes[name] for name in ("date", "new_count", "total_count")}
        waiting.append(pa.table({**keys, **values, "removed": np.zeros(rows, bool)}))
        if sum(map(len, waiting)) >= _ROWS_AT_ONCE:
            database.insert("record.changes", pa.concat_tables(waiting).combine_chunks())
            waiting = []
        if each.region_list != region_list:
            changes.add_region_list(database, region_list := each.region_list, each.regions)
        own = {name: value for name, value in vars(each).items() if name not in ("changes", "regions", "targets")}
        outlines.append({**shared, **own, "release_id": release_id, "revised": rows - each.added, "removed": 0})
        targets += [(release_id, *target) for target in each.targets]
    if waiting:
        database.insert("record.changes", pa.concat_tables(waiting).combine_chunks())
    releases = pa.Table.from_pylist(outlines)
    database.insert("record.releases", releases)
    database.insert("record.targets", pd.DataFrame(targets, columns=["release_id", "target", "measure", "period"]))
    database.insert("record.raw_files", releases.select(["release_id"]).to_pandas().merge(files, how="cross"))
    return int(outlines[-1]["release_id"])


def _replace_latest(database: Database, release: StoredRelease) -> None:
    database.run(f"DELETE FROM record.latest WHERE {OF_SOURCE}", source=release.source)
    database.run("INSERT INTO record.latest SELECT * FROM temp.incoming ORDER BY series_id, date")
    changes.make_regions_latest(database, release.source, release.region_list)
