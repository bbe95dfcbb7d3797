"""Daily paths are kept only for the latest forecasts, so those that become the latest again need them anew."""

import numpy as np
import pandas as pd
import pyarrow as pa

from tasks.forecasting.round_tables import path_table
from tasks.nowcasting.nowcasted_history import nowcast_history
from tasks.series.history import cut_history, load_history
from warehouse.connection import Database
from warehouse.forecasts import add_daily_paths, read_pathless_forecasts, stored_rounds
from warehouse.releases import read_series, stored_releases


def restore_daily_paths(database: Database, source: str) -> None:
    rounds, releases = stored_rounds(database, source), stored_releases(database, source)
    pathless = read_pathless_forecasts(database, source).merge(read_series(database, source))
    for round_id, forecasts in pathless.groupby("round_id"):
        round_ = rounds[round_id]
        release = next(each for each in releases if each.release_id == round_.release_id)
        panels = nowcast_history(cut_history(load_history(database, release, None), round_.origin)).panels
        tables = []
        for target, own in forecasts.groupby("target"):
            panel = panels[target]
            rows, series_ids = pd.Index(panel.regions).get_indexer(own.region), np.zeros(len(panel), np.int64)
            series_ids[rows] = own.series_id
            tables.append(path_table(panel, series_ids, rows, own.model.to_numpy(str), np.stack(own.medians)))
        add_daily_paths(database, pa.concat_tables(tables))
