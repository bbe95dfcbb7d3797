"""Weekly backtests on the publishers' files, against the baseline: python -m benchmarks.backtests

It also makes the municipal study's 14-day check. CASECAST_REAL_DATA names the folder of real files.
"""

import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path

import duckdb
import pandas as pd

from benchmarks.commands import CASECAST, measure
from benchmarks.real_files import real_data

WHO = "who/2026-04-weekly/WHO-COVID-19-global-data.csv.gz"
GERMANY = "kaggle/2021-04/covid_de.csv.gz"
DISTRICTS = "india/districts.csv.gz"
STUDY_ORIGIN = "2020-06-09"
AGAINST_BASELINE = """
    WITH paired AS (
        SELECT source, target, horizon, ours.log_wis AS ours, theirs.log_wis AS theirs, ours.in_50, ours.in_95
        FROM scores ours JOIN scores theirs USING (source, region, target, origin, horizon)
        JOIN regions USING (source, region)
        WHERE ours.model = 'ensemble' AND theirs.model = 'baseline' AND ($level IS NULL OR level = $level)
    )
    SELECT coalesce(source, 'all') AS source, target, count(*) AS forecasts,
        {by_horizon},
        round(100 * avg(in_50::INT)) AS in_50, round(100 * avg(in_95::INT)) AS in_95
    FROM paired GROUP BY target, ROLLUP (paired.source)
    HAVING paired.source IS NOT NULL OR count(DISTINCT paired.source) > 1 ORDER BY ALL
""".format(
    by_horizon=", ".join(
        f"round(sum(ours) FILTER (horizon = {h}) / sum(theirs) FILTER (horizon = {h}), 3) AS week_{h}"
        for h in range(1, 5)
    )
)
FOURTEEN_DAYS = f"""
    SELECT source, count(*) AS regions, round(median(accuracy_pct), 2) AS accuracy_pct,
        round(median(total_median)) AS total_forecast, median(total_actual) AS total_actual
    FROM scores
    WHERE model = 'ensemble' AND target = 'cases' AND origin = '{STUDY_ORIGIN}' AND horizon = 2
        AND accuracy_pct IS NOT NULL AND region LIKE $region
    GROUP BY ALL ORDER BY ALL
"""


def backtest(home: Path, source: str, files: list[Path], first: str, last: str, *options: str) -> None:
    where = "--home", home, "--source", source
    measure(CASECAST, "load", *where, *(word for file in files for word in ("--file", file)), *options)
    measure(CASECAST, "backtest", *where, "--from", first, "--to", last)


def show(home: Path, title: str, query: str, **values: str | None) -> None:
    with duckdb.connect(home / "casecast.duckdb", read_only=True) as database:
        print(f"\n{title}\n{database.execute(query, values).df().to_string(index=False)}", flush=True)


def compare(home: Path, title: str, level: str | None = None) -> None:
    show(home, f"{title}: log WIS of the ensemble as a ratio to the baseline's", AGAINST_BASELINE, level=level)


def who(home: Path) -> None:
    backtest(home, "who", [real_data() / WHO], "2024-01-07", "2026-04-19")
    compare(home, "WHO, weekly, from 2024")


def germany(home: Path) -> None:
    files = [real_data() / GERMANY, real_data() / "kaggle/demographics_de.csv"]
    backtest(home, "kaggle", files, "2020-09-05", "2021-02-27")
    compare(home, "German counties", level="county")


def india(home: Path) -> None:
    backtest(home, "districts", [real_data() / DISTRICTS], "2020-05-12", "2020-07-07")
    compare(home, "Indian districts")
    show(home, f"Median 14-day accuracy from {STUDY_ORIGIN}", FOURTEEN_DAYS, region="%")
    show(home, "Akola, among all districts", FOURTEEN_DAYS, region="Akola%")


def alone(home: Path) -> None:
    """Each region is a source of its own, with no population and nothing else to learn from."""
    districts, counties, countries = (pd.read_csv(real_data() / file) for file in (DISTRICTS, GERMANY, WHO))

    def load(source: str, counts: pd.Series, kind: str, first: str, last: str) -> None:
        file = home / f"{source}.csv"
        home.mkdir(parents=True, exist_ok=True)
        counts.rename("cases").rename_axis("date").to_csv(file)
        backtest(home, source, [file], first, last, "--counts", kind)

    national = real_data() / "india/case_time_series.csv"
    backtest(home, "india", [national], "2020-04-07", "2020-07-07", "--year", "2020")
    for town in ("Akola", "Pune"):
        totals = districts[districts["District"] == town].set_index("Date")["Confirmed"]
        load(town.lower(), totals, "total", "2020-05-12", "2020-07-07")
    for source, county in (("munich", "SK Muenchen"), ("flensburg", "SK Flensburg")):
        by_day = counties.groupby(["date", "county"])["cases"].sum().unstack(fill_value=0)
        load(source, by_day[county], "new", "2020-04-18", "2021-02-27")
    for country in ("Italy", "Poland"):
        weekly = countries[countries["Country"] == country].set_index("Date_reported")["New_cases"]
        load(country.lower(), weekly, "new", "2024-01-07", "2025-12-28")
    compare(home, "Single regions loaded alone")
    show(home, f"14-day accuracy from {STUDY_ORIGIN}", FOURTEEN_DAYS, region="%")


def main() -> None:
    cases: dict[str, Callable[[Path], None]] = {case.__name__: case for case in (who, germany, india, alone)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=list(cases), help="default: all")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="work here and keep the homes; a rerun resumes")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in args.only or cases:
            cases[name]((args.keep or Path(scratch)) / name)


if __name__ == "__main__":
    main()
