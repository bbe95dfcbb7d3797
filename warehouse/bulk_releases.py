"""Stores a run of consecutive releases in bulk, each given only as its changes against the one before."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa

from warehouse import changes
from warehouse.connection import Database
from warehouse.releases import StoredRelease, content_query, read_series, replay_query, stored_releases

_ROWS_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class ReleaseDelta:
    """A release as its changes against the one before. It can add and revise observations, but not remove any."""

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
    settling_days: int


def add_release_deltas(
    database: Database,
    first: StoredRelease,
    provenance: changes.Provenance,
    series: pd.DataFrame,
    deltas: Iterable[ReleaseDelta],
) -> StoredRelease:
    """Stores the releases that follow `first`, which is stored already, and returns the last of them.

    No other release may have been obtained in between. `series` gives the region and the target of each number in the
    `series` column of the changes.
    """
    source = first.source
    with database.transaction():
        after = next((later for later in stored_releases(database, source) if later.as_of > first.as_of), None)
        if after:
            changes.stage(database, "after", content_query(database, after))
        last_id = _insert(database, provenance, _series_ids(database, source, series), deltas)
        stored = stored_releases(database, source)
        place = [release.release_id for release in stored].index(last_id)
        if stored[place].as_of < first.as_of or (after and after.as_of <= stored[place].as_of):
            raise ValueError(f"The releases up to {stored[place].as_of} do not directly follow that of {first.as_of}.")
        changes.stage(database, "incoming", replay_query(stored[: place + 1]))
        if after:
            changes.write_changes(database, after.release_id, "incoming", "after")
            database.run("DROP TABLE temp.after")
        else:
            changes.replace_latest(database, source, "incoming", stored[place].region_list)
        database.run("DROP TABLE temp.incoming")
        return stored[place]


def _series_ids(database: Database, source: str, series: pd.DataFrame) -> np.ndarray:
    with database.staged("named", series[["region", "target"]]):
        changes.add_series(database, source, "named")
    ids = np.zeros(series.index.max() + 1, np.int32)
    ids[series.index] = series.merge(read_series(database, source), how="left", on=["region", "target"])["series_id"]
    return ids


def _insert(
    database: Database, provenance: changes.Provenance, series_ids: np.ndarray, deltas: Iterable[ReleaseDelta]
) -> int:
    shared = asdict(provenance)
    files, release_rows, targets = shared.pop("files"), [], []
    batch: list[pa.Table] = []
    region_list = None
    for release_id, each in enumerate(deltas, changes.next_release_id(database)):
        rows = len(each.changes)
        keys = {"release_id": np.full(rows, release_id, np.int32), "series_id": series_ids[each.changes["series"]]}
        values = {name: each.changes[name] for name in ("date", "new_count", "total_count")}
        batch.append(pa.table({**keys, **values, "removed": np.zeros(rows, bool)}))
        if sum(map(len, batch)) >= _ROWS_AT_ONCE:
            database.insert("record.changes", pa.concat_tables(batch).combine_chunks())
            batch = []
        if each.region_list != region_list:
            changes.add_region_list(database, region_list := each.region_list, each.regions)
        own = {name: value for name, value in vars(each).items() if name not in ("changes", "regions", "targets")}
        release_rows.append({**shared, **own, "release_id": release_id, "revised": rows - each.added, "removed": 0})
        targets += [(release_id, *target) for target in each.targets]
    if batch:
        database.insert("record.changes", pa.concat_tables(batch).combine_chunks())
    releases = pa.Table.from_pylist(release_rows)
    database.insert("record.releases", releases)
    database.insert("record.targets", pd.DataFrame(targets, columns=["release_id", "target", "measure", "period"]))
    database.insert("record.raw_files", releases.select(["release_id"]).to_pandas().merge(files, how="cross"))
    return int(release_rows[-1]["release_id"])
