"""Runs a learner on all of a target's series at once."""

import hashlib
from collections.abc import Callable, Mapping

import numpy as np

from models.contract import MEDIAN, Fit, skipped
from models.panel import CASES, Floats, Panel


def in_content_order(fit: Callable[[Panel], list[Fit]], panel: Panel) -> list[Fit]:
    """Fits the rows in an order that their names and positions cannot change, since sampling and rounding follow it."""
    cases = panel.by_day(CASES)
    parts = [panel.uncleaned, panel.population[:, None]] + ([] if cases is None else [cases[:, -56:]])
    rows = np.nan_to_num(np.hstack(parts), nan=-0.5)
    order = np.argsort([hashlib.sha256(row.tobytes()).hexdigest() for row in rows], kind="stable")
    fits = fit(panel.take(order))
    return [fits[place] for place in np.argsort(order)]


def as_fits(logs: Floats, parameters: Mapping[str, float], lacking: str = "needs a whole week of data") -> list[Fit]:
    """From [region, horizon, level] quantiles in log(1 + count). A row with NaN is skipped as `lacking`."""
    return [
        Fit("ok", weekly=values[:, MEDIAN], quantiles=values, parameters=parameters)
        if np.isfinite(values).all()
        else skipped(lacking)
        for values in np.expm1(logs).clip(0)
    ]
