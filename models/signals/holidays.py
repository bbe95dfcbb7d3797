"""Allows for holidays without a calendar: by the blips that return each year, and by the reports that follow a lull."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.ndimage import maximum_filter1d

from models.panel import WEEK, Days, Floats
from models.signals.tallies import Tally
from models.signals.terms import YEAR

_DAYS = np.arange(365)  # of the year
_BLIP_SES = 4.0
_FEWEST_YEARS, _ALIKE_SES = 3, 3.0  # one year's blip may have been an outbreak, so the years must agree
_FEWEST_CASES = 10  # or a rare disease would have a blip for every case
_NEIGHBOURS = (-3, -2, 2, 3)  # the next week may share the holiday, or make up for it

_LULL_SDS, _LONGEST_LULL = 3.0, 8
_LEVEL_GAIN, _SPREAD_GAIN = 0.4, 0.05
_FULL_VOTE = 20  # cases a week, from which a commoner disease says no more about the office's reporting


def no_blips(rows: int) -> Floats:
    return np.zeros((rows, len(_DAYS)))


def blip_factors(blips: Floats, ends: Days) -> Floats:
    """[row, week]. `blips` are by row and day of the year: the logarithm of the factor for a week with that day."""
    days = np.flatnonzero(blips.any(axis=0))
    return np.asarray(np.exp(blips[:, days] @ _holds(ends)[:, days].T))


def yearly_blips(counts: Floats, mean: Floats, errors: Floats, precision: Floats, ends: Days) -> Floats:
    """Finds the days whose week stands out from its neighbours every year, too sharply for harmonics."""
    around = [(np.roll(errors * precision, by, axis=1), np.roll(precision, by, axis=1)) for by in _NEIGHBOURS]
    sums, weights = np.sum(around, axis=0)
    level = sums / (weights + 1e-30)
    known, holds = (precision > 0).astype(float), _holds(ends)
    scatter = (precision * (errors - level) ** 2).sum(axis=1, keepdims=True) / known.sum(axis=1, keepdims=True).clip(1)
    # Not from `errors`, which hold a blip of ten standard deviations at three, as they would an outbreak.
    logs = known * (np.log((counts + 1) / (mean + 1)) - level)
    years, weight = known @ holds, precision @ holds
    blips = logs @ holds / years.clip(1)
    between_years = (logs**2 @ holds - years * blips**2) / (years * (years - 1)).clip(1)
    is_sure = (blips**2 * weight > _BLIP_SES**2 * scatter) & (blips**2 > _ALIKE_SES**2 * between_years)
    sizes = np.abs(blips) * (is_sure & (years >= _FEWEST_YEARS) & (weight > _FEWEST_CASES))
    sizes *= 1 + 1e-9 * _DAYS  # days that always share a week tie
    return np.asarray(blips * ((sizes > 0) & (sizes == maximum_filter1d(sizes, 2 * WEEK - 1, axis=1, mode="wrap"))))


def _holds(ends: Days) -> Floats:
    """[week, day of the year] 1 where the week has that day."""
    return np.asarray((ends.astype(np.int64)[:, None] - _DAYS) % YEAR < WEEK, float)


def with_backlogs(tallies: Sequence[Tally]) -> list[Tally]:
    """Expects the cases that a lull has held back in the week after it. The lull may be a series' or the source's."""
    weekly = [each for each in tallies if each.period == "week" and each.units is None]
    together: dict[tuple[int, int], Floats] = {}
    for each in weekly:
        whole = np.nan_to_num(each.counts[-1] / each.shares[-1])
        vote = 1 / (1 + whole.cumsum() / np.arange(1, len(whole) + 1) / _FULL_VOTE)
        together[_grid(each)] = together.get(_grid(each), 0) + vote * whole
    found = {}
    for grid, total in together.items():
        members = [each for each in weekly if _grid(each) == grid]
        factors = _backlog_factors(np.vstack([*(each.counts / each.shares for each in members), total]))
        starts = np.cumsum([len(each.regions) for each in members])
        for each, own in zip(members, np.split(factors, starts), strict=False):
            found[id(each)] = replace(each, shares=each.shares * np.maximum(own, np.maximum(own[-1], factors[-1])))
    return [found.get(id(each), each) for each in tallies]


def _grid(tally: Tally) -> tuple[int, int]:
    return int(tally.ends[-1].astype(np.int64)), len(tally.ends)


def _backlog_factors(counts: Floats) -> Floats:
    """[row, period]. After 100, 100 and 40 it is 1.5 for a week of 150, and 1.6 for any of 160 or more."""
    factors = np.ones(counts.shape[::-1])
    level, spread = np.full(len(counts), np.nan), np.zeros(len(counts))
    owed, lull = np.zeros((2, len(counts)))
    for factor, count in zip(factors, np.ascontiguousarray(counts.T), strict=True):
        level = np.where(np.isnan(level), count, level)
        change = np.nan_to_num(count - level)
        limit = _LULL_SDS * np.sqrt(np.fmax(level, spread * level**2))
        is_lull = (change < -limit) & (lull < _LONGEST_LULL)
        repaid = np.minimum(owed, change.clip(0))
        factor += repaid / np.fmax(level, 1)
        owed, lull = (owed - change) * is_lull, (lull + 1) * is_lull
        relative = np.fmin(np.abs(change - repaid), limit) / np.fmax(level, 1)
        spread += _SPREAD_GAIN * (relative**2 - spread) * np.isfinite(count)
        level = level + _LEVEL_GAIN * (change - repaid) * ~is_lull
    return factors.T
