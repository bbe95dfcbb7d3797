"""Finds the most surprising run of periods that ends on each recent date, judged on what came before the run."""

from dataclasses import dataclass

import numpy as np

from models.nowcasting.triangle import Indexes
from models.panel import Floats
from models.signals.baseline import Baseline, Stack, fit_baseline
from models.signals.noise import chance_of_as_many, residuals

JUDGED = 26
# Each length's share of the chance of a false signal. They add up to more than 1, as the runs overlap.
RUNS = {"week": {1: 0.45, 2: 0.45, 3: 0.15, 4: 0.2, 8: 0.05}, "month": {1: 0.6, 2: 0.4, 3: 0.3}}
REFITTED_EVERY = {"week": 13, "month": 3}
FEWEST_PERIODS = {"week": 26, "month": 6}  # of a target, before its first run
_FILTERED = {"week": 13, "month": 4}  # periods before a fit's end, from which the recent level is followed
_STILL_GOING = 0.25  # the least excess of a run's last period, as a share of its mean excess
_SHARE_DOUBT = 0.5  # of the logarithm of the share reported, as a standard deviation


@dataclass(frozen=True)
class Runs:
    """Each is [row, period], for the last periods. `p_value` is NaN without a case, or without enough history."""

    periods: Indexes
    known: Indexes  # of those periods
    observed: Floats
    expected: Floats
    p_value: Floats
    usual: Floats  # [row, period, periods back]; what was expected of each period of the longest run

    def split(self, ends: Indexes) -> list["Runs"]:
        parts = (np.split(values, ends[:-1]) for values in vars(self).values())
        return [Runs(*each) for each in zip(*parts, strict=True)]


def find_runs(stack: Stack, judged: int = JUDGED) -> Runs:
    (rows, width), longest = stack.counts.shape, max(RUNS[stack.period])
    first = max(0, width - judged)
    shape = rows, width - first
    runs = Runs(*np.ones((2, *shape), np.int64), *np.full((3, *shape), np.nan), np.zeros((*shape, longest)))
    # Fits end on fixed dates, so that a period is judged the same next week.
    numbers = stack.ends.astype("datetime64[M]" if stack.period == "month" else "datetime64[W]").astype(np.int64)
    columns = np.arange(first, width)
    fit_ends = columns - longest + 1 - numbers[columns] % REFITTED_EVERY[stack.period]
    for before in np.unique(fit_ends[fit_ends >= FEWEST_PERIODS[stack.period]]):
        _judge(stack, fit_baseline(stack, before), before, columns[fit_ends == before], runs, first)
    return runs


def _judge(stack: Stack, baseline: Baseline, before: int, columns: Indexes, runs: Runs, first: int) -> None:
    lengths, noise = RUNS[stack.period], baseline.noise
    longest, start = max(lengths), before - _FILTERED[stack.period]
    span = slice(start, columns[-1] + 1)
    counts, shares = stack.counts[:, span], stack.shares[:, span]
    mean, doubt = baseline.mean(stack.ends[span]) * shares, baseline.doubt(stack.ends[span])
    levels, level_variances = _recent_levels(counts, mean, baseline)
    is_known = (baseline.periods[stack.wholes][stack.groups] >= FEWEST_PERIODS[stack.period]) & (baseline.periods > 0)
    row, place = np.nonzero((counts[:, columns - start] > 0) & is_known)
    column, noise = columns[place] - start, noise.take(row)
    cells = row[:, None], column[:, None] - np.arange(longest)  # the newest period first
    fading = noise.persistence ** np.arange(longest, 0, -1)
    seen = np.nan_to_num(counts[cells])
    usual = mean[cells] * np.isfinite(counts[cells]) * np.exp(fading * levels[row, column - longest, None])
    explained = noise.lasting[:, 0] - level_variances[row, column - longest]
    late = _SHARE_DOUBT * np.abs(np.log(shares[cells].clip(max=1)))
    best = np.full(len(row), np.inf)
    found = row, columns[place] - first
    for length, share in lengths.items():
        observed, expected = seen[:, :length].sum(axis=1), usual[:, :length].sum(axis=1)
        parts = usual[:, :length] / expected[:, None]
        variance = noise.lasting[:, 0] * _self_correlation(parts, noise.persistence[:, 0])
        variance -= explained * (parts * fading[:, :length]).sum(axis=1) ** 2
        variance += noise.passing[:, 0] * (parts**2).sum(axis=1) + (parts * late[:, :length]).sum(axis=1) ** 2
        variance += (parts * doubt[cells][:, :length]).sum(axis=1)
        excess = (observed - expected) / length
        tried = (excess > 0) & (seen[:, 0] - usual[:, 0] >= _STILL_GOING * excess) | (length == 1)
        p_value = np.full(len(row), np.inf)
        facts = observed, expected, noise.dispersion[:, 0], variance, baseline.freedom[row, 0]
        p_value[tried] = chance_of_as_many(*(each[tried] for each in facts)) / share
        better = p_value < best
        best[better] = p_value[better]
        at = found[0][better], found[1][better]
        runs.periods[at], runs.observed[at], runs.expected[at] = length, observed[better], expected[better]
        runs.known[at] = (usual[better, :length] > 0).sum(axis=1)
    runs.p_value[found] = -np.expm1(-best)
    runs.usual[found] = usual


def _self_correlation(parts: Floats, persistence: Floats) -> Floats:
    """The variance of a weighted mean of an autoregression whose own variance is 1."""
    lagged = (persistence**lag * (parts[:, lag:] * parts[:, :-lag]).sum(axis=1) for lag in range(1, parts.shape[1]))
    return np.asarray((parts**2).sum(axis=1) + 2 * sum(lagged))


def _recent_levels(counts: Floats, mean: Floats, baseline: Baseline) -> tuple[Floats, Floats]:
    """[row, period] lasting part of u as known after each period, and its variance: a Kalman filter."""
    noise = baseline.noise
    errors, weights = residuals(np.nan_to_num(counts), mean, noise)
    precision = weights * np.isfinite(counts) / (noise.dispersion / mean + noise.passing)
    lasting, persistence = noise.lasting[:, 0], noise.persistence[:, 0]
    levels, variances = np.zeros((2, *counts.shape))
    level, variance = np.zeros(len(counts)), lasting
    for column in range(counts.shape[1]):
        level, variance = persistence * level, lasting + persistence**2 * (variance - lasting)
        variance = variance / (1 + variance * precision[:, column])
        level = level + variance * precision[:, column] * (errors[:, column] - level)
        levels[:, column], variances[:, column] = level, variance
    return levels, variances
