import numpy as np

from models.learning.features import Examples
from models.learning.peers import with_peers
from models.learning.trees import boost


def test_trees_learn_each_horizons_median_despite_outliers_and_gaps():
    rng = np.random.default_rng(0)
    features = rng.normal(size=(2400, 6)).astype(np.float32)
    truth = np.outer(np.sign(features[:, 0]) * (features[:, 1] > 0), [1, 2, -1, 0])
    outcome = (truth + rng.normal(0, 0.3, truth.shape) + 50 * (rng.random(truth.shape) < 0.05))[:2000]
    outcome[rng.random(outcome.shape) < 0.2] = np.nan
    predicted = boost(features, outcome, np.ones(2000), np.arange(2000), trees=150, rate=0.12, doubt=5)
    assert np.abs(predicted - truth)[2000:].mean() < 0.15  # no effect at all gives 0.5, and the mean 2.5


def peer_features(logs, weeks_ago):
    rows = np.arange(len(logs))
    empty = Examples(np.empty((len(rows), 0)), (), np.zeros(len(rows)), np.zeros((len(rows), 4)))
    return with_peers(empty, logs, rows, np.full(len(rows), weeks_ago))


def two_neighbourhoods(seed):
    rng = np.random.default_rng(seed)
    return 7 + rng.normal(0, 0.15, (2, 160)).cumsum(axis=1).repeat(5, axis=0) + rng.normal(0, 0.03, (10, 160))


def test_a_region_learns_of_a_rise_among_those_that_move_like_it():
    logs = two_neighbourhoods(0)
    logs[:, 0] = logs[:, 1]
    logs[1:5, 0] += 0.5
    rise = peer_features(logs, 0).feature("apart_peers_1")
    assert rise[0] > 0.5 and (rise[5:] < -0.3).all()


def test_peer_features_use_no_later_week():
    logs = two_neighbourhoods(1)
    for weeks_ago in (1, 13, 20):
        changed = np.hstack([two_neighbourhoods(2)[::-1, :weeks_ago], logs[:, weeks_ago:]])
        np.testing.assert_allclose(*(peer_features(each, weeks_ago).features for each in (logs, changed)), atol=1e-5)
