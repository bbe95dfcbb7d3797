"""Homes of generated admissions, with paths and season forecasts whose values a test can tell."""

from datetime import date, timedelta

import duckdb
import numpy as np
import pandas as pd

from flows.cli import main
from tests.homes import refresh
from tests.tasks.output.hubs.checker import read_output

ORIGIN = date(2026, 1, 17)


def admissions(regions=("US", "California", "TX", "Guam"), last=ORIGIN, targets=("new_admissions",), days=7):
    dates = [last - timedelta(days=days * back) for back in range(280 // days)][::-1]
    table = pd.DataFrame([(day, region) for region in regions for day in dates], columns=["date", "region"])
    expected = np.where(table.region == "US", 9000, 700)
    return table.assign(**{name: np.random.default_rng(seed).poisson(expected) for seed, name in enumerate(targets)})


def forecast(home, table, source="states", **arguments):
    refresh(home, table, max(table.date) + timedelta(days=4), source, ("baseline", "ensemble"), **arguments)
    return home


def set_outlook(home, first_week=date(2025, 8, 2), chances=None):
    """Path p is 1000 p + h + 0.25 at horizon h, of six. Without `chances`, the peak is in weeks 24 and 25, or 0."""
    chances = chances or [0.02, *[0] * 23, 0.735, 0.245, *[0] * 26]
    with duckdb.connect(str(home.published.resolve())) as connection:
        connection.execute(
            """
            DELETE FROM record.paths;
            DELETE FROM record.season_forecasts;
            CREATE TEMP TABLE newest AS SELECT series_id, round_id, origin FROM record.forecasts
            WHERE shown AND model = 'ensemble' AND horizon = 1
            QUALIFY origin = max(origin) OVER (PARTITION BY series_id);
            INSERT INTO record.paths BY NAME
            SELECT
                newest.*, 'week' AS period, horizon,
                [1000 * path + horizon + 0.25 FOR path IN range(1, 201)] AS futures
            FROM newest, range(1, 7) AS ahead(horizon);
            INSERT INTO record.season_forecasts BY NAME
            SELECT
                *, 'week' AS period, $first - 6 AS first_date, $first + (7 * len($chances) - 7)::INTEGER AS last_date,
                range(1001, 1024) AS peak, range(5001, 5024) AS total, (origin - $first) // 7 + 1 AS periods_seen,
                $chances AS chances
            FROM newest
            """,
            {"first": first_week, "chances": chances},
        )
    return home


def export(home, out, hub, *arguments):
    words = "export", "--format", "hubverse", "--hub", hub, "--out", out, "--home", home.root, *arguments
    return main([str(word) for word in words])


def exported(home, out, hub, *arguments):
    assert export(home, out, hub, *arguments) == 0
    [file] = out.glob("*/model-output/*/*")
    return read_output(file)
