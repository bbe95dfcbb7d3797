"""Backtests the nowcast hubs' days and scores them against the hubs' own ensembles: python -m benchmarks.nowcasts

It drives the real commands. CASECAST_REAL_DATA names the folder that holds `nowcast/`.
"""

import json
import tempfile
from pathlib import Path

import duckdb
import pandas as pd

from benchmarks import hub_scores
from benchmarks.commands import CASECAST, measure
from benchmarks.real_files import real_data

_QUANTILES = """
    WITH ours AS (
        SELECT as_of, region, date, list(value ORDER BY quantile) AS quantiles
        FROM nowcast_quantiles WHERE round(quantile, 3) IN $levels GROUP BY ALL
    )
    SELECT *, (as_of - date) // 7 AS weeks_back FROM read_parquet($reference) LEFT JOIN ours USING (as_of, region, date)
"""


def days_of(hub: Path) -> list[str]:
    return sorted(map(str, set(pd.read_parquet(hub / "reference.parquet")["as_of"])))


def score(hub: Path, database: Path) -> pd.DataFrame:
    levels = json.loads((hub / "levels.json").read_text(encoding="utf-8"))
    with duckdb.connect(database, read_only=True) as connection:
        rows = connection.execute(_QUANTILES, {"levels": levels, "reference": str(hub / "reference.parquet")}).df()
    parts = {"all": rows, **{f"{weeks} weeks back": own for weeks, own in rows.groupby("weeks_back")}}
    parts["the count as it stood"] = rows.assign(quantiles=rows["baseline"])
    parts["the hub's ensemble"] = rows.assign(quantiles=rows["ensemble"])
    return pd.DataFrame({name: hub_scores.figures(own, levels) for name, own in parts.items()}).T


def benchmark(hub: Path, home: Path) -> None:
    source, reading = ("--home", home, "--source", hub.name), ("--column", "reported=report_date", "--counts", "new")
    load = measure(CASECAST, "load", *source, "--file", hub / "triangle.parquet", *reading)
    backtest = measure(CASECAST, "backtest", *source, "--vintages", *(f"--as-of={day}" for day in days_of(hub)))
    print(f"\n{hub.name}: loaded in {load.seconds:.0f} s, and backtested in {backtest.seconds:.0f} s")
    print("Mean WIS as a ratio to the hub's ensemble; below 1 is better")
    print(score(hub, home / "casecast.duckdb").round(hub_scores.ROUNDING).to_string())


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for triangle in sorted((real_data() / "nowcast").glob("*/triangle.parquet")):
            benchmark(triangle.parent, Path(scratch, triangle.parent.name))


if __name__ == "__main__":
    main()
