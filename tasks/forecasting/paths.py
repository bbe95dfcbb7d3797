"""Draws the paths of a source's latest forecasts from their stored quantiles."""

from collections.abc import Iterator, Mapping
from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from models.contract import LEVELS
from models.outlook.sums import Sums
from models.panel import Floats
from tasks.forecasting.round_tables import as_lists, rounded
from tasks.nowcasting.nowcasted_history import NowcastedHistory, nowcast_history
from tasks.series.history import cut_history, load_history
from warehouse.connection import Database
from warehouse.forecasts import stored_rounds
from warehouse.paths import paths_are_current, read_latest_ensemble, replace_paths
from warehouse.releases import read_series, stored_releases


def store_paths(
    database: Database, source: str, at_hand: Mapping[tuple[int, date], NowcastedHistory] | None = None
) -> None:
    """`at_hand` has the histories that need not be read again, by release and origin."""
    if paths_are_current(database, source):
        return
    rounds, series = stored_rounds(database, source), read_series(database, source)
    releases = {release.release_id: release for release in stored_releases(database, source)}
    latest = read_latest_ensemble(database, source)
    quantiles = pc.list_flatten(latest["quantiles"]).to_numpy().reshape(-1, len(LEVELS))
    forecasts = latest.drop_columns("quantiles").to_pandas().reset_index(names="place").merge(series)
    forecasts["data"] = [(rounds[each].release_id, rounds[each].origin) for each in forecasts.round_id]
    tables: list[pa.Table] = []
    for (release_id, origin), own in forecasts.groupby("data"):  # several, after a run of only some regions
        nowcasted = (at_hand or {}).get((release_id, origin))
        if nowcasted is None:
            nowcasted = nowcast_history(cut_history(load_history(database, releases[release_id], None), origin))
        tables += _path_tables(nowcasted, own, quantiles)
    replace_paths(database, source, tables)


def _path_tables(nowcasted: NowcastedHistory, forecasts: pd.DataFrame, quantiles: Floats) -> Iterator[pa.Table]:
    forecasts = forecasts.assign(row=pd.Index(nowcasted.history.regions).get_indexer(forecasts.region))
    by_target = {str(target): own for target, own in forecasts.groupby("target") if target in nowcasted.panels}
    panels = {target: nowcasted.panels[target] for target in by_target}
    reach = forecasts.groupby(["target", "row"]).horizon.max()
    on_grid = {}
    for target, own in by_target.items():
        on_grid[target] = np.zeros((len(panels[target]), own.horizon.max(), len(LEVELS)))
        on_grid[target][own.row, own.horizon - 1] = quantiles[own.place]
    # A series that an earlier run took less far cannot be part of a sum.
    sums = Sums.among(nowcasted.history, panels, set(reach.index[reach == reach.groupby("target").transform("max")]))
    paths = {
        target: rounded(own.clip(max=panels[target].ceiling), panels[target].measure)
        for target, own in sums.paths(on_grid).items()
    }
    for target, values in sums.added_up(paths).items():  # again, since they have been rounded
        own, panel = by_target[target], panels[target]
        keys = {name: own[name].to_numpy() for name in ("series_id", "round_id", "horizon")}
        futures = as_lists(values[own.row, own.horizon - 1])
        yield pa.table(
            {**keys, "origin": panel.origins[own.row], "period": [panel.period] * len(own), "futures": futures}
        )
