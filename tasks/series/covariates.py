"""Turns stored covariates into arrays, and cuts them back to what was known at an origin."""

from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from models.panel import History, Measured
from tasks.series.by_target import by_target
from warehouse.connection import Database
from warehouse.covariates import read_covariate_series, read_covariate_values
from warehouse.releases import StoredRelease


def load_covariates(database: Database, release: StoredRelease, regions: Sequence[str]) -> Mapping[str, Measured]:
    series = read_covariate_series(database, release.source)
    if series.empty:
        return {}
    series["row"] = pd.Index(regions).get_indexer(series.region)
    known = series.loc[series.row >= 0, ["series_id", "target", "row"]].astype({"target": "category"})
    cells = {
        str(name): (own.row.to_numpy(np.int32), own.date.to_numpy("datetime64[D]"), own.value.to_numpy(float))
        for name, own in read_covariate_values(database, release).merge(known).groupby("target", observed=True)
    }

    def measured(name: str) -> Measured:
        row, dates, value = cells[name]
        days = np.arange(dates.min(), dates.max() + 1)
        values = np.full((len(regions), len(days)), np.nan)
        values[row, (dates - days[0]).astype(np.int64)] = value
        return Measured(days, values)

    longest = max((int(np.ptp(dates).astype(np.int64)) + 1 for _, dates, _ in cells.values()), default=0)
    return by_target(cells, measured, len(regions) * longest)


def cut_covariates(history: History, origin: date, kept_rows: NDArray[np.bool_]) -> Mapping[str, Measured]:
    """No value after the origin, and a covariate that is a week behind the counts is a week behind the origin too."""
    widths = {}
    for name, covariate in history.covariates.items():
        has_value = ~np.isnan(covariate.values[kept_rows]).all(axis=0)
        known = np.flatnonzero(has_value & (covariate.days <= _last_known(history, covariate.days[-1], origin)))
        if len(known):
            widths[name] = int(known[-1]) + 1

    def cut(name: str) -> Measured:
        covariate = history.covariates[name]
        return Measured(covariate.days[: widths[name]], covariate.values[kept_rows, : widths[name]])

    return by_target(widths, cut, int(kept_rows.sum()) * max(widths.values(), default=0))


def _last_known(history: History, end: np.datetime64, origin: date) -> np.datetime64:
    counted, day = history.days[-1], np.datetime64(origin)
    end = min(end, counted)
    # A month behind is 31 days in March, which from 30 April would reach back past the end of March too.
    next_days = np.array([counted, end, day]) + 1
    months = next_days.astype("datetime64[M]")
    if history.monthly and (months == next_days).all():
        return np.datetime64(months[2] - (months[0] - months[1]), "D") - 1
    return day - (counted - end)
