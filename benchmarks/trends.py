"""Rt against Cori's estimator, on generated renewal epidemics whose Rt is known: python -m benchmarks.trends"""

import argparse
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import gammainc, gammaincinv

from models.panel import WEEK, Floats, History, Reported
from models.preparation.prepare import prepare
from models.trends.estimate import estimate_trends
from models.trends.next_week import with_quick_forecasts
from models.trends.renewal import GenerationTime

FIRST_DAY = np.datetime64("2021-01-04")
GENERATION_TIMES = ((2.5, 1.5), (3.2, 1.9), (4.7, 2.9), (7.5, 3.5), (11.7, 3.5), (15.0, 6.0))
SHAPES = ("sinusoid", "steps", "walk")
LEVELS = (5, 50, 500, 5_000, 50_000)  # counts a day
DISPERSIONS = (5, 20, 200, np.inf)  # k of the negative binomial; without end, it is Poisson
NOISES = ("observation", "transmission", "both")
WEEKS = (8, 16, 40, 156)
BURN_IN = 10 * WEEK
CORI_SHAPE, CORI_SCALE = 1.0, 5.0  # EpiEstim's prior, whose mean and standard deviation are 5


@dataclass(frozen=True)
class Scenario:
    generation: GenerationTime
    shape: str
    level: float
    dispersion: float
    noise: str
    weeks: int


def cori(counts: Floats, weights: Floats) -> tuple[Floats, Floats, Floats]:
    """The mean and the 95% range of Rt in the week that ends on each day (Cori et al. 2013, doi:10.1093/aje/kwt133)."""
    infectiousness = np.convolve(counts, weights)[: len(counts)]
    cases, infectors = (np.convolve(each, np.ones(WEEK))[: len(counts)] for each in (counts, infectiousness))
    shape, rate = CORI_SHAPE + cases, 1 / CORI_SCALE + infectors
    return shape / rate, gammaincinv(shape, 0.025) / rate, gammaincinv(shape, 0.975) / rate


def daily_weights(generation: GenerationTime) -> Floats:
    """Rounded to whole days of at least one, which on purpose is not how casecast does it."""
    edges = np.arange(1, generation.longest) + 0.5
    below = gammainc((generation.mean / generation.sd) ** 2, edges * generation.mean / generation.sd**2)
    return np.diff([0, 0, *below]) / below[-1]


