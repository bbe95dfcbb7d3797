"""Backtests the forecast hubs' rounds and scores them against the hubs' own ensembles: python -m benchmarks.hubs

It drives the real commands. CASECAST_REAL_DATA names the folder that holds `hubs/`.
"""

import argparse
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import hub_scores
from benchmarks.commands import CASECAST, measure
from benchmarks.hub_scores import KEYS, ROUNDING


def score(hub: str, forecasts: pd.DataFrame) -> pd.DataFrame:
    """By target, for all rounds, each half of them and each horizon."""
    rows, levels = hub_scores.beside_reference(hub, forecasts), hub_scores.levels_of(hub)
    origins = np.unique(rows["origin"])
    later = rows["origin"] >= origins[(len(origins) + 1) // 2]
    parts = {"all": rows, "earlier half": rows[~later], "later half": rows[later]}
    parts |= {f"horizon {horizon}": part for horizon, part in rows.groupby("horizon")}
    table = {
        (target, name): hub_scores.figures(own, levels)
        for name, part in parts.items()
        for target, own in part.groupby("target")
    }
    return pd.DataFrame(table).T.rename_axis(["target", "rounds"])


def benchmark(hub: str, work: Path, autoets_python: str | None) -> dict[tuple[str, str], pd.Series]:
    vintages, home, autoets = hub_scores.hub_file(hub, "vintages.parquet"), work / hub, work / f"autoets-{hub}.parquet"
    source = "--home", home, "--source", hub
    counts = "--counts", hub_scores.counts_in(vintages)
    measure(CASECAST, "load", *source, "--file", vintages, *counts, "--force")  # some hubs dropped history
    cost = measure(CASECAST, "backtest", *source, "--vintages")
    print(f"\n{hub}: the backtest took {cost.seconds:.0f} s and at most {cost.megabytes:.0f} MB")
    forecasts = hub_scores.read_forecasts(home / "casecast.duckdb", hub, hub_scores.levels_of(hub))
    if autoets_python and not autoets.exists():
        subprocess.run([autoets_python, Path(__file__).with_name("autoets.py"), vintages, autoets], check=True)
    if autoets.exists() and hub_scores.levels_of(hub) == hub_scores.LEVELS:
        forecasts["AutoETS"] = pd.read_parquet(autoets)
    reference = hub_scores.read_reference(hub)
    forecasts["hub's baseline"] = reference[KEYS].assign(quantiles=reference["baseline"])
    forecasts["hub's ensemble"] = reference[KEYS].assign(quantiles=reference["ensemble"])
    detailed = {model: score(hub, forecasts[model]) for model in ("ensemble", "AutoETS") if model in forecasts}
    print(pd.concat(detailed, names=["model"]).round(ROUNDING).to_string(), flush=True)
    return {(model, name): row for model, own in forecasts.items() for name, row in hub_scores.by_row(hub, own).items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hub", action="append", choices=hub_scores.hub_names(), help="repeatable (default: all)")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="work here and keep the homes; a rerun resumes")
    parser.add_argument("--autoets-python", metavar="PYTHON", help="an interpreter that has statsforecast and pyarrow")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        rows: dict[tuple[str, str], pd.Series] = {}
        for hub in args.hub or hub_scores.hub_names():
            rows |= benchmark(hub, args.keep or Path(scratch), args.autoets_python)
    hub_scores.print_summary(rows)


if __name__ == "__main__":
    main()
