"""Learns from all regions of a source together, starting from a prior trained on simulated epidemics.

Months, which are too few for that, go to a regression on their seasons.
"""

import hashlib
from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from models.combining.surges import either
from models.contract import LEVELS, MEDIAN, Fit, Model, failed, skipped
from models.learning import prior, trees
from models.learning.effort import BRIEF, FULL
from models.learning.features import LOG_CENTRE, Examples, examples, reported_weeks
from models.learning.monthly import forecast_months
from models.panel import WEEK, Floats, Panel

HALF_LIFE_WEEKS = 78.0
DOUBT = 1.5  # times the networks' disagreement is added to the spread
SMALL_COUNT = 8.0


def fit(panel: Panel) -> list[Fit]:
    if panel.period == "month":
        return _fit_months(panel)
    if reason := trees.missing_library():
        return [failed(reason)] * len(panel)
    order = _by_content(panel)
    fits = _fit_in_order(panel.take(order))
    return [fits[place] for place in np.argsort(order)]


def _fit_months(panel: Panel) -> list[Fit]:
    counts = panel.weekly().round(6)
    quantiles = forecast_months(counts, panel.uncleaned[:, WEEK - 1 :: WEEK] >= 0)
    return [
        Fit("ok", weekly=values[:, MEDIAN], quantiles=values, parameters={"training_months": float(months)})
        if months
        else skipped("needs a month of data")
        for values, months in zip(quantiles, np.isfinite(counts).sum(axis=1), strict=True)
    ]


def _by_content(panel: Panel) -> np.ndarray:
    """An order of the rows that their names and positions cannot change, since sampling and rounding follow it."""
    parts = [panel.uncleaned, panel.population[:, None]] + ([] if panel.cases is None else [panel.cases[:, -56:]])
    rows = np.nan_to_num(np.hstack(parts), nan=-0.5)
    return np.argsort([hashlib.sha256(row.tobytes()).hexdigest() for row in rows], kind="stable")


def _fit_in_order(panel: Panel) -> list[Fit]:
    too_short = skipped("needs a whole week of data")
    reported = reported_weeks(panel)
    if not reported.size:
        return [too_short] * len(panel)
    now = examples(panel, reported, np.arange(len(panel)), np.zeros(len(panel), dtype=np.int64))
    if len(spiking := panel.spiking):
        now = now.followed_by(examples(panel, reported, spiking, np.zeros_like(spiking), trust_last=True))
    effort = BRIEF if panel.replayed else FULL
    rows, weeks_ago, weight = _training_origins(reported, effort.examples)
    past = examples(panel, reported, rows, weeks_ago)
    weeks = len(np.unique(weeks_ago))

    few = slice(effort.tree_examples)
    for_trees = replace(past, features=past.features[few], level=past.level[few], change=past.change[few])
    trees_median = trees.median_change(now, for_trees, weight[few])
    change = _blend(*prior.forecast(now, past, weight, effort), trees_median, now.level, weeks)
    change -= _damping(now, int(panel.reporting.sum()))[:, None, None] * change[..., [MEDIAN]]
    quantiles = np.expm1(_either_reading(panel, now.level[:, None, None] + change)).clip(0)
    parameters = {"training_weeks": float(weeks), "training_examples": float(len(rows))}
    return [
        Fit("ok", weekly=values[:, MEDIAN], quantiles=values, parameters=parameters)
        if np.isfinite(level)
        else too_short
        for level, values in zip(now.level[: len(panel)], quantiles, strict=True)
    ]


def _either_reading(panel: Panel, logs: Floats) -> Floats:
    """`logs` has each series with a last spike read as a backlog, and then the spiking ones again, read as surges."""
    quantiles = logs[: len(panel)]
    if panel.surge_chance is not None:
        for row, surge in zip(panel.spiking, logs[len(panel) :], strict=True):
            quantiles[row] = either(quantiles[row], surge, panel.surge_chance[row])
    return quantiles


def _blend(shipped: Floats, adapted: Floats, trees_median: Floats, level: Floats, weeks: int) -> Floats:
    """What was learned from the source counts for more as its history grows, since its regions share their waves.

    Small counts are ruled by chance, which regions do not share, so there it counts almost in full from the start.
    """
    small = 1 / (1 + np.expm1(level) / SMALL_COUNT)
    prior_share = ((1 - 0.7 * weeks / (weeks + 5)) * (1 - 0.9 * small))[:, None, None]
    trees_share = 0.3 * weeks**2 / (weeks**2 + 30**2)

    def mean(of_shipped: Floats, of_adapted: Floats) -> Floats:
        return prior_share * of_shipped.mean(axis=0) + (1 - prior_share) * of_adapted.mean(axis=0)

    change = mean(shipped, adapted)
    median = change[..., [MEDIAN]]
    # Where the networks disagree, the situation is one that none of them has seen much of.
    doubt = DOUBT * np.sqrt(mean(*((each[..., [MEDIAN]] - median) ** 2 for each in (shipped, adapted))))
    normal = ndtri(LEVELS)
    spread = np.sign(normal) * np.hypot(change - median, doubt * normal)
    return median + trees_share * np.nan_to_num(trees_median[..., None] - median) + spread


def _damping(now: Examples, regions: int) -> Floats:
    """The share of the expected change to drop: a rough series with few others to bear it out often misleads."""
    roughness = np.exp(np.nan_to_num(now.features[:, now.names.index("roughness")]) - LOG_CENTRE, dtype=float)
    return 0.6 * roughness / (roughness + 0.4) * 4 / (3 + regions)


def _training_origins(reported: Floats, most: int) -> tuple[np.ndarray, np.ndarray, Floats]:
    """Rows, weeks ago and weights of a sample that favours recent weeks with counts. Any head of it is one too."""
    rows, weeks_ago = np.nonzero(np.isfinite(reported[:, 1:]) & np.isfinite(reported[:, :-1]))
    weeks_ago = weeks_ago + 1
    weight = 0.5 ** (weeks_ago / HALF_LIFE_WEEKS)
    chance = weight * np.where(reported[rows, weeks_ago] > 0, 1, 0.2)
    keep = np.argsort(np.random.default_rng(0).exponential(size=len(rows)) / chance)[:most]
    return rows[keep], weeks_ago[keep], weight[keep]


MODEL = Model("pooled", fit, joint=True, periods=("week", "month"))
