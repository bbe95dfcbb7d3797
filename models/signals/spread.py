"""Estimates each series' noise from its residuals. A series with few cases takes after its target's other regions."""

import numpy as np

from models.nowcasting.triangle import Indexes
from models.panel import Floats
from models.signals.noise import Noise

USUAL_DISPERSION = 1.2  # before any case is seen: one in six has a second in its household
USUAL_WEIGHT, TARGET_WEIGHT = 6.0, 20.0  # in periods with a case or so
PERSISTENCE = {"week": (0.7, 0.98), "month": (0.4, 0.92)}
LAGS = {"week": 4, "month": 2}
DOUBT_SES = 1.0  # a variance of u counts only by as much as it exceeds this many standard errors
MOST_VARIANCE = 4.0


def group_sums(values: Floats, groups: Indexes) -> Floats:
    """For each row, the sum over its group. A group's rows are next to each other."""
    _, starts, sizes = np.unique(groups, return_index=True, return_counts=True)
    return np.add.reduceat(values, starts, axis=0).repeat(sizes, axis=0)


def first_guess(counts: Floats, known: Floats, period: str) -> Noise:
    """From the steps between periods, which neither a season nor a trend inflates much."""
    pairs = known[:, 1:] * known[:, :-1]
    steps = _dot(np.abs(np.diff(np.sqrt(counts))), pairs) / _dot(pairs, pairs).clip(1)
    logs = np.log1p(counts)
    centred = (logs - _dot(logs, known) / _dot(known, known).clip(1)) * known
    lasting = _dot(centred[:, 1:], centred[:, :-1]) / _dot(pairs, pairs).clip(1)
    # The step between the square roots of two Poisson counts has a mean size of 1/√π.
    dispersion = (np.pi * steps**2).clip(USUAL_DISPERSION)
    return Noise(dispersion, 0 * steps, lasting.clip(0, MOST_VARIANCE), np.full_like(steps, PERSISTENCE[period][1]))


def estimate_noise(
    errors: Floats,
    weights: Floats,
    mean: Floats,
    noise: Noise,
    fitted: tuple[Floats, Floats],
    groups: Indexes,
    period: str,
) -> Noise:
    """One step from `noise`. `fitted` are the shares of passing and of lasting noise that the fit has taken up."""
    precision = weights / noise.variance(mean)
    lasting, persistence = _lasting(errors, precision, period)
    # A rare disease's period without a case says little about its clusters.
    telling = weights * mean / (mean + noise.dispersion / 2)
    squares, inverse = errors**2 / (1 - fitted[0]) - lasting, 1 / mean
    weight = telling / noise.variance(mean) ** 2
    by_inverse = weight * inverse
    # The regression of the squares on 1 and on 1 / mean.
    ones, cross, inverses = _dot(weight, np.ones_like(weight)), _dot(weight, inverse), _dot(by_inverse, inverse) + 1e-30
    on_ones, on_inverse = _dot(weight, squares), _dot(by_inverse, squares)
    apart = (ones - cross**2 / inverses).clip(1e-9)
    passing = ((on_ones - cross * on_inverse / inverses) / apart - DOUBT_SES * np.sqrt(3 / apart)).clip(
        0, MOST_VARIANCE
    )
    own = ((on_inverse - passing * cross) / inverses).clip(0.5)
    evidence = inverses * noise.dispersion**2
    vote = evidence.clip(max=TARGET_WEIGHT)
    others = group_sums(vote, groups) - vote
    others_log = group_sums(vote * np.log(own), groups) - vote * np.log(own)
    borrowed = np.exp((others_log + USUAL_WEIGHT * np.log(USUAL_DISPERSION)) / (others + USUAL_WEIGHT))
    borrowed_weight = (USUAL_WEIGHT + others).clip(max=TARGET_WEIGHT)
    dispersion = (evidence * own + borrowed_weight * borrowed) / (evidence + borrowed_weight)
    return Noise(dispersion.clip(1), passing, (lasting / (1 - fitted[1])).clip(max=MOST_VARIANCE), persistence)


def _lasting(errors: Floats, precision: Floats, period: str) -> tuple[Floats, Floats]:
    """The variance and the persistence, from the covariances at the first few lags."""
    lags, weighted = np.arange(1, LAGS[period] + 2), errors * precision
    weights = np.hstack([_dot(precision[:, lag:], precision[:, :-lag]) for lag in lags]) + 1e-30
    covariances = np.hstack([_dot(weighted[:, lag:], weighted[:, :-lag]) for lag in lags]) / weights
    nearer, further = covariances[:, :-1].mean(axis=1, keepdims=True), covariances[:, 1:].mean(axis=1, keepdims=True)
    persistence = (further / nearer.clip(1e-12)).clip(*PERSISTENCE[period])
    beyond_doubt = (nearer - DOUBT_SES / np.sqrt(weights[:, :-1].sum(axis=1, keepdims=True))).clip(0)
    return beyond_doubt / (persistence ** lags[:-1]).mean(axis=1, keepdims=True), persistence


def _dot(first: Floats, second: Floats) -> Floats:
    """[row, 1]"""
    return np.asarray(np.einsum("rt,rt->r", first, second)[:, None])
