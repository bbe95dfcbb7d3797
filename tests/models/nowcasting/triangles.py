"""Generated sources whose counts are reported late."""

import numpy as np

from models.panel import History, Reported, Revisions
from tests.models.histories import FIRST_DAY


def geometric(mean_days, longest=80):
    shares = (mean_days / (1 + mean_days)) ** np.arange(longest + 1)
    return shares / shares.sum()


def late_reports(level, delays, seed=None):
    """[region, day, delay] counts around [region, day] levels: Poisson, or without a seed exactly as expected."""
    expected = np.asarray(level, float)[..., None] * delays
    return expected if seed is None else np.sign(expected) * np.random.default_rng(seed).poisson(np.abs(expected))


def snapshot(reports, day, counted=None):
    """[region, day] counts as known on a day. `counted` are the days that have a row."""
    dates, delays = np.indices(reports.shape[1:])
    known = (reports * (dates + delays <= day)).sum(axis=2)
    has_row = dates[:, 0] <= day if counted is None else np.isin(dates[:, 0], counted) & (dates[:, 0] <= day)
    return np.where(has_row, known, np.nan)


def history_from(snapshots, **fields):
    """`snapshots` are by the day of their release."""
    changes, before = [], np.nan
    for release, known in enumerate(snapshots.values()):
        row, day = np.nonzero((known != before) & ~(np.isnan(known) & np.isnan(before)))
        changes.append((np.full(len(row), release), row, day, known[row, day]))
        before = known
    revisions = Revisions(FIRST_DAY + np.array(list(snapshots)), *map(np.concatenate, zip(*changes, strict=True)))
    new = known[:, : np.flatnonzero(np.isfinite(known).any(axis=0))[-1] + 1]
    return History(
        regions=tuple(f"r{row:03}" for row in range(len(new))),
        days=FIRST_DAY + np.arange(new.shape[1]),
        targets={"cases": Reported(new, np.nancumsum(new, axis=1) + 0 * new, np.isfinite(new))},
        population=np.full(len(new), np.nan),
        revisions={"cases": revisions},
        **fields,
    )


def released(reports, days, counted=None, **fields):
    return history_from({day: snapshot(reports, day, counted) for day in days}, **fields)
