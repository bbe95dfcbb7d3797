"""A panel as the learners see it: arrays of [region, weeks ago] in log(1 + count), with NaN for what is unknown."""

import numpy as np

from models.learning.shape import recent_curves
from models.panel import Floats, Panel
from models.preparation.silence import IMPLAUSIBLE_WEEKLY

YEAR_WEEKS = 52
MOST_GROWTH = 1.2  # in a week; anything faster is more likely a fault of reporting
HALF_WEIGHT_COUNT = 30.0  # a week with this many has half the weight of a large one


def reported_weeks(panel: Panel) -> Floats:
    """As published; NaN for a week that was not reported."""
    days = panel.by_period(panel.uncleaned)[:, ::-1, ::-1]
    counts = np.where(np.isfinite(days).any(axis=2), np.nansum(days, axis=2), np.nan)
    missed = (counts < 0) | ((counts == 0) & (panel.weekly()[:, ::-1] >= IMPLAUSIBLE_WEEKLY))
    return np.log1p(np.where(missed, np.nan, counts))


def weeks_with_cases(reported: Floats) -> int:
    return int((reported > 0).any(axis=0).sum())


def cleaned_weeks(panel: Panel, reported: Floats) -> Floats:
    """Longer gaps in `reported` stay unknown, and a spike in the last report counts by its chance of being a surge."""
    logs = np.log1p(panel.weekly()[:, ::-1])
    logs[:, 1:][np.isnan(reported[:, 1:]) & np.isnan(reported[:, :-1])] = np.nan
    if panel.surge_chance is None:
        return logs
    return logs + (1 - panel.surge_chance[:, None]) * (without_last_spikes(panel, logs) - logs)


def without_last_spikes(panel: Panel, logs: Floats) -> Floats:
    """As if each spike in a last report were known to be a backlog."""
    logs = logs.copy()
    if logs.size and len(rows := panel.spiking):
        logs[rows, 0] = np.log1p(recent_curves(panel.uncleaned, rows, np.zeros_like(rows))[0][:, 0])
    return logs


def weeks_earlier(values: Floats, weeks: int) -> Floats:
    """Each week's value that many weeks before, or after if `weeks` is negative."""
    moved, kept = np.full_like(values, np.nan), max(values.shape[-1] - abs(weeks), 0)
    if weeks >= 0:
        moved[..., :kept] = values[..., weeks:]
    else:
        moved[..., -weeks:] = values[..., :kept]
    return moved


def weekly_growth(logs: Floats) -> Floats:
    return (logs - weeks_earlier(logs, 1)).clip(-MOST_GROWTH, MOST_GROWTH)


def window_mean(values: Floats, first: int, weeks: int) -> Floats:
    """The mean of the known values among `weeks` weeks, the newest of which is `first` weeks before each week."""
    known, width = np.isfinite(values), values.shape[-1]
    ends = (np.arange(width) + np.array([[first], [first + weeks]])).clip(0, width)
    sums = np.zeros((2, *values.shape[:-1], width + 1))
    np.cumsum([np.where(known, values, 0), known], axis=-1, out=sums[..., 1:])
    total, count = sums[..., ends[1]] - sums[..., ends[0]]
    return total / np.where(count > 0, count, np.nan)


def nan_mean(values: Floats, weights: np.ndarray | None = None, axis: int = 1) -> Floats:
    """Weighted mean of the known values; NaN where there are none."""
    known = np.isfinite(values)
    if weights is None:
        total, summed = known.sum(axis=axis), np.where(known, values, 0).sum(axis=axis)
    else:
        weights = known * weights
        total, summed = weights.sum(axis=axis), (np.where(known, values, 0) * weights).sum(axis=axis)
    return summed / np.where(total > 0, total, np.nan)


def count_weights(logs: Floats) -> Floats:
    """Weights for a mean over regions, in which small counts weigh little and large ones alike."""
    counts = np.expm1(logs)
    return np.nan_to_num((counts + 0.01) / (counts + HALF_WEIGHT_COUNT))


def source_mean(values: Floats, count_weight: Floats) -> Floats:
    """Each week's mean over the regions, for each of them."""
    return np.broadcast_to(nan_mean(values, count_weight, axis=0), values.shape)
