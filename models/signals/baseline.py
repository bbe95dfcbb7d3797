"""What is usual: a level, a trend and a season on the log scale, fitted to earlier periods without their outbreaks.

The model is that of Farrington's method (Farrington et al. 1996, J. R. Stat. Soc. A 159; Noufaily et al. 2013,
Statistics in Medicine 32), with harmonics for the season. A target's whole is fitted first. Its regions then depart
from it only as far as their counts, taken together, show that regions do.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from models.nowcasting.triangle import Indexes
from models.panel import Days, Floats
from models.periods import PER_YEAR
from models.signals.holidays import YearlyBlips, no_blips, yearly_blips
from models.signals.noise import Noise, residuals
from models.signals.spread import estimate_noise, first_guess, group_sums
from models.signals.tallies import Tally

YEARS = 7
HARMONICS = np.arange(1, 6)
# The terms are the level, the trend, and a sine and a cosine of each harmonic, which share their prior.
_CYCLES = np.concatenate([[0, 0], HARMONICS.repeat(2)])  # a year
_KINDS = np.concatenate([[0, 1], HARMONICS.repeat(2) + 1])
_ALIKE = (_KINDS[:, None] == _KINDS).astype(float)
_USUAL_SDS = np.concatenate([[10, 0.1], 0.4 / HARMONICS.repeat(2) ** 2])
_REGIONS_SDS = np.concatenate([[2, 0.05], 0.2 / HARMONICS.repeat(2) ** 2])
_SDS_WEIGHT = 0.3  # of those guesses, in coefficients
_TREND_FADES_YEARS = 1.0
_ROUNDS, _BLIPS_ROUND = 7, 3
_HALF_A_CASE = 0.5  # Jeffreys' prior: a disease that was never seen is still not impossible
_ROWS_AT_ONCE = 1000
_YEAR = 365.25


@dataclass(frozen=True)
class Stack:
    """The rows of several tallies, on one grid of periods."""

    period: str
    ends: Days
    counts: Floats
    shares: Floats
    groups: Indexes  # [row]; its tally
    wholes: Indexes  # [tally]; its last row

    @classmethod
    def of(cls, tallies: Sequence[Tally]) -> "Stack":
        """The tallies' last periods are lined up. Their ends may differ by days, as a season is fitted to each."""
        longest = max(tallies, key=lambda each: (len(each.ends), each.ends[-1]))
        sizes = np.array([len(each.regions) for each in tallies])
        counts, shares = np.full((sizes.sum(), len(longest.ends)), np.nan), np.ones((sizes.sum(), len(longest.ends)))
        for each, end, size in zip(tallies, sizes.cumsum(), sizes, strict=True):
            cells = slice(end - size, end), slice(-len(each.ends), None)
            counts[cells], shares[cells] = each.counts, each.shares
        return cls(
            longest.period, longest.ends, counts, shares, np.arange(len(sizes)).repeat(sizes), sizes.cumsum() - 1
        )


@dataclass(frozen=True)
class Baseline:
    last: np.datetime64  # the end of the last period that was fitted
    coefficients: Floats  # [row, term]
    covariance: Floats  # [row, term, term]
    noise: Noise
    blips: YearlyBlips
    periods: Floats  # [row, 1]; that were known

    @property
    def freedom(self) -> Floats:
        """[row, 1] degrees of freedom of the variance of u. Fifty weeks of one season are still one season."""
        lasting_share = self.noise.lasting / (self.noise.lasting + self.noise.passing + 1e-12)
        memory = (lasting_share * self.noise.persistence) ** 2
        return FREEDOM_FLOOR + self.periods * (1 - memory) / (1 + memory)

    def mean(self, ends: Days) -> Floats:
        """[row, period]"""
        return _mean(self.coefficients, _terms(ends, self.last)) * self.blips.factors(ends)

    def doubt(self, ends: Days) -> Floats:
        """[row, period] variance of the logarithm of `mean`."""
        return np.asarray(self.covariance.reshape(len(self.covariance), -1) @ _products(_terms(ends, self.last)).T)


FREEDOM_FLOOR = 4.0


