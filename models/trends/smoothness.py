"""Learns how smooth and how noisy each series is, by empirical Bayes over a grid of candidates.

The log level adds up a growth rate, which wanders about zero as a second-order autoregression. Blocks scatter about
it with Poisson noise and overdispersion. Noise that arises in transmission is also passed on to later blocks.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from models.panel import Floats
from models.trends.blocks import Blocks

# Each candidate is a memory, in weeks, and a standard deviation of weekly growth.
_SWINGS_BY_MEMORY = {
    0.8: (0.06, 0.12, 0.24, 0.48, 1.0),
    2.0: (0.04, 0.08, 0.16, 0.32, 0.64, 1.3),
    5.0: (0.04, 0.08, 0.16, 0.32, 0.64),
    14.0: (0.12, 0.4),
}
MEMORY, SWING = np.array([(memory, each) for memory, swings in _SWINGS_BY_MEMORY.items() for each in swings]).T
DISPERSIONS = 2.0 ** np.arange(-19, 3)  # the variance of a week's log count beyond Poisson's
_TRIED_DISPERSIONS = {2: np.arange(-2, 2), 1: np.arange(-5, 2)}  # about a first guess, by blocks a week
_PRIOR_SERIES = 4.0  # how many of a source's series weigh as much as the even prior
_SERIES_AT_ONCE = 96  # so that the filter's arrays stay in the processor's cache
LEVEL_VARIANCE = 100.0


@dataclass(frozen=True)
class Smoothness:
    weights: Floats  # [region, candidate]
    dispersion: Floats  # [region]
    passed_on: Floats  # [region]; the variance that the level takes on, as a share of a block's noise

    def take(self, rows: slice) -> "Smoothness":
        return Smoothness(self.weights[rows], self.dispersion[rows], self.passed_on[rows])


@dataclass(frozen=True)
class Evidence:
    log_likelihood: Floats  # [passed on, region, dispersion, candidate]
    dispersions: NDArray[np.int64]  # [region, dispersion]; places in DISPERSIONS
    passed_on: Floats


def weigh_candidates(blocks: Blocks, passed_on: Floats) -> Evidence:
    tried = _TRIED_DISPERSIONS[blocks.per_week]
    guess = np.searchsorted(DISPERSIONS, _rough_dispersion(blocks) / np.sqrt(2))
    places = guess.clip(-tried[0], len(DISPERSIONS) - 1 - tried[-1])[:, None] + tried
    batches = [slice(first, first + _SERIES_AT_ONCE) for first in range(0, len(blocks), _SERIES_AT_ONCE)]
    found = [_log_likelihood(blocks.take(rows), DISPERSIONS[places[rows]], passed_on) for rows in batches]
    return Evidence(np.concatenate(found, axis=1), places, passed_on)


def learn_smoothness(evidence: Evidence, with_transmission: bool) -> Smoothness:
    """Each series' posterior, under a prior that is itself learned from all the series."""
    kinds = slice(None) if with_transmission else slice(1)
    logs, places = evidence.log_likelihood[kinds], evidence.dispersions
    posterior = likelihood = np.exp(logs - logs.max(axis=(0, 2, 3), keepdims=True))
    for _ in range(3):
        posterior = posterior / posterior.sum(axis=(0, 2, 3), keepdims=True)
        by_kind = _with_prior(posterior.sum(axis=(1, 2, 3)))[:, None, None, None]
        by_candidate = _with_prior(posterior.sum(axis=(0, 1, 2)))
        by_dispersion = _with_prior(np.bincount(places.ravel(), posterior.sum(axis=(0, 3)).ravel(), len(DISPERSIONS)))
        posterior = likelihood * by_kind * (by_dispersion[places][:, :, None] * by_candidate)
    posterior /= posterior.sum(axis=(0, 2, 3), keepdims=True)
    return Smoothness(
        weights=posterior.sum(axis=(0, 2)),
        dispersion=(posterior.sum(axis=(0, 3)) * DISPERSIONS[places]).sum(axis=1),
        passed_on=evidence.passed_on[kinds] @ posterior.sum(axis=(2, 3)),
    )


