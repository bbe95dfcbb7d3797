"""Gives each of a source's panels its covariates: those that the source names, and the other targets."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from models.panel import WEEK, Covariate, Days, Floats, History, Measured, Panel
from models.periods import period_ends

MOST_OTHER_TARGETS = 3  # each costs about as much as a model
COMPARED_PERIODS, COMPARED_LAGS = 156, range(4)


def with_covariates(history: History, panels: Mapping[str, Panel]) -> dict[str, Panel]:
    """By target."""
    counts = {target: _published_periods(panel) for target, panel in panels.items()} if len(panels) > 1 else {}
    others = _other_targets(panels, counts)
    measured = {
        name: replace(each, values=inherited(each.values, history)) for name, each in history.covariates.items()
    }
    return {
        target: replace(
            panel,
            covariates={
                **{name: _of_target(panel, panels[name], counts[name]) for name in others[target]},
                **{name: _of_measured(panel, each) for name, each in measured.items()},
                **panel.covariates,
            },
        )
        for target, panel in panels.items()
    }


def inherited(values: Floats, history: History) -> Floats:
    """[region, day] values, in which a region that has none takes its nearest ancestor's."""
    row_of = {history.regions[row]: row for row in np.flatnonzero(np.isfinite(values).any(axis=1))}
    rows = np.arange(len(values))
    for row, region in enumerate(history.regions):
        for _ in history.parents:  # no line of ancestors is longer
            if region in row_of or region not in history.parents:
                break
            region = history.parents[region]
        rows[row] = row_of.get(region, row)
    return values[rows]


def _published_periods(panel: Panel) -> Floats:
    """Not cleaned, as cleaning would bring later reports into the past. A rate or a level is in its own unit."""
    columns = panel.by_period(panel.uncleaned)
    sums = np.where(np.isfinite(columns).any(axis=2), np.nansum(columns, axis=2), np.nan)
    return np.where(sums >= 0, sums, np.nan) / (1 if panel.scale is None else panel.scale[:, None])


def _other_targets(panels: Mapping[str, Panel], counts: Mapping[str, Floats]) -> dict[str, list[str]]:
    """For each target those of its period, or where they are many, the ones whose totals move most like its own."""
    others = {
        target: [name for name, other in panels.items() if name != target and other.period == panel.period]
        for target, panel in panels.items()
    }
    if len(panels) <= MOST_OTHER_TARGETS + 1:
        return others
    growth = np.array([_growth_of_total(each) for each in counts.values()])
    likeness = np.max([growth[:, lag:] @ growth[:, : COMPARED_PERIODS - lag].T for lag in COMPARED_LAGS], axis=0)
    for target, row in zip(panels, likeness, strict=True):
        by_name = dict(zip(panels, row, strict=True))
        others[target] = sorted(others[target], key=by_name.__getitem__, reverse=True)[:MOST_OTHER_TARGETS]
    return others


def _growth_of_total(counts: Floats) -> Floats:
    """Over two periods, and scaled to a length of 1, so that the product of two is their correlation."""
    logs = np.log1p(np.nansum(counts[:, -COMPARED_PERIODS - 2 :], axis=0))
    growth = logs[2:] - logs[:-2]
    return np.pad(growth, (COMPARED_PERIODS - len(growth), 0)) / max(np.linalg.norm(growth), 1e-9)


def _of_target(panel: Panel, other: Panel, counts: Floats) -> Covariate:
    """The other's last period may be an earlier or a later one. One that ends three days apart counts as the same."""
    periods = panel.daily.shape[1] // panel.columns
    days_a_period = WEEK if panel.period == "week" else 365.25 / 12
    later = np.round((other.origins - panel.origins).astype(np.int64) / days_a_period).astype(np.int64)
    columns = counts.shape[1] - later[:, None] + np.arange(-periods, panel.horizons)
    padded = np.pad(counts, ((0, 0), (1, 1)), constant_values=np.nan)
    values = np.take_along_axis(padded, columns.clip(-1, counts.shape[1]) + 1, axis=1)
    return Covariate(values[:, :periods], values[:, periods:], is_target=True)


def _of_measured(panel: Panel, measured: Measured) -> Covariate:
    periods = panel.daily.shape[1] // panel.columns
    ends = period_ends(panel.origins[:, None], np.arange(-periods, panel.horizons + 1), panel.period)
    values = _means_between(measured, ends)
    return Covariate(values[:, :periods], values[:, periods:])


def _means_between(measured: Measured, ends: Days) -> Floats:
    """[region, period] means of the values after each of a row's `ends`, up to the next."""
    stops = ((ends - measured.days[0]).astype(np.int64) + 1).clip(0, len(measured.days))

    def sums(values: np.ndarray) -> Floats:
        running = np.pad(np.nancumsum(values, axis=1), ((0, 0), (1, 0)))
        return np.diff(np.take_along_axis(running, stops, axis=1))

    known = sums(np.isfinite(measured.values))
    means = sums(measured.values) / np.where(known > 0, known, np.nan)
    return means.astype(np.float32).astype(float)  # drops the running sums' rounding error
