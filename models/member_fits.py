"""Fits the member models to a panel, so that a fault in one costs only the series at fault."""

from collections.abc import Callable, Sequence

import numpy as np

from models.contract import HORIZONS, LEVELS, Fit, Model, failed, skipped
from models.panel import Panel
from models.registry import load_member


class ExplainedError(Exception):
    """Its argument is the whole reason why a fit failed."""


def fit_members(names: Sequence[str], panel: Panel) -> dict[str, list[Fit]]:
    """Fits each named model. Never raises: a fault becomes a failed fit of the series at fault."""
    return {name: _fit_member(name, panel) for name in names}


def fit_model(model: Model, panel: Panel) -> list[Fit]:
    """Likewise, for one that is not in the registry."""
    return _fit_loaded(lambda: model, panel)


def _fit_member(name: str, panel: Panel) -> list[Fit]:
    return _fit_loaded(lambda: load_member(name), panel)


def _fit_loaded(load: Callable[[], Model], panel: Panel) -> list[Fit]:
    rows = np.flatnonzero(panel.reporting)
    fits: list[Fit] = []
    if len(rows):
        try:
            model = load()
            if reason := _without_meaning(model, panel):
                fits = [skipped(reason)] * len(rows)
            elif model.joint:
                fits = _one_per_row(model, panel)
                fits = [fits[row] for row in rows]
            else:
                fits = _isolated(model, panel.take(rows))
        except Exception as error:
            fits = [_crashed(error)] * len(rows)
    results = iter(fits)
    return [skipped(reason) if reason else _checked(next(results)) for reason in panel.silence]


def _without_meaning(model: Model, panel: Panel) -> str | None:
    if panel.period not in model.periods:
        if panel.period == "month":
            return "the model follows an epidemic over days and weeks, which monthly figures do not show"
        return "the model is for monthly figures"
    if model.counts_only and panel.measure != "count":
        return f"the model needs counts of people, and this is a {panel.measure}"
    return None


def _one_per_row(model: Model, panel: Panel) -> list[Fit]:
    fits = model.fit(panel)
    if len(fits) != len(panel):
        raise ValueError(f"the model gave {len(fits)} results for {len(panel)} series")
    return fits


def _isolated(model: Model, panel: Panel) -> list[Fit]:
    """Halves a batch that raises until the series at fault stand alone."""
    try:
        return _one_per_row(model, panel)
    except Exception as error:
        if len(panel) == 1:
            return [_crashed(error)]
    return [fit for half in np.array_split(np.arange(len(panel)), 2) for fit in _isolated(model, panel.take(half))]


def _crashed(error: Exception) -> Fit:
    return failed(error.args[0] if isinstance(error, ExplainedError) else f"{type(error).__name__}: {error}")


def _checked(fit: Fit) -> Fit:
    if fit.status != "ok":
        return fit
    if fit.weekly is None or np.shape(fit.weekly) != (HORIZONS,) or not np.isfinite(fit.weekly).all():
        return failed("the model did not give a finite count for each horizon")
    quantiles = fit.quantiles
    if quantiles is not None and (quantiles.shape != (HORIZONS, len(LEVELS)) or not np.isfinite(quantiles).all()):
        return failed("the model did not give finite quantiles for each horizon")
    return fit
