"""Forecasts of real outbreaks while they grow, each with nothing else to learn from: python -m benchmarks.outbreaks

It drives the real commands. CASECAST_REAL_DATA names the folder of real files.
"""

import argparse
import tempfile
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from benchmarks.commands import CASECAST, measure
from benchmarks.real_files import real_data

WEEKS, FEWEST_CASES, RISES, DAMPING = 28, 10, 3, 0.7
FIRST_CASES, SMALLEST_PEAK = 5, 100
NOMINAL_WEEKS = pd.date_range("2019-03-03", periods=WEEKS, freq="7D")


def large_outbreaks() -> pd.DataFrame:
    """[week, outbreak] counts."""
    rows = pd.read_csv(real_data() / "outbreaks/weekly.csv", parse_dates=["date"])
    return rows.pivot(index="date", columns="target", values="value")


def every_country() -> pd.DataFrame:
    """The first weeks of COVID-19 wherever it reached 100 cases a week. No outcome beyond that decides what is in."""
    file = real_data() / "who/2023-06-daily/WHO-COVID-19-global-data.csv.gz"
    rows = pd.read_csv(file, keep_default_na=False, parse_dates=["Date_reported"])
    rows = rows[rows.Country_code.str.strip() != ""]  # ships
    weekly = rows.pivot(index="Date_reported", columns="Country_code", values="New_cases").resample("W").sum().clip(0)
    waves = {f"covid_{code}": own[(own >= FIRST_CASES).cummax()][:WEEKS] for code, own in weekly.items()}
    kept = {name: own.to_numpy() for name, own in waves.items() if len(own) == WEEKS and own.max() >= SMALLEST_PEAK}
    return pd.DataFrame(kept, NOMINAL_WEEKS)


def damped_trend(counts: pd.DataFrame) -> pd.DataFrame:
    """In log(1 + count), from each week that ends three rises. It goes on at the last rise, or the slope if less."""
    logs = counts.apply(np.log1p)
    rise = logs.diff()
    slope = 0.3 * rise + 0.4 * rise.shift(1) + 0.3 * rise.shift(2)  # of the least-squares line through four weeks
    growth = rise.clip(upper=slope).where((rise.rolling(RISES).min() > 0) & (counts >= FEWEST_CASES))
    weeks_worth = np.cumsum(DAMPING ** np.arange(1, 5))
    paths = {horizon: (logs + worth * growth).stack().dropna() for horizon, worth in enumerate(weeks_worth, start=1)}
    return pd.concat(paths).rename_axis(["horizon", "origin", "target"]).rename("damped").reset_index()


def figures(counts: pd.DataFrame, folder: Path) -> dict[str, float]:
    folder.mkdir()
    file, home = folder / "outbreaks.csv", folder / "home"
    counts.stack().rename_axis(["date", "target"]).rename("value").to_csv(file)
    source, first, last = ("--home", home, "--source", "alone"), counts.index[RISES], counts.index[-5]
    measure(CASECAST, "load", *source, "--file", file, "--counts", "new", "--column", "target=target")
    measure(CASECAST, "backtest", *source, "--from", f"{first:%F}", "--to", f"{last:%F}", "--model", "ensemble")
    with duckdb.connect(home / "casecast.duckdb", read_only=True) as database:
        scores = database.sql("FROM scores WHERE model = 'ensemble'").df()
    rows = scores.merge(damped_trend(counts))
    ours, actual = np.log1p(rows["median"]), np.log1p(rows["actual"])
    return {
        "outbreaks": rows.target.nunique(),
        "forecasts": len(rows),
        "error ÷ damped trend's": (ours - actual).abs().sum() / (rows.damped - actual).abs().sum(),
        "too low %": 100 * (ours < actual).mean(),
        "in 95%": 100 * rows.in_95.mean(),
        "log WIS": rows.log_wis.mean(),
    }


def main() -> None:
    sets = {each.__name__: each for each in (large_outbreaks, every_country)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=list(sets), help="default: both")
    with tempfile.TemporaryDirectory() as scratch:
        table = {name: figures(sets[name](), Path(scratch, name)) for name in parser.parse_args().only or sets}
    print(pd.DataFrame(table).T.round(3).to_string())


if __name__ == "__main__":
    main()
