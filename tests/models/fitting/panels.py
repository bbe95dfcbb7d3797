"""Panels of generated counts."""

import numpy as np

from models.panel import Panel


def panel_of(*rows, population=1e7, step=1, **fields):
    daily = np.array(rows, dtype=float)
    count = len(daily)
    values = {
        "target": "cases",
        "regions": tuple("ABCDEFGHIJKLMNOPQRSTUVWXYZ"[:count]),
        "origins": np.full(count, np.datetime64("2021-06-01")),
        "daily": daily,
        "step": np.full(count, step),
        "totals": np.nansum(daily, axis=1),
        "population": np.full(count, population),
        "silence": (None,) * count,
    }
    return Panel(**{**values, **fields})