def fit_baseline(stack: Stack, before: int) -> Baseline:
    """To the years before that column."""
    window = slice(max(0, before - round(YEARS * PER_YEAR[stack.period])), before)
    of_wholes = _fit(stack, stack.wholes, window, None)
    fitted = _take(of_wholes, stack.groups)
    regions = np.setdiff1d(np.arange(len(stack.groups)), stack.wholes)
    for rows in np.array_split(regions, -(-len(regions) // _ROWS_AT_ONCE)) if len(regions) else ():
        own = _fit(stack, rows, window, _take(of_wholes, stack.groups[rows]))
        fitted.coefficients[rows], fitted.periods[rows] = own.coefficients, own.periods
        fitted.covariance[rows] += own.covariance
        for name, values in vars(own.noise).items():
            getattr(fitted.noise, name)[rows] = values
    return fitted


def _take(baseline: Baseline, rows: Indexes) -> Baseline:
    return Baseline(
        baseline.last,
        baseline.coefficients[rows],
        baseline.covariance[rows],
        baseline.noise.take(rows),
        baseline.blips.take(rows),
        baseline.periods[rows],
    )


def _fit(stack: Stack, rows: Indexes, window: slice, whole: Baseline | None) -> Baseline:
    ends, groups = stack.ends[window], stack.groups[rows]
    known, counts = np.isfinite(stack.counts[rows, window]) * 1.0, np.nan_to_num(stack.counts[rows, window])
    terms = _terms(ends, ends[-1])
    products, periods = _products(terms), known.sum(axis=1, keepdims=True)
    blips = whole.blips if whole else no_blips(len(rows))
    exposure = stack.shares[rows, window] * blips.factors(ends)
    centre = whole.coefficients.copy() if whole else np.zeros((len(rows), len(_KINDS)))
    coefficients, noise = _start(counts, known, exposure, centre, terms), first_guess(counts, known, stack.period)
    guessed = (_REGIONS_SDS if whole else _USUAL_SDS) ** 2
    variances = np.tile(np.maximum(guessed, _USUAL_SDS**2), (len(rows), 1))
    has_counts = (periods > 0) * 1.0
    for number in range(_ROUNDS):
        mean = _mean(coefficients, terms) * exposure
        errors, weights = residuals(counts, mean, noise)
        weights *= known
        if number > 1:
            noise = estimate_noise(errors, weights, mean, noise, taken_up, groups, stack.period)
        precision = weights / noise.variance(mean)
        if number == _BLIPS_ROUND and not whole and stack.period == "week":
            blips = yearly_blips(errors, precision, ends)
            exposure, errors = exposure * blips.factors(ends), errors - np.log(blips.factors(ends))
        centre[:, :1] = group_sums(coefficients[:, :1] * has_counts, groups) / group_sums(has_counts, groups).clip(1)
        # Noise that lasts is easily taken for a trend, and hardly for a quick harmonic.
        spectrum = _spectrum(noise.persistence, stack.period)
        lasting_share = (
            noise.lasting * (precision**2).sum(axis=1, keepdims=True) / (precision.sum(axis=1, keepdims=True) + 1e-30)
        )
        inflation = 1 + lasting_share * (spectrum - 1)
        penalty = inflation / variances
        curvature = (precision @ products).reshape(len(rows), len(_KINDS), -1)
        curvature[:, *np.diag_indices(len(_KINDS))] += penalty
        slope = (precision * errors) @ terms - penalty * (coefficients - centre)
        if not whole:
            slope += _HALF_A_CASE / noise.dispersion * (known @ terms) / periods.clip(1) * (1 - lasting_share)
        inverse = np.linalg.inv(curvature)
        step = np.einsum("rij,rj->ri", inverse, slope)
        coefficients = coefficients + step / (np.abs(step).max(axis=1, keepdims=True) / 1.5).clip(1)
        learnt = 1 - np.einsum("rii->ri", inverse) * penalty
        taken_up = tuple(
            (each.sum(axis=1, keepdims=True) / periods.clip(1)).clip(0, 0.6) for each in (learnt, learnt * spectrum)
        )
        if number:
            variances = _prior_variances(coefficients - centre, learnt, guessed, groups)
    covariance = inverse * np.sqrt(inflation[:, :, None] * inflation[:, None, :])
    return Baseline(ends[-1], coefficients, covariance, noise, blips, periods)


def _start(counts: Floats, known: Floats, exposure: Floats, shape: Floats, terms: Floats) -> Floats:
    """The given trend and season, at the level of the counts."""
    coefficients = shape.copy()
    coefficients[:, 0] = 0
    expected = (_mean(coefficients, terms) * exposure * known).sum(axis=1)
    coefficients[:, 0] = np.log((counts.sum(axis=1) + _HALF_A_CASE) / expected.clip(1e-3))
    return coefficients


def _prior_variances(departures: Floats, learnt: Floats, guessed: Floats, groups: Indexes) -> Floats:
    """MacKay's rule, over a target's regions. A region that is plainly unlike the rest is let go further."""
    squares, evidence = departures**2 @ _ALIKE, learnt @ _ALIKE
    pooled = (group_sums(squares, groups) + _SDS_WEIGHT * guessed) / (group_sums(evidence, groups) + _SDS_WEIGHT)
    own = (squares + 2 * pooled) / (evidence + 2)
    own[:, 0] = own[:, 0] + guessed[0] / group_sums(np.ones(len(groups)), groups) + 0.1
    return own


def _spectrum(persistence: Floats, period: str) -> Floats:
    """[row, term] power of an autoregression at each term's frequency, over that of white noise."""
    angles = 2 * np.pi * _CYCLES / PER_YEAR[period]
    return (1 - persistence**2) / (1 - 2 * persistence * np.cos(angles) + persistence**2)


def _terms(ends: Days, last: np.datetime64) -> Floats:
    """[period, term]. The level is that of half the years before `last`, and the trend fades after it."""
    years = (ends - last).astype(np.int64) / _YEAR
    trend = np.where(years > 0, _TREND_FADES_YEARS * np.tanh(years / _TREND_FADES_YEARS), years) + 2
    angles = 2 * np.pi * ends.astype(np.int64)[:, None] / _YEAR * HARMONICS
    waves = np.stack([np.sin(angles), np.cos(angles)], axis=2).reshape(len(ends), -1)
    return np.column_stack([np.ones(len(ends)), trend, waves])


def _products(terms: Floats) -> Floats:
    return (terms[:, :, None] * terms[:, None, :]).reshape(len(terms), -1)


def _mean(coefficients: Floats, terms: Floats) -> Floats:
    return np.asarray(np.exp((coefficients @ terms.T).clip(-12, 40)))
