"""The endemic channel: the range that earlier years make usual for each week or month."""

import numpy as np
from numpy.typing import NDArray

from models.nowcasting.triangle import columns_of
from models.panel import WEEK, Days, Floats, History
from models.periods import PER_YEAR, period_ends
from models.signals.baseline import Stack, fit_baseline
from models.signals.noise import quantile
from models.signals.tallies import Tally, tally

LEVELS = (0.05, 0.5, 0.95)
FEWEST_YEARS = 2
_MOSTLY = 0.6  # of those years' periods must be known: influenza is often not reported in summer


def channel_ends(ends: Days, period: str) -> Days:
    """The periods that a channel is kept for: from the third year to a year ahead."""
    year = int(PER_YEAR[period])
    return period_ends(ends[0], np.arange(FEWEST_YEARS * year, len(ends) + year), period)


def find_channel(stack: Stack, ends: Days, levels: tuple[float, ...] = LEVELS) -> Floats:
    """[level, row, period] counts. NaN where too few years came before.

    January to June of 2015 rest on the years up to June 2014, and July to December on those up to December 2014.
    So the same weeks of last year are always among them, and the last six months never are.
    """
    found = np.full((len(levels), len(stack.counts), len(ends)), np.nan)
    half_years = ends.astype("datetime64[M]").astype(np.int64) // 6
    fit_ends = np.searchsorted(stack.ends, ((half_years - 1) * 6).astype("datetime64[M]"))
    fewest = FEWEST_YEARS * int(PER_YEAR[stack.period])
    for before in np.unique(fit_ends[fit_ends >= fewest]):
        baseline, columns = fit_baseline(stack, before), np.flatnonzero(fit_ends == before)
        rows = np.flatnonzero(baseline.periods[:, 0] >= _MOSTLY * fewest)
        noise = baseline.noise
        variance = baseline.doubt(ends[columns]) + noise.lasting + noise.passing
        facts = np.broadcast_arrays(baseline.mean(ends[columns]), noise.dispersion, variance, baseline.freedom)
        for of_level, level in zip(found, levels, strict=True):
            counts = quantile(level, *(each[rows].ravel() for each in facts))
            of_level[np.ix_(rows, columns)] = counts.reshape(len(rows), len(columns))
    return found


def in_own_unit(counts: Floats, tally: Tally) -> Floats:
    """[..., row, period]"""
    return counts if tally.units is None else counts * tally.units[:, None]


def usual_thresholds(history: History, target: str, rows: NDArray[np.int64], ends: Days) -> Floats:
    """The upper line for each row's period that ends on its day of `ends`. NaN where too few years are known."""
    found = np.full(len(rows), np.nan)
    columns = columns_of(history.targets[target].new, history.days, target in history.monthly)[0]
    if not len(columns):
        return found
    counted = tally(history, target, history.days[columns[-1]])
    distinct, of_end = np.unique(ends, return_inverse=True)
    upper = in_own_unit(find_channel(Stack.of([counted]), distinct, LEVELS[-1:])[0], counted)
    row_of = {region: row for row, region in enumerate(counted.regions) if counted.is_series[row]}
    own = np.array([row_of.get(region, -1) for region in history.regions])[rows]
    return np.where(own >= 0, upper[own, of_end], found)
