"""Forecasts a hub's rounds with statsforecast's AutoETS: python benchmarks/autoets.py VINTAGES OUT [month]

It imports nothing of casecast, so it can run in an environment of its own (statsforecast and pyarrow).
"""

import sys

import numpy as np
import pandas as pd
from statsforecast.models import AutoETS

INTERVALS = [10, 20, 30, 40, 50, 60, 70, 80, 90, 95, 98]


def quantiles(counts: pd.Series, period: str) -> np.ndarray:
    """[horizon, level], fitted to log(1 + count) of the months, or of the whole weeks that end on the origin."""
    if period == "month":
        model, periods = AutoETS(season_length=12), counts.asfreq("ME").interpolate().dropna().to_numpy(float)
    else:
        weeks_ago = (counts.index.max() - counts.index).days // 7
        model, periods = AutoETS(), counts.groupby(-weeks_ago).sum().to_numpy(float)[1:]
    forecast = model.forecast(np.log1p(periods.clip(0)), h=4, level=INTERVALS)
    keys = [*(f"lo-{width}" for width in INTERVALS[::-1]), "mean", *(f"hi-{width}" for width in INTERVALS)]
    return np.expm1(np.sort(np.column_stack([forecast[key] for key in keys]))).clip(0)


def main(vintages_file: str, out: str, period: str = "week") -> None:
    vintages = pd.read_parquet(vintages_file)
    vintages = vintages.set_index(pd.DatetimeIndex(vintages.pop("date").astype("datetime64[s]")))
    rows = [
        (counts.index.max(), region, target, horizon, values)
        for (_, region, target), counts in vintages.groupby(["as_of", "region", "target"])["value"]
        for horizon, values in enumerate(quantiles(counts, period), start=1)
    ]
    pd.DataFrame(rows, columns=["origin", "region", "target", "horizon", "quantiles"]).to_parquet(out)


if __name__ == "__main__":
    main(*sys.argv[1:])
