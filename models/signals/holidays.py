"""Allows for holidays without a calendar: by the blips that return each year, and by the reports that follow a lull."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from models.nowcasting.triangle import Indexes
from models.panel import WEEK, Days, Floats
from models.signals.tallies import Tally

_YEAR = 365.25
_KNOTS = np.arange(0, _YEAR, _YEAR / 104)  # days of the year, half a week apart
_BLIP_SES = 3.0
_FEWEST_BLIPS = 1.6  # weeks near a knot: one year's blip may have been an outbreak
_NEIGHBOURS = (-3, -2, 2, 3)  # the next week may share the holiday, or make up for it

_LULL_SDS, _LONGEST_LULL = 3.0, 8
_LEVEL_GAIN, _SPREAD_GAIN = 0.4, 0.05
_FULL_VOTE = 20  # cases a week, from which a commoner disease says no more about the office's reporting


@dataclass(frozen=True)
class YearlyBlips:
    logs: Floats  # [row, knot]

    def take(self, rows: Indexes) -> "YearlyBlips":
        return YearlyBlips(self.logs[rows])

    def factors(self, ends: Days) -> Floats:
        """[row, period]"""
        nearest = np.round(ends.astype(np.int64) % _YEAR / _KNOTS[1]).astype(np.int64) % len(_KNOTS)
        return np.asarray(np.exp(self.logs)[:, nearest])


def no_blips(rows: int) -> YearlyBlips:
    return YearlyBlips(np.zeros((rows, len(_KNOTS))))


def yearly_blips(errors: Floats, precision: Floats, ends: Days) -> YearlyBlips:
    """Weeks that stand out from their neighbours at the same time of every year, too sharply for harmonics."""
    around = [(np.roll(errors * precision, by, axis=1), np.roll(precision, by, axis=1)) for by in _NEIGHBOURS]
    sums, weights = np.sum(around, axis=0)
    blips = errors - sums / (weights + 1e-30)
    known = (precision > 0) * 1.0
    apart = np.abs((ends.astype(np.int64)[:, None] - _KNOTS + _YEAR / 2) % _YEAR - _YEAR / 2)
    near = (1.5 - 1.5 * apart / WEEK).clip(0, 1)  # [period, knot]
    scatter = (precision * blips**2).sum(axis=1, keepdims=True) / known.sum(axis=1, keepdims=True).clip(1)
    weight = precision @ near + 1e-30
    mean, variance = (precision * blips) @ near / weight, scatter * (precision @ near**2) / weight**2
    # With under one case to go by, a single one would be a blip.
    is_told = (known @ near >= _FEWEST_BLIPS) & (weight > 10)
    kept = (1 - (_BLIP_SES**2 * variance / (mean**2 + 1e-30)) ** 2).clip(0) * is_told
    return YearlyBlips(np.where(mean > 0, np.log1p(mean.clip(0)), mean) * kept)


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
