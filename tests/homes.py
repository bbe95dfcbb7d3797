"""Small homes of generated data, built by the real jobs but without Prefect's server."""

import shutil
import subprocess
import sys
from datetime import date, timedelta
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from flows import jobs
from tasks.home import Home

FIRST_DAY = date(2021, 1, 1)
QUICK_MODELS = ("baseline", "exponential", "ensemble")
CASECAST = str(Path(sys.executable).with_name("casecast"))
DATA_VIEWS = (
    *("observations", "regions", "releases", "quality_issues", "fits", "forecasts", "latest_forecasts"),
    *("forecast_quantiles", "daily_forecasts", "scores", "leaderboard"),
    *("nowcasts", "reporting_delays", "trends", "seasons", "intensity", "signals", "usual"),
    *("forecast_paths", "season_forecasts", "peak_chances", "covariate_gains"),
)


def epidemic(regions=("North", "South"), days=140, seed=0):
    """Generated waves of new cases and deaths. More days extend the same series."""
    frames = []
    for index, region in enumerate(regions):
        day = np.arange(days)
        expected = 150 * (index + 1) * np.exp(np.sin(day / 25 + index))
        frames.append(
            pd.DataFrame(
                {
                    "date": [FIRST_DAY + timedelta(days=int(offset)) for offset in day],
                    "region": region,
                    "new_cases": np.random.default_rng([seed, index, 0]).poisson(expected),
                    "new_deaths": np.random.default_rng([seed, index, 1]).poisson(expected / 40),
                    "population": 2_000_000,
                }
            )
        )
    return pd.concat(frames, ignore_index=True)


def seasons(regions=("North", "South", "West")):
    """Generated months of new cases with a yearly wave, up to November 2023."""
    months = pd.period_range(end="2023-11", periods=60, freq="M")
    frames = []
    for index, region in enumerate(regions):
        expected = 200 * (index + 1) * np.exp(np.sin(2 * np.pi * (months.month + index) / 12))
        cases = np.random.default_rng(index).poisson(expected)
        frames.append(pd.DataFrame({"month": months.astype(str), "region": region, "new_cases": cases}))
    return pd.concat(frames, ignore_index=True)


def save(table, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    table.to_csv(path, index=False)
    return str(path)


def day_after(table):
    return max(table.date) + timedelta(days=1)


def load(home, table, as_of=None, source="towns", **arguments):
    return jobs.load(home, source, [save(table, home.root / "inbox.csv")], as_of or day_after(table), **arguments)


def refresh(home, table, as_of=None, source="towns", models=QUICK_MODELS, **arguments):
    """Pass `models=()` for all of them."""
    if models and not home.config.exists():
        home.root.mkdir(parents=True, exist_ok=True)
        home.config.write_text(f"models = {list(models)!r}\n", encoding="utf-8")
    file = save(table, home.root / "inbox.csv")
    return jobs.refresh(home, [source], [file], as_of or day_after(table), **arguments)


def forecast_home(folder, regions=("North", "South"), models=QUICK_MODELS):
    """Two live releases two weeks apart, so that it has scored backtests and scored live forecasts."""
    home = Home(Path(folder))
    for days in (126, 140):
        refresh(home, epidemic(regions, days), models=models)
    return home


def copy_home(home, other):
    shutil.copytree(home.root, other.root, symlinks=True)
    return other


def rows(home, query):
    return rows_of_each(home, {"only": query})["only"]


def rows_of_each(home, queries):
    """By the queries' names. Opening the file takes longer than most queries do."""
    with duckdb.connect(str(home.published), read_only=True) as connection:
        return {name: connection.execute(query).fetchall() for name, query in queries.items()}


def value(home, query):
    return rows(home, query)[0][0]


def casecast(*arguments, **options):
    """The installed command, in a process of its own."""
    command = [CASECAST, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False, timeout=900, **options)


def snapshot(home, views=DATA_VIEWS):
    """The rows of the views, less what depends on when or how often things ran."""
    volatile = "COLUMNS(name -> name NOT IN ('run_id', 'files'))"
    rounded = {"leaderboard": "source, target, model, kind, horizon, forecasts, round(relative_wis, 9)"}
    queries = {view: f"SELECT {rounded.get(view, volatile)} FROM {view} ORDER BY ALL" for view in views}
    return rows_of_each(home, queries)
