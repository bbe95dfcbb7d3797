"""One model fitted to a span's cumulative count by least squares, as the studies do it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from models.analyses import formulas
from models.analyses.series import AnalysisError, Series
from models.fitting.solver import Observations, Plan, Unknown, pose, simulate, solve
from models.fitting.systems import EVERYONE, POPULATION, ClosedForm, Numbers, System
from models.members import crowd_sir, exponential, logistic, modified_sir, seir, sir, sir_d, stress_sir
from models.panel import Floats

INFECTIOUS_DAYS = 10  # a whole-population model starts this long after day 1, with those days' cases infectious
FINALISTS = 4
ROUGH, POLISHED = 1e-3, 1e-7  # the integrator's tolerance for all the starts, and for the finalists


@dataclass(frozen=True)
class Curve:
    model: str
    system: System
    values: Mapping[str, float]
    unknowns: tuple[str, ...]
    first: int = 0  # the span's day on which the model starts
    baseline: float = 0.0  # counted before it, and added to it
    forcing: Floats | None = None
    converged: bool = True
    on_bound: tuple[str, ...] = ()  # the rates that the search drove to the edge of their range

    def states(self, last: int) -> Floats:
        """[day, state] for the span's days 0 … `last`, NaN before the model starts. The last column is the total."""
        run = simulate(self.system, self.values, last - self.first, self.forcing)
        run[:, -1] += self.baseline
        return np.pad(run, ((self.first, 0), (0, 0)), constant_values=np.nan)

    def totals(self, last: int) -> Floats:
        return self.states(last)[:, -1]

    @property
    def parameters(self) -> dict[str, float]:
        """Under the names and in the units that users see."""
        if self.model == "modified_sir":
            pool = modified_sir.published({name: np.asarray(value) for name, value in self.values.items()})
            return {name: float(value) for name, value in pool.items()}
        unused = {"population", "scale", "offset"} - set(self.unknowns)
        shown = {name: value for name, value in self.values.items() if name not in unused}
        return {**shown, "q": shown["k1"] / shown["Ip"]} if "Ip" in shown else shown

    @property
    def meanings(self) -> dict[str, str]:
        own = {parameter.name: parameter.meaning for parameter in self.system.parameters}
        if self.model != "modified_sir":
            return {**own, "q": "k1 / Ip"}
        start = {"S0": "people susceptible at the start", "I0": "people infectious at the start"}
        return {"alpha": own["a"], "beta": own["b"], **start}


def best_fit(model: str, system: System, plan: Plan, observed: Observations) -> Curve:
    """Takes each of the plan's starts a short way, and the best few of them all the way."""

    def search(plan: Plan, iterations: int, tolerance: float) -> tuple[dict[str, Floats], np.ndarray, np.ndarray]:
        starts = max(np.size(unknown.start) for unknown in plan.unknown.values())
        repeated = replace(observed, counts=np.tile(observed.counts, (starts, 1)))
        solution = solve(pose(system, plan, repeated), iterations, tolerance)
        ranks = np.argsort(solution.loss, kind="stable")
        return solution.values, ranks[np.isfinite(solution.loss[ranks])], solution.converged

    values, ranks, _ = search(plan, 60, ROUGH)
    if len(ranks):
        # An unknown with a prior keeps its start, which is the prior's centre.
        resumed = {
            name: unknown if np.isfinite(unknown.spread) else replace(unknown, start=values[name][ranks[:FINALISTS]])
            for name, unknown in plan.unknown.items()
        }
        values, ranks, converged = search(replace(plan, unknown=resumed), 600, POLISHED)
    if not len(ranks):
        raise AnalysisError("the equations could not be solved for these counts")
    best = {name: float(column[ranks[0]]) for name, column in values.items()}
    on_bound = tuple(
        parameter.name
        for parameter in system.parameters
        if parameter.name in plan.unknown and parameter.low > 0 and parameter.name != "scale"
        if not parameter.low * 1.001 < best[parameter.name] < parameter.high / 1.001
    )
    return Curve(
        model,
        system,
        best,
        tuple(plan.unknown),
        forcing=plan.forcing,
        converged=bool(converged[ranks[0]]),
        on_bound=on_bound,
    )


def scattered(count: int, *ranges: tuple[float, float]) -> Floats:
    """[range, start]: points spread evenly over the ranges' logarithms, the same on every run."""
    steps = np.sqrt([2, 3, 5, 7, 11, 13])[: len(ranges), None]
    low, high = np.log(ranges).T[:, :, None]
    return np.exp(low + (high - low) * ((0.5 + steps * np.arange(count)) % 1))


def _fit_totals(model: str, system: System, plan: Plan, series: Series, first: int = 0, baseline: float = 0.0) -> Curve:
    days = np.flatnonzero(series.reported[first:])
    if len(days) < len(plan.unknown):
        raise AnalysisError(f"{len(days)} reports are too few for its {len(plan.unknown)} parameters")
    counts = series.totals[first + days] - baseline
    observed = Observations(np.full(len(days), -1), days, counts, np.full(len(days), 1 / max(counts.max(), 1)))
    return replace(best_fit(model, system, plan, observed), first=first, baseline=baseline)


def _total_growth(day: float, p: Numbers) -> Numbers:
    c, r, people = p
    return (people * math.exp(c + r * day),)