def level_covariances(nodes: int, per_week: int) -> Floats:
    """[candidate, node, node]: the same model as the filter's, written out."""
    kept, variance = (each[:, None, None] for each in _growth_by_block(per_week))
    apart = np.abs(np.arange(nodes) - np.arange(nodes)[:, None])
    of_growth = variance * kept**apart * (1 + apart * (1 - kept**2) / (1 + kept**2))
    return LEVEL_VARIANCE + of_growth.cumsum(axis=1).cumsum(axis=2)


def inherited_noise(blocks: Blocks, noise: Floats) -> Floats:
    """What transmission can pass on of a block's noise. A handful of cases cannot move the level without bound."""
    return np.where(blocks.seen, np.minimum(noise, 1.0), 0.0)


def _growth_by_block(per_week: int) -> tuple[Floats, Floats]:
    """The share that is kept from one block to the next, and the variance."""
    return np.exp(-1 / (MEMORY * per_week)), (SWING / per_week) ** 2


def _with_prior(series: Floats) -> Floats:
    return series + _PRIOR_SERIES / len(series)


def _rough_dispersion(blocks: Blocks) -> Floats:
    """From third differences, which leave little of a smooth curve."""

    def of_differences(variances: Floats) -> Floats:
        return variances[:, 3:] + 9 * variances[:, 2:-1] + 9 * variances[:, 1:-2] + variances[:, :-3]

    squares = np.diff(blocks.log_level, 3, axis=1) ** 2
    counting, per_dispersion = of_differences(blocks.poisson), of_differences(1 / blocks.weeks)
    dispersion = np.full(len(blocks), 0.01)
    for _ in range(4):
        weight = per_dispersion / (counting + dispersion[:, None] * per_dispersion) ** 2
        information = (weight * per_dispersion).sum(axis=1)
        # No less than its own standard error.
        dispersion = np.maximum((weight * (squares - counting)).sum(axis=1) / information, np.sqrt(2 / information))
    return dispersion


def _log_likelihood(blocks: Blocks, dispersions: Floats, passed_on: Floats) -> Floats:
    """A Kalman filter for every candidate at once. Its states are the level (0), growth (1) and growth's change (2)."""
    noise = blocks.poisson + dispersions.T[:, :, None] / blocks.weeks  # [dispersion, region, block]
    centred = blocks.log_level - blocks.log_level.mean(axis=1, keepdims=True)
    by_block = (
        np.ascontiguousarray(np.broadcast_to(each, noise.shape).reshape(-1, noise.shape[2]).T, dtype=np.float32)
        for each in (centred, noise + blocks.per_week * blocks.nowcast_error**2, inherited_noise(blocks, noise))
    )
    shape = (len(passed_on), len(MEMORY), dispersions.size)

    def filled(values: Floats | float) -> NDArray[np.float32]:
        return np.broadcast_to(values, shape).astype(np.float32, order="C")

    keep, variance = (each[:, None] for each in _growth_by_block(blocks.per_week))
    lost = 1 - keep**2
    shock = variance * lost**3 / (1 + keep**2)
    p00, p11, p12, p22 = map(filled, (LEVEL_VARIANCE, variance, keep * shock / lost**2, shock / lost))
    x0, x1, x2, p01, p02, deviance = (filled(0.0) for _ in range(6))
    kept, shocks, shares = filled(keep), filled(shock), passed_on.astype(np.float32)[:, None, None]
    for seen, scatter, inherited in zip(*by_block, strict=True):
        spread, error = p00 + scatter, seen - x0
        precision = 1 / spread
        pull, gain1, gain2, left = error * precision, p01 * precision, p02 * precision, scatter * precision
        deviance += np.log(spread / scatter.clip(1)) + error * pull
        x0 += p00 * pull
        x1 += p01 * pull
        x2 += p02 * pull
        p11 -= gain1 * p01
        p12 -= gain1 * p02
        p22 -= gain2 * p02
        p00 *= left
        p01 *= left
        p02 *= left

        # On to the next block: the level adds growth, and growth adds its change.
        x0 += x1
        x1 *= kept
        x1 += x2
        x2 *= kept
        p00 += p01 + shares * inherited
        p01 += p11
        p00 += p01
        p02 += p12
        p01 *= kept
        p01 += p02
        p02 *= kept
        carried = kept * p12 + p22
        p11 = kept * (kept * p11 + p12) + carried
        p12 = kept * carried
        p22 = kept * kept * p22 + shocks
    return -0.5 * deviance.reshape(*shape[:2], *dispersions.T.shape).transpose(0, 3, 2, 1).astype(float)
