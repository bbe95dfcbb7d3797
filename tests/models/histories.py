"""Histories of generated counts."""

import numpy as np

from models.panel import WEEK, History, Reported

FIRST_DAY = np.datetime64("2021-03-01")


def reported(*rows, has_row=None):
    new = np.array(rows, dtype=float)
    known = np.isfinite(new)
    total = np.where(known, np.nancumsum(new, axis=1), np.nan)
    return Reported(new, total, known if has_row is None else np.broadcast_to(has_row, new.shape))


def history_of(*rows, population=1e7, others=None, **fields):
    return History(
        regions=tuple(f"r{row:03}" for row in range(len(rows))),
        days=FIRST_DAY + np.arange(len(rows[0])),
        targets={"cases": reported(*rows), **(others or {})},
        population=np.full(len(rows), population, dtype=float),
        **fields,
    )


def weekly_rows(weeks, between=np.nan):
    days = np.full((len(weeks), WEEK), between, dtype=float)
    days[:, -1] = weeks
    return days.ravel()


def waves(regions, weeks, seed=0):
    """[region, day] counts that rise and fall about every half year."""
    rng = np.random.default_rng(seed)
    phase = np.arange(weeks * WEEK) / 28 + rng.uniform(0, 6, (regions, 1))
    return rng.poisson(rng.uniform(50, 500, (regions, 1)) * np.exp(1.2 * np.sin(phase))).astype(float)
