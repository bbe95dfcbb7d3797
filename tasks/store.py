"""Puts a validated release into the warehouse."""

import hashlib

import numpy as np
import pandas as pd

from models.actuals import means_of_weeks, weeks_ending
from models.contract import HORIZONS
from models.panel import WEEK
from tasks.history import on_grid
from tasks.reading.spacing import usual_period
from tasks.release import OBSERVATION_COLUMNS, REGION_COLUMNS, UNFORECAST_TARGETS, Release, Target
from tasks.running.step import step
from warehouse import changes, releases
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
    stored = changes.add_release(database, provenance, content)
    changes.add_first_reports(database, stored, _newest_weeks(database, stored, release))
    return stored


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


def _newest_weeks(database: Database, stored: StoredRelease, release: Release) -> pd.DataFrame:
    days, observations = np.datetime64(stored.last_date) - np.arange((HORIZONS + 3) * WEEK)[::-1], release.observations
    series = releases.read_series(database, stored.source)
    series = series[~series.target.isin([*UNFORECAST_TARGETS, *release.monthly])]
    series = series.assign(row=np.arange(len(series)))
    recent = observations[observations.date >= days[0]].merge(series)
    weeks = [pd.DataFrame(columns=["series_id", "week_end", "weeks_back", "count"])]
    for target, reported in on_grid(recent, series, len(series), days).items():
        of_weeks = means_of_weeks if target in release.unsummed else weeks_ending
        counted = ~np.isnan(reported.new[:, : -WEEK - 1 : -1])
        rows = np.flatnonzero(counted.any(axis=1))
        last = len(days) - 1 - counted[rows].argmax(axis=1)
        for weeks_back in range(HORIZONS):
            ends = last - WEEK * weeks_back
            week = {"series_id": series.series_id.to_numpy()[rows], "week_end": days[ends], "weeks_back": weeks_back}
            weeks.append(pd.DataFrame({**week, "count": of_weeks(reported, rows, ends)[0]}))
    return pd.concat(weeks[1:] or weeks).dropna()