def generated_epidemic(scenario: Scenario, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Reported counts, and the true Rt of the week that ends on each day."""
    days, weights = BURN_IN + scenario.weeks * WEEK, daily_weights(scenario.generation)[:0:-1]
    rt = np.exp(_log_rt(scenario, days, rng))

    def noisy(expected: Floats, dispersion: float) -> Floats:
        mixed = expected if np.isinf(dispersion) else rng.gamma(dispersion, expected / dispersion)
        return np.asarray(rng.poisson(np.minimum(mixed, 1e12)), dtype=float)

    infections = np.full(len(weights) + days, float(scenario.level))
    # Chance in transmission only starts with the last 40 weeks, or the level would wander out of bounds.
    chance_from = days if scenario.noise == "observation" else max(BURN_IN, days - 40 * WEEK) - 2 * WEEK
    for day in range(days):
        expected = rt[day] * (infections[day : day + len(weights)] @ weights)
        dispersion = scenario.dispersion if scenario.noise == "transmission" else np.inf
        infections[day + len(weights)] = noisy(expected, dispersion) if day >= chance_from else expected
    weekdays = np.exp(rng.uniform(0.2, 1.5) * np.roll([0.25, 0.2, 0.1, 0.1, 0.0, -0.35, -0.55], rng.integers(WEEK)))
    expected = infections[-scenario.weeks * WEEK :] * np.tile(weekdays / weekdays.mean(), scenario.weeks)
    if scenario.noise == "transmission":
        counts = np.floor(expected + rng.random(len(expected)))
    else:
        counts = noisy(expected, scenario.dispersion)
    return counts, np.convolve(rt, np.ones(WEEK) / WEEK)[BURN_IN:days]


def _log_rt(scenario: Scenario, days: int, rng: np.random.Generator) -> Floats:
    day = np.arange(days)
    if scenario.shape == "sinusoid":
        path = np.sin(2 * np.pi * (day / np.exp(rng.uniform(np.log(40), np.log(250))) + rng.random()))
    elif scenario.shape == "steps":
        changes = np.cumsum(rng.uniform(30, 70, days // 30)) - 30
        signs = rng.choice([-1, 1]) * (-1.0) ** np.arange(len(changes))
        path = signs @ (1 + np.tanh((day - changes[:, None]) / (2 * rng.uniform(2, 8)))) - signs[0]
    else:
        width = rng.uniform(6, 20)
        kernel = np.exp(-0.5 * (np.arange(-80, 81) / width) ** 2)
        path = np.convolve(rng.normal(size=days + 160), kernel / np.sqrt(2 * kernel @ kernel), "valid")
    recent = slice(-min(scenario.weeks, 30) * WEEK - BURN_IN, None)
    path = rng.uniform(0.15, 0.45) * (path - path[recent].mean())
    path[: days + recent.start] = 0
    # Waves rise and fall by a factor of at most 150.
    return path * min(1.0, 5 / np.ptp(path.cumsum() / scenario.generation.mean))


def compared(scenarios: Sequence[Scenario], rng: np.random.Generator, weekly: bool) -> pd.DataFrame:
    """A row for each estimate. The scenarios are one source's regions, so they share a length and a generation time.

    Cori's estimator is always given the daily counts, even where casecast only gets their weekly sums.
    """
    counts, truth = map(np.array, zip(*(generated_epidemic(each, rng) for each in scenarios), strict=True))
    generation, days, published = scenarios[0].generation, counts.shape[1], counts
    if weekly:
        published = np.full(counts.shape, np.nan)
        published[:, WEEK - 1 :: WEEK] = counts.reshape(len(counts), -1, WEEK).sum(axis=2)
    history = History(
        regions=tuple(f"{row:04}" for row in range(len(counts))),
        days=FIRST_DAY + np.arange(days),
        targets={"cases": Reported(published, np.nancumsum(published, axis=1), np.isfinite(published))},
        population=np.full(len(counts), np.nan),
    )
    panel = prepare(history, "cases")
    found = estimate_trends(panel, generation, with_quick_forecasts(panel)).columns()
    row, day = found["row"], (found["date"] - FIRST_DAY).astype(int)
    mean, lower, upper = np.stack([cori(own, daily_weights(generation)) for own in counts], axis=1)[:, row, day]
    true = truth[row, day]
    table = pd.DataFrame(scenarios).iloc[row].assign(generation=generation.mean, newest=day == days - 1)
    table["error"], table["cori_error"] = np.abs(found["rt"] - true), np.abs(mean - true)
    table["covered"] = (found["rt_lower"] <= true) & (true <= found["rt_upper"])
    table["cori_covered"] = (lower <= true) & (true <= upper)
    # Cori's estimator needs the infectors of its week, and its authors ask for a dozen cases.
    cases = np.array([np.convolve(own, np.ones(WEEK)) for own in counts])[row, day]
    return table[(day >= WEEK + generation.mean + 2 * generation.sd) & (cases >= 12)]


def comparisons(sources: int, regions: int, weekly: bool, seed: int) -> pd.DataFrame:
    """A source's regions share the kind of noise. Their shapes, levels and dispersions differ."""
    rng, tables = np.random.default_rng(seed), []
    for source in range(sources):
        generation = GenerationTime(*GENERATION_TIMES[source % len(GENERATION_TIMES)])
        noise, weeks = NOISES[source // len(GENERATION_TIMES) % len(NOISES)], int(rng.choice(WEEKS))
        scenarios = [
            Scenario(generation, rng.choice(SHAPES), rng.choice(LEVELS), rng.choice(DISPERSIONS), noise, weeks)
            for _ in range(regions)
        ]
        tables.append(compared(scenarios, rng, weekly))
    return pd.concat(tables, ignore_index=True)


def figures(table: pd.DataFrame) -> dict[str, float]:
    found = {}
    for name, part in (("", table), ("newest: ", table[table["newest"]])):
        found[f"{name}error ÷ Cori's"] = part["error"].mean() / part["cori_error"].mean()
        found[f"{name}in 95%"] = 100 * part["covered"].mean()
    return found | {"Cori's in 95%": 100 * table["cori_covered"].mean()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sources", type=int, default=144)
    parser.add_argument("--regions", type=int, default=12, help="in each source; with 1, no series can borrow")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    for weekly in (False, True):
        table = comparisons(args.sources, args.regions, weekly, args.seed)
        parts = {"all": figures(table)}
        for name in ("generation", "shape", "level", "dispersion", "noise", "weeks"):
            parts |= {f"{name} {value}": figures(part) for value, part in table.groupby(name)}
        print(f"\nGenerated {'weekly sums' if weekly else 'daily counts'}")
        print(pd.DataFrame(parts).T.round(2).to_string())


if __name__ == "__main__":
    main()
