"""How complete a figure is at each age, by the chain ladder (Mack 1993), with regions drawn toward their source."""

import numpy as np

from models.nowcasting.levels import expected_levels
from models.nowcasting.triangle import Triangle, period_sums
from models.panel import WEEK, Floats

# The estimates that are tried: the half-life of a release in steps, and how many steps' worth of the source's delays
# a region's own are weighed against.
CANDIDATES = ((8.0, 0.3), (8.0, 3.0), (1.0, 1.0))
FEW = 10.0  # counts; a region with fewer than this a step leans on the source the more
LEAST_COMPLETE, MOST_COMPLETE = 1e-3, 3.0
CHANCE_OF_NO_DELAY = 0.1  # before any nowcast has been tried
RECORD_HALF_LIFE_STEPS = 6.0
SOURCE_RECORD_STEPS = 4.0


def completeness(triangle: Triangle) -> Floats:
    """[round, region, age] share of the final figure, as each round could have estimated it.

    It is a mean of delays that are long-standing or recent, a region's own or its source's, or none, by how each would have done.
    """
    shares = [_share_of_step(triangle, triangle.added, *each).clip(-1, 1 - LEAST_COMPLETE) for each in CANDIDATES]
    logs = [_from_each_age_on(np.log1p(-share), triangle.step) for share in shares]
    logs = [log.clip(np.log(LEAST_COMPLETE), np.log(MOST_COMPLETE)) for log in logs]
    weights = _weights(triangle, [*map(np.exp, logs), np.ones_like(logs[0])])
    return np.exp(np.sum([weight[:, None] * log for weight, log in zip(weights, logs, strict=False)], axis=0))


def turnover(triangle: Triangle, complete: Floats) -> Floats:
    """[round, region, age] share of the final figure that is still to be added or taken away."""
    after_step = np.ones_like(complete)
    after_step[..., : -triangle.step] = complete[..., triangle.step :].clip(max=1)
    return _from_each_age_on(
        _share_of_step(triangle, np.abs(triangle.added), 6.0, 1.0).clip(0, 1) * after_step, triangle.step
    )


def _share_of_step(triangle: Triangle, changes: Floats, half_life: float, pooling: float) -> Floats:
    """The changes of the step from each age, as a share of the figure after it."""
    change = _remembered(changes, half_life, triangle.period)
    after = _remembered(triangle.before + triangle.added, half_life, triangle.period).clip(0)
    steps = _remembered(np.sign((np.abs(changes) + triangle.before).sum(axis=1, keepdims=True)), half_life, 1).clip(
        1e-9
    )
    size = after.mean(axis=2, keepdims=True) / steps.max(axis=2, keepdims=True)
    say = 1 / (size + 5 * FEW / triangle.period)  # large regions count alike
    of_source = (say * change).sum(axis=1, keepdims=True) / (say * after).sum(axis=1, keepdims=True).clip(1e-9)
    borrowed = pooling * (FEW + after / steps)
    return (change + borrowed * of_source) / (after + borrowed)


def _remembered(sums: Floats, half_life: float, period: int) -> Floats:
    """Running sums over the rounds, in which the past fades. Days past the first two weeks share with neighbours."""
    running = sums.copy()
    for later in range(1, len(running)):
        running[later] += 0.5 ** (1 / half_life) * running[later - 1]
    if period == 1:
        return running
    ages = np.arange(sums.shape[-1])
    near = (np.abs(ages[:, None] - ages) <= WEEK // 2) * 1.0
    shared = np.interp(ages, [WEEK // 2, 2 * WEEK], [0, 1])
    return running @ (shared * near / near.sum(axis=0) + np.diag(1 - shared))


def _from_each_age_on(values: Floats, step: int) -> Floats:
    """Sums over an age and those whole steps older."""
    sums = values.copy()
    for stop in range(values.shape[-1] - step, 0, -step):
        start = max(stop - step, 0)
        sums[..., start:stop] += sums[..., start + step : stop + step]
    return sums


def _weights(triangle: Triangle, candidates: list[Floats]) -> Floats:
    """[candidate, region], from the errors of earlier rounds on the square root scale. The last has no delay."""
    known, since, period = triangle.known, triangle.added_since, triangle.period
    level = period_sums(known, period).clip(0) + 1
    weight = np.isfinite(since) * triangle.recency(RECORD_HALF_LIFE_STEPS)
    errors = np.empty((len(candidates), known.shape[1]))
    for index, complete in enumerate(candidates):
        expected = period_sums(
            expected_levels(known, complete, period) * (triangle.today(complete, 1) - complete), period
        )
        miss = np.sqrt((level + since).clip(0)) - np.sqrt((level + expected).clip(0))
        errors[index] = np.nansum(weight * np.abs(miss), axis=(0, 2))
    steps = np.nan_to_num(weight * level / (level + FEW)).max(axis=2).sum(axis=0)  # small counts tell little
    of_source = (errors / np.sqrt(errors.mean(axis=0) + 1e-9)).sum(axis=1, keepdims=True)
    loss = steps * np.log(errors + 1e-3) + min(SOURCE_RECORD_STEPS, steps.max()) * np.log(of_source + 1e-3)
    prior = np.append(np.full(len(CANDIDATES), (1 - CHANCE_OF_NO_DELAY) / len(CANDIDATES)), CHANCE_OF_NO_DELAY)
    weights = prior[:, None] * np.exp(loss.min(axis=0) - loss)
    return weights / weights.sum(axis=0)
