"""Learns from all regions of a source together, starting from a prior trained on simulated epidemics.

Months, which are too few for that, go to a regression on their seasons.
"""

import numpy as np

from models.combining.surges import mixture_quantiles
from models.contract import MEDIAN, Fit, Model, skipped
from models.learning import prior
from models.learning.budget import BRIEF, FULL
from models.learning.features import LOG_CENTRE, Examples, examples
from models.learning.jointly import as_fits, in_content_order
from models.learning.monthly import forecast_months
from models.learning.weeks import reported_weeks, without_last_spikes
from models.panel import WEEK, Floats, Panel

HALF_LIFE_WEEKS = 156.0
SMALL_COUNT = 8.0
# Chosen on real places loaded alone. Each of the last three halves the damping: a mean second difference of the weekly
# logarithms that is this low, this many other regions, and this count at the end of three rises.
MOST_DAMPING, HALF_DAMPED_ROUGHNESS, CONFIRMING_REGIONS, CONVINCING_COUNT = 0.6, 0.5, 4, 300.0


def fit(panel: Panel) -> list[Fit]:
    return _fit_months(panel) if panel.period == "month" else in_content_order(_fit_weeks, panel)


def _fit_months(panel: Panel) -> list[Fit]:
    counts = panel.weekly().round(6)
    quantiles = forecast_months(counts, panel.by_period(panel.uncleaned)[..., -1] >= 0)
    return [
        Fit("ok", weekly=values[:, MEDIAN], quantiles=values, parameters={"training_months": float(months)})
        if months
        else skipped("needs a month of data")
        for values, months in zip(quantiles, np.isfinite(counts).sum(axis=1), strict=True)
    ]


def _fit_weeks(panel: Panel) -> list[Fit]:
    reported = reported_weeks(panel)
    if not reported.size:
        return [skipped("needs a whole week of data")] * len(panel)
    budget = BRIEF if panel.replayed else FULL
    rows, weeks_ago, weight = _training_origins(reported, budget.examples)
    # The networks recognise a backlog in a daily report, but take any weekly spike for a surge, so it is removed.
    despiked = np.where(panel.step[:, None] == WEEK, without_last_spikes(panel, reported), reported)
    both = examples(panel, despiked, np.r_[: len(panel), rows], np.pad(weeks_ago, (len(panel), 0)))
    now, past = both.take(slice(len(panel))), both.take(slice(len(panel), None))
    if len(spiking := panel.spiking):
        now = now.followed_by(examples(panel, reported, spiking, np.zeros_like(spiking), keep_last_spike=True))
    weeks = len(np.unique(weeks_ago))
    networks = prior.load_prior(now.names, weeks_with_cases=(reported > 0).any(axis=0).sum())
    change = _blend(*prior.forecast(networks, now, past, weeks_ago, weight, budget), now.level, weeks)
    change -= _damping(now, int(panel.reporting.sum()))[:, None, None] * change[..., [MEDIAN]]
    logs = _mix_spike_readings(panel, now.level[:, None, None] + change)
    return as_fits(logs, {"training_weeks": float(weeks), "training_examples": float(len(rows))})


def _mix_spike_readings(panel: Panel, logs: Floats) -> Floats:
    """`logs` has each series with a last spike read as a backlog, and then the spiking ones again, read as surges."""
    quantiles = logs[: len(panel)]
    if panel.surge_chance is not None:
        for row, surge in zip(panel.spiking, logs[len(panel) :], strict=True):
            quantiles[row] = mixture_quantiles(quantiles[row], surge, panel.surge_chance[row])
    return quantiles


def _blend(pretrained: Floats, fine_tuned: Floats, level: Floats, weeks: int) -> Floats:
    """The fine-tuned networks weigh more as the history grows: many regions cannot make up for few waves.

    Small counts are mostly Poisson noise, which is independent between regions, so there they lead from the start.
    """
    small = 1 / (1 + np.expm1(level) / SMALL_COUNT)
    prior_share = ((1 - 0.7 * weeks / (weeks + 5)) * (1 - 0.9 * small))[:, None, None]
    return prior_share * pretrained + (1 - prior_share) * fine_tuned


def _damping(now: Examples, regions: int) -> Floats:
    """The share of the expected change to drop: a noisy trend with few regions to confirm it often misleads.

    But three rises in a row are no noise once counts are large, however rough the outbreak's first weeks were.
    """
    roughness = np.exp(np.nan_to_num(now.feature("roughness")) - LOG_CENTRE, dtype=float)
    is_noise = roughness**2 / (roughness**2 + HALF_DAMPED_ROUGHNESS**2)
    is_unconfirmed = CONFIRMING_REGIONS / (CONFIRMING_REGIONS + regions - 1)
    keeps_rising = np.all([now.feature(f"growth_{week}") > 0 for week in range(3)], axis=0)
    is_chance = np.where(keeps_rising, CONVINCING_COUNT / (CONVINCING_COUNT + np.expm1(now.level)), 1)
    return MOST_DAMPING * is_noise * is_unconfirmed * is_chance


def _training_origins(reported: Floats, most: int) -> tuple[np.ndarray, np.ndarray, Floats]:
    """Rows, weeks ago and weights of a sample that favours recent weeks with counts."""
    rows, weeks_ago = np.nonzero(np.isfinite(reported[:, 1:]) & np.isfinite(reported[:, :-1]))
    weeks_ago = weeks_ago + 1
    weight = 0.5 ** (weeks_ago / HALF_LIFE_WEEKS)
    sampling_weight = weight * np.where(reported[rows, weeks_ago] > 0, 1, 0.2)
    keep = np.argsort(np.random.default_rng(0).exponential(size=len(rows)) / sampling_weight)[:most]
    return rows[keep], weeks_ago[keep], weight[keep]


MODEL = Model("pooled", fit, joint=True, periods=("week", "month"))
