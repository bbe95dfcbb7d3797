"""Scores the forecasts of peaks, and those far ahead: python -m benchmarks.seasons [--only NAME]

It drives the real commands. CASECAST_REAL_DATA names the folder that holds `seasons/`, `hubs/` and `offices/`.
"""

import argparse
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import norm

from benchmarks import hub_scores
from benchmarks.commands import CASECAST, measure
from benchmarks.hemispheres import FILES
from benchmarks.months import query
from benchmarks.real_files import real_data
from models.contract import LEVELS
from models.scoring import log_wis, wis

EARLIER_SEASONS, FEWEST_SEASONS, SMEAR_WEEKS = 10, 3, 2
LONG_SERIES = {  # the file, its flags, and the first origin
    "ilinet": ("ilinet.csv.gz", ("--column", "new_ili=ILITOTAL", "--weeks", "mmwr"), "2001-10-06"),
    "australia": ("australia_flu.csv.gz", FILES["australia_flu.csv.gz"], "2014-01-05"),
    "san_juan": ("", ("--counts", "new"), "1994-05-02"),
}
PEAKS = """
    SELECT region, target, origin, first_date, last_date, size, dates, chances
    FROM (
        SELECT region, target, origin, first_date, last_date, list(value ORDER BY quantile) AS size
        FROM season_forecasts WHERE quantity = 'peak' GROUP BY ALL
    )
    JOIN (
        SELECT region, target, origin, list(date ORDER BY date) AS dates, list(chance ORDER BY date) AS chances
        FROM peak_chances GROUP BY ALL
    ) USING (region, target, origin)
"""
FAR = """
    SELECT
        sum(own.log_wis) / sum(years.log_wis) AS "far, to earlier years",
        sum(own.log_wis) / sum(flat.log_wis) AS "far, to no change",
        avg(own.in_50::INTEGER) AS "far, in 50%", avg(own.in_95::INTEGER) AS "far, in 95%"
    FROM (FROM scores WHERE model = 'ensemble' AND horizon > 4) AS own
    JOIN (FROM scores WHERE model = 'earlier_years') AS years USING (region, target, origin, horizon)
    JOIN (FROM scores WHERE model = 'baseline') AS flat USING (region, target, origin, horizon)
"""
PASSED = """
    SELECT passed, NOT before_peak AS had_passed
    FROM (
        SELECT region, target, origin, sum(chance * (date <= origin)::INTEGER) AS passed FROM peak_chances GROUP BY ALL
    )
    JOIN season_scores USING (region, target, origin) WHERE quantity = 'peak' AND before_peak IS NOT NULL
"""
CHANCE_BINS = [-1, 0.1, 1 / 3, 2 / 3, 0.9, 2]
TOTALS = """SELECT avg(in_95::INTEGER) AS "total, in 95%" FROM season_scores WHERE quantity = 'total' AND before_peak"""


def backtested(home: Path, keys: str, file: Path, flags: tuple[str, ...], *origins: str) -> Path:
    home.mkdir(parents=True, exist_ok=True)
    (home / "casecast.toml").write_text(f"[sources.{home.name}]\n{keys}\n", encoding="utf-8")
    source = "--home", home, "--source", home.name
    measure(CASECAST, "load", *source, "--file", file, *flags)
    measure(CASECAST, "backtest", *source, *origins, "--model", "ensemble", "--model", "baseline")
    return home


def against_hub(hub: str, work: Path) -> pd.Series:
    vintages = hub_scores.hub_file(hub, "vintages.parquet")
    home = backtested(work / hub, 'season = ["11-20", "05-31"]', vintages, ("--counts", "new"), "--vintages")
    size, week = (pd.read_parquet(real_data() / "seasons" / hub / f"{name}.parquet") for name in ("size", "week"))
    rival = size.merge(week, on=["origin", "region", "target"], suffixes=("", "_week"))
    both = rival.astype({"origin": "datetime64[us]"}).merge(query(home, PEAKS), validate="1:1")
    if len(both) < len(rival):
        raise SystemExit(f"{len(rival) - len(both)} of {hub}'s forecasts were not made.")
    both["chances"] = [own[: len(theirs)] for own, theirs in zip(both.chances, both.ensemble_week, strict=True)]
    return peak_figures(both.rename(columns={"ensemble": "rival_size", "ensemble_week": "rival_chances"}))


