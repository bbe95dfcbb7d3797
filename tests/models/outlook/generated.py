"""Generated weekly histories, and rounds on them."""

from dataclasses import replace

import numpy as np

from models.member_fits import fit_members
from models.outlook.further import stacked_quantiles
from models.outlook.round import conclude_round
from models.panel import WEEK, History, Reported
from models.preparation.prepare import prepare

YEAR = 365.25 / 7
FIRST_DAY = np.datetime64("2015-01-03")


def winters(weeks, regions=3, seed=0, peak_week=5, size=1000):
    """[region, week] a wave each year, of varying height, that peaks about `peak_week` weeks after New Year."""
    rng, week = np.random.default_rng(seed), np.arange(weeks)
    expected = np.full((regions, weeks), size / 50)
    for year in range(20):
        middle, height = year * YEAR + peak_week + rng.normal(0, 1.5), rng.lognormal(0, 0.25)
        expected += size * height * rng.lognormal(0, 0.1, (regions, 1)) * np.exp(-(((week - middle) / 6) ** 2))
    return np.random.default_rng(seed + 1).poisson(expected).astype(float)


def weekly_history(regions=None, parents=None, sums=None, **targets):
    rows, weeks = next(iter(targets.values())).shape
    reported = {}
    for name, counts in targets.items():
        new = np.full((rows, WEEK * (weeks - 1) + 1), np.nan)
        new[:, ::WEEK] = counts
        reported[name] = Reported(new, np.full_like(new, np.nan), np.isfinite(new))
    regions = regions or tuple(f"R{row}" for row in range(rows))
    days = FIRST_DAY + np.arange(new.shape[1])
    return History(regions, days, reported, np.full(rows, np.nan), parents or {}, sums=sums or {})


def panels_of(history, horizons=4):
    return {target: replace(prepare(history, target), horizons=horizons) for target in history.targets}


def outlooks(history, horizons=4, season=None, members=("autoregression", "baseline"), past=()):
    panels = panels_of(history, horizons)
    fits = {target: fit_members(members, panel) for target, panel in panels.items()}
    return conclude_round(history, panels, fits, dict.fromkeys(panels, past), season)


def ensemble(outlook):
    return stacked_quantiles(outlook.fits["ensemble"])
