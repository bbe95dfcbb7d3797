"""The terms of what is usual, on the log scale: a level, a trend, and a season that may drift."""

import numpy as np

from models.panel import Days, Floats
from models.periods import PER_YEAR

YEAR = 365.25
_HARMONICS = np.arange(1, 6)
_WAVES = _HARMONICS.repeat(2)  # a sine and a cosine of each
_TREND_FADES_YEARS = 1.0

# In order: the level, the trend, the waves, and the trend of the first two waves.
_CYCLES_A_YEAR = np.concatenate([[0, 0], _WAVES, [1, 1]])
_KINDS = np.concatenate([[0, 1], _WAVES + 1, [-1, -1]])
TERMS = len(_KINDS)
BROAD_WAVES = slice(2, 6)
ALIKE = (_KINDS[:, None] == _KINDS).astype(float)  # a sine and its cosine share their prior
# First guesses of each coefficient's size, and of a region's departure from its target's. Counts soon outweigh them.
WHOLE_SDS = np.concatenate([[10, 0.06], 0.5 / _WAVES**3, [0.01, 0.01]])
REGION_SDS = np.concatenate([[2, 0.03], 0.2 / _WAVES**2, [0.005, 0.005]])


def terms_of(ends: Days, fitted: Days) -> Floats:
    """[period, term]. The trend is zero amid the `fitted` periods, and fades after them."""
    years = (ends - fitted[-1]).astype(np.int64) / YEAR
    faded = np.where(years > 0, _TREND_FADES_YEARS * np.tanh(years / _TREND_FADES_YEARS), years)
    trend = faded + (fitted[-1] - fitted[0]).astype(np.int64) / YEAR / 2
    angles = 2 * np.pi * ends.astype(np.int64)[:, None] / YEAR * _HARMONICS
    waves = np.stack([np.sin(angles), np.cos(angles)], axis=2).reshape(len(ends), -1)
    return np.column_stack([np.ones(len(ends)), trend, waves, trend[:, None] * waves[:, :2]])


def mean_of(coefficients: Floats, terms: Floats) -> Floats:
    """[row, period]"""
    return np.asarray(np.exp((coefficients @ terms.T).clip(-12, 40)))


def products_of(terms: Floats) -> Floats:
    """[period, term × term]"""
    return (terms[:, :, None] * terms[:, None, :]).reshape(len(terms), -1)


def spectrum_of(persistence: Floats, period: str) -> Floats:
    """[row, term] power of an autoregression at each term's frequency, over that of white noise."""
    angles = 2 * np.pi * _CYCLES_A_YEAR / PER_YEAR[period]
    return np.asarray((1 - persistence**2) / (1 - 2 * persistence * np.cos(angles) + persistence**2))
