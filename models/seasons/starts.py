"""Decides which of a target's regions have seasons, and lets those with the same season share its start."""

import numpy as np
from numpy.typing import NDArray

from models.panel import Floats
from models.seasons.repetition import measure_repetition

NO_SEASON = -1
REPEATS = 0.04  # the chance under which a series is taken to repeat
REPEATS_ALONE = 0.0005  # likewise where the other regions do not: among 200, a few always seem to
ENOUGH_REGIONS = 0.4  # the share that must repeat, for the others to follow them
ROUGH = 0.6  # a series rougher than this is too noisy to speak for itself
FLAT = 0.4  # unless it swings by less than this share of the others' seasons, which its noise then cannot hide
ALIKE = 0.5  # the correlation from which two profiles are the same season
LOW = 0.45  # a start suits a region whose profile is then within this share of its range from the bottom
# Weights by month. A start lies amid a long quiet spell: the one lowest month of a flat summer changes every year.
_AROUND_START = {-4: 1, -3: 2, -2: 3, -1: 4, 0: 4, 1: 3, 2: 2, 3: 1}
_TINY = 1e-9


def starting_months(means: Floats) -> NDArray[np.int64]:
    """For [region, month] means, the month in which each region's year starts, from 0, or NO_SEASON."""
    each, together = measure_repetition(means), measure_repetition(_together(means))
    repeats = each.chance < REPEATS
    # Two hemispheres cancel when added, and villages show their season only when added. So either will do.
    has_seasons = together.chance[0] < REPEATS or repeats.sum() > ENOUGH_REGIONS * each.is_judged.sum()
    leads = repeats if has_seasons else each.chance < REPEATS_ALONE
    profiles = _of_unit_length(each.profile)
    starts = np.full(len(means), NO_SEASON)
    starts[leads] = _shared_starts(profiles[leads])
    if not has_seasons:
        return starts

    if leads.any():
        months, sizes = np.unique(starts[leads], return_counts=True)
        shapes = _of_unit_length(np.array([profiles[starts == month].mean(axis=0) for month in months]))
        swing = np.median(each.swing[leads])
    else:
        shapes = _of_unit_length(together.profile)
        months, sizes = _shared_starts(shapes), np.ones(1, np.int64)
        swing = together.swing[0]
    likeness = profiles @ shapes.T
    nearest = (likeness + sizes / sizes.sum()).argmax(axis=1)  # in doubt, the season that most regions have
    is_noisy = (each.roughness > ROUGH) & (each.swing > FLAT * swing)
    follows = ~leads & (~each.is_judged | is_noisy | (likeness.max(axis=1) > ALIKE))
    starts[follows] = months[nearest[follows]]
    return starts


def _together(means: Floats) -> Floats:
    """[1, month] the sum of the regions, against what those that reported usually add up to."""
    known = np.isfinite(means)
    values = np.where(known, means, 0)
    usual = (values.sum(axis=1) / np.maximum(known.sum(axis=1), 1)) @ known
    return (values.sum(axis=0) / np.where(usual > 0, usual, np.nan))[None]


def _of_unit_length(profiles: Floats) -> Floats:
    centred = profiles - profiles.mean(axis=1, keepdims=True)
    return centred / (np.linalg.norm(centred, axis=1, keepdims=True) + _TINY)


def _shared_starts(profiles: Floats) -> NDArray[np.int64]:
    """The low of the commonest season goes to all whom it suits, then that of the commonest among the rest."""
    height = sum(weight * np.roll(profiles, -month, axis=1) for month, weight in _AROUND_START.items())
    height = (height - np.min(height, axis=1, keepdims=True)) / (np.ptp(height, axis=1, keepdims=True) + _TINY)
    suits = height <= LOW
    starts = np.full(len(profiles), NO_SEASON)
    while (left := starts == NO_SEASON).any():
        commonest = (LOW - height[left]).clip(0).sum(axis=0).argmax()
        start = height[left & suits[:, commonest]].mean(axis=0).argmin()
        if not suits[left, start].any():
            start = commonest
        starts[left & suits[:, start]] = start
    return starts
