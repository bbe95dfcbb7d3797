"""Puts a validated release into the warehouse."""

import hashlib

import numpy as np
import pandas as pd

from models.actuals import weeks_ending
from models.contract import HORIZONS
from models.panel import WEEK
from tasks.history import on_grid
from tasks.release import OBSERVATION_COLUMNS, REGION_COLUMNS, UNFORECAST_TARGETS, Release
from tasks.running.step import step
from warehouse import changes, releases
from warehouse.connection import Database
from warehouse.releases import StoredRelease


def content_digest(release: Release) -> str:
    """The same for the same content, whatever the file's dialect or the order of its rows."""
    observations = release.observations[OBSERVATION_COLUMNS].astype({"date": "datetime64[s]"})
    return _digest(observations) + _digest(_regions(release))


@step("store")
def store_release(database: Database, release: Release, digest: str, provenance: changes.Provenance) -> StoredRelease:
    observations = release.observations[OBSERVATION_COLUMNS]
    # A newest date that is blank throughout, or has only vaccinations, is no origin to forecast from.
    counted = observations.date[observations.new_count.notna() & ~observations.target.isin(UNFORECAST_TARGETS)]
    last = (counted if len(counted) else observations.date).max()
    regions = _regions(release)
    content = changes.Content(
        observations, regions, digest, _digest(regions), observations.date.min().date(), last.date()
    )
    stored = changes.add_release(database, provenance, content)
    changes.add_first_reports(database, stored, _newest_weeks(database, stored, observations))
    return stored


def _regions(release: Release) -> pd.DataFrame:
    return release.regions[REGION_COLUMNS].astype({**dict.fromkeys(REGION_COLUMNS, "str"), "population": float})


def _digest(table: pd.DataFrame) -> str:
    rows = np.sort(pd.util.hash_pandas_object(table, index=False).to_numpy())
    return hashlib.sha256(rows.tobytes()).hexdigest()[:32]


def _newest_weeks(database: Database, release: StoredRelease, observations: pd.DataFrame) -> pd.DataFrame:
    days = np.datetime64(release.last_date) - np.arange((HORIZONS + 3) * WEEK)[::-1]
    series = releases.read_series(database, release.source)
    series = series[~series.target.isin(UNFORECAST_TARGETS)]
    series = series.assign(row=np.arange(len(series)))
    recent = observations[observations.date >= days[0]].merge(series)
    weeks = [pd.DataFrame(columns=["series_id", "week_end", "weeks_back", "count"])]
    for reported in on_grid(recent, series, len(series), days).values():
        counted = ~np.isnan(reported.new[:, : -WEEK - 1 : -1])
        rows = np.flatnonzero(counted.any(axis=1))
        last = len(days) - 1 - counted[rows].argmax(axis=1)
        for weeks_back in range(HORIZONS):
            ends = last - WEEK * weeks_back
            week = {"series_id": series.series_id.to_numpy()[rows], "week_end": days[ends], "weeks_back": weeks_back}
            weeks.append(pd.DataFrame({**week, "count": weeks_ending(reported, rows, ends)[0]}))
    return pd.concat(weeks[1:] or weeks).dropna()
