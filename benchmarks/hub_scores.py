"""Scores forecasts against those that a hub issued in real time. It shares no code with casecast's scoring."""

import json
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from benchmarks.real_files import real_data

LEVELS = [0.01, 0.025, *(step / 20 for step in range(1, 20)), 0.975, 0.99]
BY_TARGET = {"europe"}  # each of its targets counts as a hub; the others are scored whole
FAR_AHEAD = "dengue"  # 16 to 67 weeks; it is not among `hub_names`
KEYS = ["origin", "region", "target", "horizon"]
ROUNDING = {"counts": 3, "log": 3, "in 50%": 1, "in 95%": 1, "missing %": 2}
# A late series is forecast from its last week when the hub's round for that week is over, so that does not count.
_QUANTILES = """
    WITH in_time AS (
        SELECT source, model, origin, region, target FROM forecasts WHERE source = $hub AND horizon = 1
        QUALIFY as_of = min(as_of) OVER (PARTITION BY target, origin)
    )
    SELECT model, origin, region, target, horizon, list(value ORDER BY quantile) AS quantiles
    FROM forecast_quantiles SEMI JOIN in_time USING (source, model, origin, region, target)
    WHERE round(quantile, 3) IN $levels GROUP BY ALL
"""


def hub_names() -> list[str]:
    return sorted(file.parent.name for file in (real_data() / "hubs").glob("*/vintages.parquet"))


def hub_file(hub: str, name: str) -> Path:
    return real_data() / ("seasons" if hub == FAR_AHEAD else "hubs") / hub / name


def levels_of(hub: str) -> list[float]:
    """Some hubs ask for fewer than the 23."""
    listed = hub_file(hub, "levels.json")
    return json.loads(listed.read_text(encoding="utf-8")) if listed.exists() else LEVELS


def counts_in(vintages: Path) -> str:
    """For --counts. Some hubs forecast a rate."""
    values = pd.read_parquet(vintages).drop(columns="population", errors="ignore").select_dtypes("number").to_numpy()
    return "rate" if (values % 1 != 0).mean() > 0.5 else "new"


def read_reference(hub: str) -> pd.DataFrame:
    return pd.read_parquet(hub_file(hub, "reference.parquet")).astype({"origin": "datetime64[s]"})


def read_forecasts(database: Path, hub: str, levels: list[float]) -> dict[str, pd.DataFrame]:
    """By model."""
    with duckdb.connect(database, read_only=True) as connection:
        rows = connection.execute(_QUANTILES, {"hub": hub, "levels": levels}).df()
    return {str(model): own for model, own in rows.groupby("model")}


def beside_reference(hub: str, forecasts: pd.DataFrame) -> pd.DataFrame:
    return read_reference(hub).merge(forecasts.astype({"origin": "datetime64[s]"}), how="left", on=KEYS)


def by_row(hub: str, forecasts: pd.DataFrame) -> dict[str, pd.Series]:
    """The hub's rows in a summary."""
    rows = beside_reference(hub, forecasts)
    names = hub + ", " + rows["target"] if hub in BY_TARGET else np.full(len(rows), hub)
    return {str(name): figures(own, levels_of(hub)) for name, own in rows.groupby(names)}


def print_summary(rows: dict[tuple[str, str], pd.Series]) -> None:
    """`rows` are by model and row."""
    table = pd.DataFrame(rows).T.rename_axis(["model", "hub"]).sort_index()
    print("Mean WIS as a ratio to the hub's ensemble; below 1 is better")
    print(table.round(ROUNDING).to_string())
    print("Geometric means")
    print(table[["counts", "log"]].apply(np.log).groupby("model").mean().apply(np.exp).round(4).to_string())


def figures(rows: pd.DataFrame, levels: list[float]) -> pd.Series:
    """Mean WIS as a ratio to the hub's ensemble. A forecast that was not made is scored as the hub's baseline."""
    made = rows["quantiles"].notna()
    ours, hub = np.stack(list(rows["quantiles"].where(made, rows["baseline"]))), np.stack(list(rows["ensemble"]))
    actual = rows["actual"].to_numpy(float)
    ours_log, hub_log, actual_log = (np.log1p(np.maximum(values, 0)) for values in (ours, hub, actual))

    def inside(low: float, high: float) -> float:
        return 100 * np.mean((ours[:, levels.index(low)] <= actual) & (actual <= ours[:, levels.index(high)]))

    return pd.Series(
        {
            "counts": _mean_wis(ours, actual, levels) / _mean_wis(hub, actual, levels),
            "log": _mean_wis(ours_log, actual_log, levels) / _mean_wis(hub_log, actual_log, levels),
            "in 50%": inside(0.25, 0.75),
            "in 95%": inside(0.025, 0.975),
            "missing %": 100 * (1 - made.mean()),
        }
    )


def _mean_wis(quantiles: np.ndarray, actual: np.ndarray, levels: list[float]) -> float:
    above = actual[:, None] - quantiles
    return float(2 * np.mean(above * (np.array(levels) - (above < 0))))
