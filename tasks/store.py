"""Puts a validated release into the warehouse."""

import hashlib

import numpy as np
import pandas as pd

from tasks.reading.spacing import usual_period
from tasks.release import OBSERVATION_COLUMNS, REGION_COLUMNS, UNFORECAST_TARGETS, Release, Target
from tasks.running.step import step
from warehouse import changes
from warehouse.connection import Database
from warehouse.releases import StoredRelease


def content_digest(release: Release) -> str:
    """The same for the same content, whatever the file's dialect or the order of its rows."""
    observations = release.observations[OBSERVATION_COLUMNS].astype({"date": "datetime64[s]"})
    unusual = [
        (name, each.measure, each.period)
        for name, each in release.targets.items()
        if name in (*release.unsummed, *release.monthly)
    ]
    return _digest(observations) + _digest(_regions(release)) + (_digest(pd.DataFrame(unusual)) if unusual else "")


@step("store")
def store_release(database: Database, release: Release, digest: str, provenance: changes.Provenance) -> StoredRelease:
    observations = release.observations[OBSERVATION_COLUMNS]
    # A newest date that is blank throughout, has only vaccinations or is still to come is no origin to forecast from.
    counted = observations.date[observations.new_count.notna() & ~observations.target.isin(UNFORECAST_TARGETS)]
    counted = counted[counted <= pd.Timestamp(provenance.as_of)]
    last = (counted if len(counted) else observations.date).max()
    regions = _regions(release)
    content = changes.Content(
        observations, regions, _targets(release), digest, _digest(regions), observations.date.min().date(), last.date()
    )
    return changes.add_release(database, provenance, content)


def _targets(release: Release) -> pd.DataFrame:
    observations, described = release.observations, []
    for name, at in observations.groupby("target").indices.items():
        target = release.targets.get(str(name), Target())
        described.append(
            (name, target.measure, target.period or usual_period(observations[["region", "date"]].take(at)))
        )
    return pd.DataFrame(described, columns=["target", "measure", "period"], dtype="str")


def _regions(release: Release) -> pd.DataFrame:
    return release.regions[REGION_COLUMNS].astype({**dict.fromkeys(REGION_COLUMNS, "str"), "population": float})


def _digest(table: pd.DataFrame) -> str:
    rows = np.sort(pd.util.hash_pandas_object(table, index=False).to_numpy())
    return hashlib.sha256(rows.tobytes()).hexdigest()[:32]
