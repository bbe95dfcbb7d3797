"""The level behind an incomplete figure: a credibility-weighted mean of what it implies and of the period before."""

import numpy as np

from models.nowcasting.triangle import PERIODS
from models.panel import Floats

OVERDISPERSION = 2.0
MOMENTUM = 0.6  # the part of the last change that is expected again
USUAL_CHANGE = 0.2  # from one period to the next, as a share
LEAST_TELLING = 0.2  # a smaller share of a figure is not scaled up in full, where there is no period before it
LUMPINESS = 0.3  # by which the part of a figure that is late varies, as a share


def expected_levels(known: Floats, complete: Floats, period: int) -> Floats:
    """[..., age] final figures. A nearly empty one says little, so the same weekday of the week before stands in."""
    known = known.clip(0)
    levels = known / complete.clip(LEAST_TELLING)
    for start in range(PERIODS * period, -1, -period):
        ages, earlier = slice(start, start + period), levels[..., start + period : start + 2 * period]
        own, share = known[..., ages], complete[..., ages]
        both = np.isfinite(own + earlier)
        guess = np.where(both, earlier, 0) * _growth(earlier, levels[..., start + 2 * period : start + 3 * period])
        if period > 1:  # the week as a whole first, since its days rise and fall together
            guess = guess + both * 1e-3
            total = guess.sum(axis=-1, keepdims=True).clip(1e-9)
            share_of_week = (guess * share).sum(axis=-1, keepdims=True) / total
            guess *= _updated(total, np.where(both, own, 0).sum(axis=-1, keepdims=True), share_of_week) / total
        levels[..., ages] = np.where(both, _updated(guess, own, share), levels[..., ages])
    return levels


def _growth(last: Floats, before: Floats) -> Floats:
    """The factor expected for the next period. Small counts are drawn toward no change."""
    both = np.isfinite(last + before)
    last, before = (
        np.where(both, each, 0).sum(axis=-1, keepdims=True) + 10 * OVERDISPERSION for each in (last, before)
    )
    return (last / before).clip(0.5, 2) ** MOMENTUM


def _updated(guess: Floats, known: Floats, share: Floats) -> Floats:
    """The linear Bayes estimate (Bühlmann 1967), from a guess and the share of the figure that is known."""
    share, late = share.clip(1e-6), np.abs(1 - share)
    variance = 2 * OVERDISPERSION * (guess + 0.5) + (USUAL_CHANGE * guess) ** 2
    noise = OVERDISPERSION * late * (guess + 0.5) + share * (LUMPINESS * late * guess) ** 2
    return guess + variance * (known - share * guess) / (variance * share + noise)
