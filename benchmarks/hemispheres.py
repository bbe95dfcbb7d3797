"""Backtests on seasons that are no northern winter: python -m benchmarks.hemispheres [--keep DIR]

It drives the real commands. CASECAST_REAL_DATA names the folder that holds `hubs/` and `offices/`.
"""

import argparse
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks import hub_scores
from benchmarks.commands import CASECAST, measure
from benchmarks.months import query
from benchmarks.real_files import real_data

HUB, LATER = "flusight", pd.Timedelta(weeks=26)
YEARS = 3
FILES = {
    "australia_flu.csv.gz": ("--column", "date=week", "--column", "new_influenza=inf_all", "--week-dates", "start"),
    "chap_nicaragua_weekly.csv.gz": (),
}
MODELS = ("--model", "ensemble", "--model", "baseline")
AGAINST_BASELINE = """
    SELECT target, count(*) AS forecasts, sum(own.log_wis) / sum(other.log_wis) AS "log WIS / baseline's",
        100 * avg(own.in_95::INTEGER) AS "in 95%"
    FROM scores AS own JOIN scores AS other USING (source, region, target, origin, horizon)
    WHERE own.model = 'ensemble' AND other.model = 'baseline' GROUP BY ALL ORDER BY ALL
"""


def hub_dated_later(work: Path) -> pd.Series:
    """To be set beside the hub's row in `benchmarks.hubs`."""
    vintages, file = pd.read_parquet(hub_scores.hub_file(HUB, "vintages.parquet")), work / "later.parquet"
    vintages.assign(**{name: pd.to_datetime(vintages[name]) + LATER for name in ("as_of", "date")}).to_parquet(file)
    source, levels = ("--home", work / HUB, "--source", HUB), hub_scores.levels_of(HUB)
    measure(CASECAST, "load", *source, "--file", file, "--counts", "new")
    measure(CASECAST, "backtest", *source, "--vintages", *MODELS)
    forecasts = hub_scores.read_forecasts(work / HUB / "casecast.duckdb", HUB, levels)["ensemble"]
    return hub_scores.by_row(HUB, forecasts.assign(origin=forecasts["origin"] - LATER))[HUB]


def last_years(name: str, work: Path) -> pd.DataFrame:
    home, source = work / name, ("--home", work / name, "--source", "office")
    measure(CASECAST, "load", *source, "--file", real_data() / "offices" / name, *FILES[name])
    last = query(home, "SELECT max(date) AS last FROM observations")["last"][0]
    first = last - pd.Timedelta(weeks=52 * YEARS)
    measure(CASECAST, "backtest", *source, "--from", first.date(), "--to", last.date(), *MODELS)
    return query(home, AGAINST_BASELINE)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="work here and keep the homes; a rerun resumes")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        (work := args.keep or Path(scratch)).mkdir(parents=True, exist_ok=True)
        print(f"{HUB}, dated 26 weeks later\n{hub_dated_later(work).round(3).to_string()}", flush=True)
        for name in FILES:
            print(f"\n{name}\n{last_years(name, work).round(3).to_string(index=False)}", flush=True)


if __name__ == "__main__":
    main()