def against_earlier_seasons(name: str, work: Path) -> pd.Series:
    file, flags, first = LONG_SERIES[name]
    path = real_data() / "offices" / file if file else _san_juan(work)
    home = backtested(work / name, "horizon = 52", path, flags, "--from", first, "--to", "2024-12-31", "--every", "28")
    counts = query(home, "FROM observations").pivot(index="date", columns="target", values="value")
    cases = [
        _beside_earlier_seasons(forecast, counts[forecast.target]) for _, forecast in query(home, PEAKS).iterrows()
    ]
    peaks = peak_figures(pd.DataFrame([case for case in cases if case]))
    return pd.concat([peaks, query(home, TOTALS).iloc[0], query(home, FAR).iloc[0]])


def dengue(work: Path) -> pd.Series:
    hub = hub_scores.FAR_AHEAD
    vintages = hub_scores.hub_file(hub, "vintages.parquet")
    home = backtested(work / hub, "horizon = 67", vintages, ("--counts", "new"), "--vintages")
    forecasts = hub_scores.read_forecasts(home / "casecast.duckdb", hub, hub_scores.levels_of(hub))
    return hub_scores.by_row(hub, forecasts["ensemble"])[hub]


def peak_figures(cases: pd.DataFrame) -> pd.Series:
    actual, own, rival = cases.actual.to_numpy(float), np.stack(list(cases["size"])), np.stack(list(cases.rival_size))

    def ranked_probability(forecasts: pd.Series) -> float:
        passed = (np.cumsum(chances) / np.sum(chances) for chances in forecasts)
        return sum(
            ((p - (np.arange(len(p)) >= at)) ** 2).sum() for p, at in zip(passed, cases.actual_week, strict=True)
        )

    held = (own[:, 1] <= actual) & (actual <= own[:, -2])
    return pd.Series(
        {
            "forecasts": len(cases),
            "size": wis(own, actual).sum() / wis(rival, actual).sum(),
            "log size": log_wis(own, actual).sum() / log_wis(rival, actual).sum(),
            "week": ranked_probability(cases.chances) / ranked_probability(cases.rival_chances),
            "in 95%, before the peak": held[cases.before_peak.to_numpy(bool)].mean(),
        }
    )


def _beside_earlier_seasons(forecast: pd.Series, counts: pd.Series) -> dict[str, object] | None:
    """The rival is log-normal in the earlier peaks and smeared in their weeks, and knows the season so far."""
    weeks = pd.DatetimeIndex(forecast.dates)
    years = [counts.reindex(weeks - pd.Timedelta(weeks=round(52.18 * ago))) for ago in range(1, EARLIER_SEASONS + 1)]
    earlier = np.array([year.fillna(0) for year in years if year.notna().mean() > 0.8])
    if forecast.last_date > counts.last_valid_index() or len(earlier) < FEWEST_SEASONS:
        return None
    season, is_seen = counts.reindex(weeks).fillna(0).to_numpy(), weeks <= forecast.origin
    so_far, logs = np.where(is_seen, season, 0), np.log1p(earlier.max(axis=1))
    chances = norm.pdf(np.arange(len(weeks))[:, None], earlier.argmax(axis=1), SMEAR_WEEKS).sum(axis=1)
    passed, chances[is_seen] = chances[is_seen].sum(), 0
    chances[so_far.argmax()] += passed
    return {
        **forecast[["size", "chances"]],
        "rival_size": np.maximum(np.expm1(norm.ppf(LEVELS, logs.mean(), logs.std(ddof=1))), so_far.max()),
        "rival_chances": chances,
        "actual": season.max(),
        "actual_week": season.argmax(),
        "before_peak": not is_seen[season.argmax()],
    }


def _san_juan(work: Path) -> Path:
    """The file starts its weeks anew each year, so they are dated seven days apart."""
    table = pd.read_csv(real_data() / "seasons/dengue/noaa_2015.csv").query("region == 'san_juan'")
    dates = pd.date_range(table.date.iloc[0], periods=len(table), freq="7D")
    table.assign(date=dates)[["date", "cases"]].to_csv(file := work / "san_juan.csv", index=False)
    return file


def main() -> None:
    cases: dict[str, Callable[[Path], pd.Series]] = {hub: partial(against_hub, hub) for hub in ("flusight", "flu-2025")}
    cases |= {name: partial(against_earlier_seasons, name) for name in LONG_SERIES} | {"dengue": dengue}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=list(cases), help="repeatable (default: all)")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="work here and keep the homes; a rerun resumes")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        (work := args.keep or Path(scratch)).mkdir(parents=True, exist_ok=True)
        for name in args.only or cases:
            print(f"\n{name}\n{cases[name](work).astype(float).round(3).to_string()}", flush=True)
            if len(passed := query(work / name, PASSED)):
                bins = passed.groupby(pd.cut(passed.passed, CHANCE_BINS), observed=True)
                print(bins.mean().assign(forecasts=bins.size()).round(2).to_string(), flush=True)


if __name__ == "__main__":
    main()
