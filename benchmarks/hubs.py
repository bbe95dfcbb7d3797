"""Backtests the forecast hubs' rounds and scores them against the hubs' own ensembles: python -m benchmarks.hubs

It drives the real commands, and scores with code of its own. CASECAST_REAL_DATA names the folder that holds `hubs/`.
"""

import argparse
import os
import subprocess
import tempfile
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from benchmarks.commands import CASECAST, measure

LEVELS = np.array([0.01, 0.025, *np.arange(1, 20) / 20, 0.975, 0.99])
KEYS = ["origin", "region", "target", "horizon"]
QUANTILES = """
    SELECT model, origin, region, target, horizon, list(value ORDER BY quantile) AS quantiles
    FROM forecast_quantiles WHERE source = ? GROUP BY ALL
"""


def real_data() -> Path:
    if not os.environ.get("CASECAST_REAL_DATA"):
        raise SystemExit("Set CASECAST_REAL_DATA to the folder of real files.")
    return Path(os.environ["CASECAST_REAL_DATA"])


def mean_wis(quantiles: np.ndarray, actual: np.ndarray) -> float:
    above = actual[:, None] - quantiles
    return float(2 * np.mean(above * (LEVELS - (above < 0))))


def figures(rows: pd.DataFrame) -> pd.Series:
    """A forecast that was not made is scored as the hub's baseline."""
    made = rows["quantiles"].notna()
    ours, hub = np.stack(list(rows["quantiles"].where(made, rows["baseline"]))), np.stack(list(rows["ensemble"]))
    actual = rows["actual"].to_numpy(float)
    return pd.Series(
        {
            "counts": mean_wis(ours, actual) / mean_wis(hub, actual),
            "log": mean_wis(np.log1p(ours), np.log1p(actual)) / mean_wis(np.log1p(hub), np.log1p(actual)),
            "in 50%": 100 * np.mean((ours[:, 6] <= actual) & (actual <= ours[:, 16])),
            "in 95%": 100 * np.mean((ours[:, 1] <= actual) & (actual <= ours[:, 21])),
            "missing %": 100 * (1 - made.mean()),
        }
    )


def score(reference: pd.DataFrame, forecasts: pd.DataFrame) -> pd.DataFrame:
    """By target, for all rounds, each half of them and each horizon."""
    rows = reference.merge(forecasts.astype({"origin": "datetime64[s]"}), how="left", on=KEYS)
    origins = np.unique(rows["origin"])
    later = rows["origin"] >= origins[(len(origins) + 1) // 2]
    parts = {"all": rows, "earlier half": rows[~later], "later half": rows[later]}
    parts |= {f"horizon {horizon}": part for horizon, part in rows.groupby("horizon")}
    table = {(target, name): figures(of) for name, part in parts.items() for target, of in part.groupby("target")}
    return pd.DataFrame(table).T.rename_axis(["target", "rounds"])


def benchmark(hub: str, work: Path, autoets_python: str | None) -> None:
    folder, home, autoets = real_data() / "hubs" / hub, work / hub, work / f"autoets-{hub}.parquet"
    source = "--home", home, "--source", hub
    measure(CASECAST, "load", *source, "--file", folder / "vintages.parquet", "--counts", "new")
    cost = measure(CASECAST, "backtest", *source, "--vintages")
    print(f"\n{hub}: the backtest took {cost.seconds:.0f} s and at most {cost.megabytes:.0f} MB")
    with duckdb.connect(home / "casecast.duckdb", read_only=True) as database:
        forecasts = {str(model): rows for model, rows in database.execute(QUANTILES, [hub]).df().groupby("model")}
    if autoets_python and not autoets.exists():
        script = Path(__file__).with_name("autoets.py")
        subprocess.run([autoets_python, script, folder / "vintages.parquet", autoets], check=True)
    if autoets.exists():
        forecasts["AutoETS"] = pd.read_parquet(autoets)
    reference = pd.read_parquet(folder / "reference.parquet").astype({"origin": "datetime64[s]"})
    forecasts["hub's baseline"] = reference[KEYS].assign(quantiles=reference["baseline"])
    forecasts["hub's ensemble"] = reference[KEYS].assign(quantiles=reference["ensemble"])
    table = pd.concat({model: score(reference, rows) for model, rows in forecasts.items()}, names=["model"])
    table = table.reorder_levels(["target", "model", "rounds"]).sort_index()
    in_detail = table.index.isin(["ensemble", "AutoETS"], level="model") | table.index.isin(["all"], level="rounds")
    print("Mean WIS as a ratio to the hub's ensemble; below 1 is better")
    print(table[in_detail].round({"counts": 3, "log": 3, "in 50%": 1, "in 95%": 1, "missing %": 2}).to_string())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hub", action="append", choices=["europe", "flusight"], help="default: both")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="work here and keep the homes; a rerun resumes")
    parser.add_argument("--autoets-python", metavar="PYTHON", help="an interpreter that has statsforecast and pyarrow")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for hub in args.hub or ["europe", "flusight"]:
            benchmark(hub, args.keep or Path(scratch), args.autoets_python)


if __name__ == "__main__":
    main()
