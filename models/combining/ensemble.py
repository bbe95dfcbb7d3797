"""Weights the models by how well their mixture would have done in this source's earlier rounds."""

from collections.abc import Sequence

import numpy as np

from models.combining.record import Record
from models.panel import Floats

STARTING_WEIGHTS = {"pooled": 0.86, "baseline": 0.02}
OTHER_STARTING_WEIGHT = 0.012
HALF_LIFE_ROUNDS = 12.0
FURTHEST = 1.0  # in log(1 + count): how far from the members' consensus one of them can pull
STEPS = 60
PULL = 0.05  # toward the starting weights, with one round's evidence


def learn_weights(record: Record, names: Sequence[str], centres: Floats) -> Floats:
    """Minimises the past absolute error of the mixed medians, plus the divergence from the starting weights.

    `centres` are the members' past medians, as [model, forecast, horizon].
    """
    start = np.array([STARTING_WEIGHTS.get(name, OTHER_STARTING_WEIGHT) for name in names])
    start /= start.sum()
    usable = np.isfinite(record.outcome) & (np.isfinite(centres).sum(axis=0) > 1)
    if not usable.any():
        return start
    age = np.broadcast_to(record.age[:, None], usable.shape)[usable]
    outcome, centres = record.outcome[usable], centres[:, usable]
    present = np.isfinite(centres).astype(float)
    centres = np.nan_to_num(_reined_in(centres, start))
    recency = 0.5 ** (age / HALF_LIFE_ROUNDS)
    rounds = (0.5 ** (np.unique(age) / HALF_LIFE_ROUNDS)).sum()
    pull = PULL * (10 / rounds + 1000 / recency.sum())
    weights, first_error = start, None
    for _ in range(STEPS):
        mass = np.einsum("m,mf->f", weights, present)
        mixed = np.einsum("m,mf->f", weights, centres) / mass
        first_error = first_error or max(np.average(np.abs(mixed - outcome), weights=recency), 1e-3)
        slope = np.tanh((mixed - outcome) / (0.2 * first_error)) * recency / mass / recency.sum() / first_error
        gradient = np.einsum("mf,f->m", centres, slope) - np.einsum("mf,f->m", present, slope * mixed)
        rate = 1 / (0.5 + pull)
        weights = weights * np.exp(-rate * (gradient.clip(-2, 2) + pull * np.log(weights / start))) + 1e-9
        weights /= weights.sum()
    return weights


def shares(weights: Floats, centres: Floats) -> Floats:
    """[model, ...] weights, rescaled for each forecast over the models that made it."""
    present = np.isfinite(centres) * weights.reshape(weights.shape + (1,) * (centres.ndim - weights.ndim))
    return present / np.maximum(present.sum(axis=0), 1e-300)


def mix(weights: Floats, centres: Floats, spreads: Floats) -> tuple[Floats, Floats]:
    """The ensemble's median [region, horizon] and offsets [region, horizon, level]; NaN where no model has any."""
    share = shares(weights, centres)
    centre = np.nansum(share * _reined_in(centres, weights), axis=0)
    # Minor members' errors mostly cancel in the mixture, so their wide intervals count for less than their medians.
    spread = np.nansum(shares(share**2, centres)[..., None] * spreads, axis=0)
    made = share.sum(axis=0) > 0
    return np.where(made, centre, np.nan), np.where(made[..., None], spread, np.nan)


def _reined_in(centres: Floats, weights: Floats) -> Floats:
    """Limits each model to FURTHEST from the weighted median, so that one runaway curve cannot drag the rest."""
    order = np.argsort(centres, axis=0)
    passed = np.take_along_axis(shares(weights, centres), order, axis=0).cumsum(axis=0)
    middle = np.take_along_axis(order, (passed >= 0.5).argmax(axis=0)[None], axis=0)
    consensus = np.take_along_axis(centres, middle, axis=0)
    return np.clip(centres, consensus - FURTHEST, consensus + FURTHEST)
