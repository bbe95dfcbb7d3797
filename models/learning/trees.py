"""Gradient boosting (Friedman 2001, Ann. Stat. 29) of small trees, each of which serves all horizons.

The loss is a smooth absolute error, so the trees learn medians. Splits are drawn at random, and the best of the draws
is taken (Geurts et al. 2006, Machine Learning 63). Nothing is kept: the examples to predict ride along in training.
LightGBM and scikit-learn would need a set of trees for each horizon, and the first also OpenMP on macOS.
"""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from models.contract import HORIZONS
from models.learning.network import Array
from models.panel import Floats

DEPTH = 4
SPLITS_TRIED = 24  # at each level of a tree
SHARE_OF_GROUPS = 0.5  # that a tree learns from
LEAST_WEIGHT = 10.0  # of a leaf; an example that is about right weighs 2
WEIGHT = HORIZONS  # its place among an example's sums, after the slope of each horizon


def boost(
    features: Array, outcome: Floats, weight: Floats, group: np.ndarray, trees: int, rate: float, doubt: float
) -> Array:
    """[example, horizon] predictions. The first examples have an `outcome`, which is NaN where unknown.

    A tree sees all of a `group` or none of it. `doubt` is the weight of no effect at all, in each leaf.
    """
    rng = np.random.default_rng(0)
    varying = np.flatnonzero(np.ptp(features[: len(outcome)], axis=0) > 0)
    if not len(varying):
        return np.zeros((len(features), HORIZONS), np.float32)
    columns = rng.choice(varying, (trees, DEPTH, SPLITS_TRIED))
    thresholds = features[rng.integers(len(outcome), size=columns.shape), columns]
    is_seen = rng.random((trees, group.max() + 1)) < SHARE_OF_GROUPS
    by_feature = np.ascontiguousarray(features.T)
    predictions: Array = _boost(
        by_feature,
        outcome.astype(np.float32),
        weight.astype(np.float32),
        group,
        is_seen,
        columns,
        thresholds,
        rate,
        doubt,
    )
    return predictions


@njit(cache=True, nogil=True, error_model="numpy")
def _boost(
    features: Array,
    outcome: Array,
    weight: Array,
    group: NDArray[np.int64],
    is_seen: NDArray[np.bool_],
    columns: NDArray[np.int64],
    thresholds: Array,
    rate: float,
    doubt: float,
) -> Array:
    examples = features.shape[1]
    predictions, sums = np.zeros((examples, HORIZONS), np.float32), np.zeros((len(outcome), HORIZONS + 1), np.float32)
    for tree in range(len(columns)):
        seen = np.flatnonzero(is_seen[tree][group])
        for place, example in enumerate(seen):
            sums[place] = 0
            for horizon in range(HORIZONS):
                error = outcome[example, horizon] - predictions[example, horizon]
                if not np.isnan(error):
                    pull = weight[example] / np.sqrt(error * error + 0.25)
                    sums[place, horizon] = pull * error
                    sums[place, WEIGHT] += pull / HORIZONS
        node = np.zeros(examples, np.int64)
        for level in range(DEPTH):
            column, threshold = _best_splits(
                features, seen, node[seen], sums, 1 << level, columns[tree, level], thresholds[tree, level], doubt
            )
            for index, at in enumerate(node):
                node[index] = 2 * at + (features[column[at], index] > threshold[at])
        leaves = np.zeros((1 << DEPTH, HORIZONS + 1), np.float32)
        for place, example in enumerate(seen):
            for part in range(HORIZONS + 1):
                leaves[node[example], part] += sums[place, part]
        for index, leaf in enumerate(node):
            for horizon in range(HORIZONS):
                predictions[index, horizon] += rate * leaves[leaf, horizon] / (leaves[leaf, WEIGHT] + doubt)
    return predictions


@njit(cache=True, nogil=True, error_model="numpy")
def _best_splits(
    features: Array,
    seen: NDArray[np.int64],
    node: NDArray[np.int64],
    sums: Array,
    nodes: int,
    columns: NDArray[np.int64],
    thresholds: Array,
    doubt: float,
) -> tuple[NDArray[np.int64], Array]:
    """For each node, its column and threshold. One that no split improves keeps all its examples on one side."""
    best_gain, best_column = np.zeros(nodes), np.zeros(nodes, np.int64)
    best_threshold = np.full(nodes, np.inf, np.float32)
    for tried, column in enumerate(columns):
        sides, values = np.zeros((2 * nodes, HORIZONS + 1), np.float32), features[column]
        for place, example in enumerate(seen):
            side = 2 * node[place] + (values[example] > thresholds[tried])
            for part in range(HORIZONS + 1):
                sides[side, part] += sums[place, part]
        for at in range(nodes):
            low, high, gain = sides[2 * at], sides[2 * at + 1], 0.0
            for horizon in range(HORIZONS):
                gain += low[horizon] ** 2 / (low[WEIGHT] + doubt) + high[horizon] ** 2 / (high[WEIGHT] + doubt)
                gain -= (low[horizon] + high[horizon]) ** 2 / (low[WEIGHT] + high[WEIGHT] + doubt)
            if gain > best_gain[at] and min(low[WEIGHT], high[WEIGHT]) >= LEAST_WEIGHT:
                best_gain[at], best_column[at], best_threshold[at] = gain, column, thresholds[tried]
    return best_column, best_threshold
