"""Backtests with and without covariates: python -m benchmarks.covariates [NAME ...]

It drives the real commands. CASECAST_REAL_DATA names the folder of real files.
"""

import argparse
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
from scipy.signal import lfilter

from benchmarks.commands import CASECAST, measure
from benchmarks.real_files import real_data

LEAD_WEEKS = 3
KEYS = ["region", "target", "origin", "horizon"]
VERDICTS = """
    SELECT covariate, round(100 * avg((verdict = 'helped')::INTEGER)) AS helped_pct,
        arg_max_null(gain, origin) AS last_gain, arg_max_null(lag, origin) AS last_lag
    FROM covariate_gains GROUP BY ALL ORDER BY ALL
"""


@dataclass(frozen=True)
class Case:
    with_them: pd.DataFrame
    without: pd.DataFrame
    covariates: Sequence[str] = ()  # the headers, where the source does not know them itself
    origins: Sequence[str] = ("--vintages",)
    source: str = "office"


def of_table(table: pd.DataFrame, covariates: Sequence[str], first: str, last: str, every: int = 7) -> Case:
    return Case(
        table, table.drop(columns=list(covariates)), covariates, ("--from", first, "--to", last, "--every", str(every))
    )


def generated(leads: bool, regions: int, seed: int = 0) -> Case:
    """Three years of a season and a wandering level. A signal that leads shows that level with 10% of noise."""
    rng, weeks = np.random.default_rng(seed), pd.date_range("2021-01-02", periods=156, freq="7D")
    week = np.arange(len(weeks) + LEAD_WEEKS)
    level, other = lfilter([0.2], [1, -0.92], rng.normal(size=(2, regions, len(week)))) + np.sin(2 * np.pi * week / 52)
    signal = (level if leads else other)[:, LEAD_WEEKS:] + rng.normal(0, 0.1, (regions, len(weeks)))
    table = pd.MultiIndex.from_product([[f"place {each}" for each in range(regions)], weeks], names=["region", "date"])
    columns = {"new_cases": rng.poisson(150 * np.exp(level[:, :-LEAD_WEEKS])).ravel(), "signal": np.exp(signal).ravel()}
    return of_table(pd.DataFrame(columns, table).reset_index(), ["signal"], f"{weeks[-41]:%F}", f"{weeks[-2]:%F}")


def monthly_dengue(name: str, origins: int) -> Case:
    table = pd.read_csv(real_data() / "offices" / name)
    ends = pd.PeriodIndex(sorted(set(table.time_period)), freq="M").end_time
    return of_table(table, ["rainfall", "mean_temperature"], f"{ends[-origins - 1]:%F}", f"{ends[-2]:%F}")


def weekly_dengue(city: str) -> Case:
    """Fortnightly origins over the last four years."""
    table = pd.read_csv(real_data() / "seasons/dengue/noaa_2015.csv").drop(columns=["season", "season_week"])
    table = table[table.region == city]
    return of_table(table, ["tmin", "tmax", "prcp"], table.date.iloc[-209], table.date.iloc[-2], every=14)


def emergency_visits() -> Case:
    """From the releases that had them, as those stood."""
    table = pd.read_parquet(real_data() / "live/cdc/2026-08-19_covid_time-series.parquet")
    is_visits = table.target.str.contains("ed visits")
    days = sorted(set(table.as_of[is_visits]))
    origins = ["--vintages", *(word for day in days for word in ("--as-of", str(day)))]
    return Case(table, table[~is_visits], origins=origins, source="cdc-nhsn")


CASES: dict[str, Callable[[], Case]] = {
    "leading-1": partial(generated, True, 1),
    "leading-8": partial(generated, True, 8),
    "noise-1": partial(generated, False, 1),
    "noise-8": partial(generated, False, 8),
    "brazil": partial(monthly_dengue, "chap_brazil_monthly.csv.gz", 36),
    "laos": partial(monthly_dengue, "chap_laos_monthly.csv", 12),
    "san-juan": partial(weekly_dengue, "san_juan"),
    "iquitos": partial(weekly_dengue, "iquitos"),
    "cdc": emergency_visits,
}


def backtest(case: Case, table: pd.DataFrame, covariates: Sequence[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The ensemble's scores, and what became of each covariate."""
    with tempfile.TemporaryDirectory() as folder:
        file, home = Path(folder, "table.csv"), Path(folder, "home")
        table.to_csv(file, index=False)
        source = "--home", home, "--source", case.source
        roles = [word for header in covariates for word in ("--column", f"covariate={header}")]
        measure(CASECAST, "load", *source, "--file", file, *roles)
        measure(CASECAST, "backtest", *source, *case.origins, "--model", "ensemble")
        with duckdb.connect(home / "casecast.duckdb", read_only=True) as database:
            return database.sql("FROM scores WHERE model = 'ensemble'").df(), database.sql(VERDICTS).df()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(CASES)} (default: all)")
    for name in parser.parse_args().names or CASES:
        case = CASES[name]()
        scores, verdicts = backtest(case, case.with_them, case.covariates)
        both = scores.merge(backtest(case, case.without, ())[0], on=KEYS, suffixes=("", "_without"))
        ours, without = both.log_wis.mean(), both.log_wis_without.mean()
        print(f"\n{name}: {len(both)} forecasts; log WIS {ours:.4f} with, {without:.4f} without: {ours / without:.3f}")
        print(f"In the 95% range: {both.in_95.mean():.0%} with, {both.in_95_without.mean():.0%} without")
        print(verdicts.to_string(index=False), flush=True)


if __name__ == "__main__":
    main()