TOTAL_GROWTH = ClosedForm("total_growth", (), (*exponential.SYSTEM.parameters, POPULATION), _total_growth)


def fit_exponential(series: Series, baseline: float) -> Curve:
    counts = np.where(series.reported, series.totals - baseline, 0.0)
    if (counts > 0).sum() < 2:
        raise AnalysisError("fewer than two reports are above the total at the start")
    people = series.population or 1.0
    c, r = formulas.log_line(counts / people)
    return Curve("exponential", TOTAL_GROWTH, {"c": c, "r": r, "population": people}, ("c", "r"), baseline=baseline)


def fit_logistic(series: Series, baseline: float) -> Curve:
    counts, days = series.totals - baseline, len(series) - 1
    top, gap = max(counts.max(), 1.0), days // 2
    size, gamma, peak = scattered(8, (top, 10 * top), (3 / days, 30 / days), (0.3 * days, 1.3 * days))
    starts = {"N": size, "gamma": gamma, "C": np.exp(gamma * peak)}
    if exact := formulas.logistic_through(counts[days - 2 * gap], counts[days - gap], counts[days], gap, days):
        starts = {name: np.append(exact[name], values) for name, values in starts.items()}
    unknown = {name: Unknown(values) for name, values in starts.items()}
    unknown["N"] = Unknown(starts["N"], high=series.population)
    return _fit_totals("logistic", logistic.SYSTEM, Plan(unknown), series, baseline=baseline)


def fit_modified_sir(series: Series, baseline: float) -> Curve:
    """Starts from SIR curves that resemble the best logistic one."""
    wave = fit_logistic(series, baseline).values
    growth = wave["gamma"]
    b = np.array([0.3, 1.0, 3.0, 10.0]) * growth
    pool = np.minimum(wave["N"] / -np.expm1(-2 * growth / b), series.most_people)
    infectious = wave["N"] / (1 + wave["C"]) * growth / (growth + b) / pool
    unknown = {
        "a": Unknown(growth + b),
        "b": Unknown(b),
        "I0": Unknown(infectious),
        "population": Unknown(pool, high=series.population),
    }
    curve = _fit_totals("modified_sir", sir.SYSTEM, Plan(unknown), series, baseline=baseline)
    own_names = {"a": "alpha", "b": "beta", "population": "S0"}
    return replace(curve, on_bound=tuple(own_names.get(name, name) for name in curve.on_bound))


def fit_sir_d(series: Series, baseline: float) -> Curve:
    """It starts from nobody infected, so whatever was counted by the first day is its baseline."""
    rise = max(series.totals[-1] - series.totals[0], 1.0)
    pool = np.minimum(rise * np.array([1.0, 3.0, EVERYONE]), series.most_people)
    plan = Plan({"S0": Unknown(pool, high=series.population), "h1": Unknown(rise / len(series) / pool)})
    return _fit_totals("sir_d", sir_d.SYSTEM, plan, series, baseline=float(series.totals[0]))


def population_of(series: Series) -> float:
    if series.population is None:
        raise AnalysisError("the region's population is unknown; give it with --population")
    return series.population


def outbreak_start(series: Series) -> dict[str, float]:
    people = population_of(series)
    removed, by_start = series.totals[[0, INFECTIOUS_DAYS]] / people
    return {"I0": max(by_start - removed, 1 / people), "removed": removed, "population": people}


def fit_whole_population(model: str, system: System, series: Series) -> Curve:
    """Fits the rates. The first start is the study's: a = r + b, with the default for everything else."""
    held = outbreak_start(series)
    ranges = {"k1": (0.1, 150.0), "k2": (1e-4, 0.3), "k3": (1e-3, 1.0)}
    further = [parameter for parameter in system.parameters if parameter.name in ranges]
    b, growth, *rates = scattered(64 if further else 8, (3e-3, 0.5), (2e-3, 0.15), *(ranges[p.name] for p in further))
    b[0] = 0.1
    growth[0] = np.log1p(held["I0"] / max(held["removed"], 1 / held["population"])) / INFECTIOUS_DAYS
    unknown = {"a": Unknown((growth + b) / max(1 - held["removed"], 0.1)), "b": Unknown(b)}
    for parameter, starts in zip(further, rates, strict=True):
        unknown[parameter.name] = Unknown(np.append(parameter.default, starts[1:]))
    return _fit_totals(model, system, Plan(unknown, held), series, first=INFECTIOUS_DAYS)


ONE_OUTBREAK: Mapping[str, Callable[[Series, float], Curve]] = {
    "exponential": fit_exponential,
    "logistic": fit_logistic,
    "modified_sir": fit_modified_sir,
    "sir_d": fit_sir_d,
}
WHOLE_POPULATION = {system.name: system for system in (sir.SYSTEM, seir.SYSTEM, stress_sir.SYSTEM, crowd_sir.SYSTEM)}


def fit_curve(model: str, series: Series, printed: bool = False) -> Curve:
    if model in ONE_OUTBREAK:
        return ONE_OUTBREAK[model](series, series.earlier_waves)
    system = crowd_sir.PRINTED if printed and model == "crowd_sir" else WHOLE_POPULATION[model]
    return fit_whole_population(model, system, series)
