"""Boosted trees for the median, grown on the source's own history alone."""

import sys

import numpy as np

from models.contract import HORIZONS
from models.learning.features import Examples
from models.panel import Floats

TREES = 60
SETTINGS = {
    "objective": "l1",
    "learning_rate": 0.1,
    "num_leaves": 12,
    "min_data_in_leaf": 30,
    "feature_fraction": 0.3,
    "max_bin": 31,
    "num_threads": 1,
    "deterministic": True,
    "force_col_wise": True,
    "verbose": -1,
}


def missing_library() -> str | None:
    """What to install, if LightGBM cannot be loaded."""
    try:
        import lightgbm  # noqa: F401
    except ImportError:
        return "LightGBM is not installed: run `pip install lightgbm`"
    except OSError as error:
        remedy = {
            "darwin": "run `brew install libomp`",
            "win32": "install the Microsoft Visual C++ Redistributable (`winget install Microsoft.VCRedist.2015+.x64`)",
        }.get(sys.platform, "run `apt-get install libgomp1` or `dnf install libgomp`")
        return f"LightGBM cannot load the OpenMP library: {remedy} ({error})"
    return None


def median_change(now: Examples, past: Examples, weight: Floats) -> Floats:
    """[series, horizon]; NaN for a horizon with too few outcomes to learn from."""
    import lightgbm

    change = np.full((len(now.level), HORIZONS), np.nan)
    for horizon in range(HORIZONS):
        known = np.isfinite(past.change[:, horizon])
        if known.sum() >= 200:
            data = lightgbm.Dataset(
                past.features[known], past.change[known, horizon], weight=weight[known] / weight.mean(), params=SETTINGS
            )
            change[:, horizon] = lightgbm.train(SETTINGS, data, TREES).predict(now.features, num_threads=1)
    return change
