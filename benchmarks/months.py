"""Monthly backtests against two seasonal yardsticks: python -m benchmarks.months [--autoets-python PYTHON]

It drives the real commands. CASECAST_REAL_DATA names the folder that holds `offices/`.
"""

import argparse
import subprocess
import tempfile
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from benchmarks.commands import CASECAST, measure
from benchmarks.real_files import real_data
from models.scoring import log_wis

ORIGINS = {"chap_laos_monthly.csv": 12, "chap_brazil_monthly.csv.gz": 36}
KEYS = ["region", "origin", "horizon"]
SCORES = """
    SELECT region, origin, horizon, actual, log_wis, in_50, in_95, before.value AS year_before
    FROM scores JOIN observations AS before USING (source, region, target)
    WHERE model = 'ensemble' AND before.date = last_day(target_date - INTERVAL 1 YEAR) AND before.value IS NOT NULL
"""


def query(home: Path, text: str) -> pd.DataFrame:
    with duckdb.connect(home / "casecast.duckdb", read_only=True) as database:
        return database.execute(text).df()


def figures(name: str, work: Path, autoets_python: str | None) -> dict[str, float]:
    home, source = work / name, ("--home", work / name, "--source", "months")
    measure(CASECAST, "load", *source, "--file", real_data() / "offices" / name)
    counts = query(home, "SELECT region, date, value FROM observations ORDER BY ALL")
    origins = np.sort(counts["date"].unique())[-ORIGINS[name] - 1 : -1].astype("datetime64[D]")
    measure(CASECAST, "backtest", *source, "--from", str(origins[0]), "--to", str(origins[-1]))
    scores = query(home, SCORES)
    found = {
        "forecasts": len(scores),
        "log WIS": scores["log_wis"].mean(),
        "same month last year": (np.log1p(scores["year_before"]) - np.log1p(scores["actual"])).abs().mean(),
        "in 50%": 100 * scores["in_50"].mean(),
        "in 95%": 100 * scores["in_95"].mean(),
    }
    if autoets_python:
        vintages, out = home / "vintages.parquet", home / "autoets.parquet"
        known = [counts[counts["date"] <= origin].assign(as_of=origin, target="cases") for origin in origins]
        pd.concat(known).to_parquet(vintages)
        if not out.exists():
            subprocess.run([autoets_python, Path(__file__).with_name("autoets.py"), vintages, out, "month"], check=True)
        both = scores.merge(pd.read_parquet(out).astype({"origin": scores["origin"].dtype}), on=KEYS, how="left")
        found["AutoETS"] = log_wis(np.stack(list(both["quantiles"])), both["actual"].to_numpy()).mean()
    best = min(found["same month last year"], found.get("AutoETS", np.inf))
    return found | {"ratio to the better": found["log WIS"] / best}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="work here and keep the homes; a rerun resumes")
    parser.add_argument("--autoets-python", metavar="PYTHON", help="an interpreter that has statsforecast and pyarrow")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        table = {name: figures(name, args.keep or Path(scratch), args.autoets_python) for name in ORIGINS}
    print(pd.DataFrame(table).round(3).to_string())


if __name__ == "__main__":
    main()
