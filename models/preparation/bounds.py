"""The bounds of a rate or a level. Models take it for counts, which start at zero and have no top."""

import re

import numpy as np
from numpy.typing import NDArray

from models.panel import Floats

_NAMES_A_SHARE = re.compile(r"%|per_?cent|pct|prozent|pourcent|porcent|positivity|proportion|share|fraction|anteil")
NEAR_THE_TOP, FEWEST_NEAR_THE_TOP = 0.9, 10
MOST_NEGATIVE_SHARE = 0.05  # of a series' figures, that can be corrections


def ceiling(target: str, measure: str, values: Floats) -> float:
    """100 for a percentage, 1 for a proportion, and otherwise infinity. No figure so far is above it."""

    def stays_just_under(top: float) -> bool:
        return not (values > top).any() and (values >= NEAR_THE_TOP * top).sum() >= FEWEST_NEAR_THE_TOP

    if _NAMES_A_SHARE.search(target.casefold()) and not (values > 100).any():
        return 1.0 if stays_just_under(1) else 100.0
    return 100.0 if measure == "rate" and stays_just_under(100) else np.inf


def may_be_negative(values: Floats) -> NDArray[np.bool_]:
    """[region] whether it goes below zero, as excess deaths do. A rare, lone negative figure is a correction."""
    found = np.zeros(len(values), bool)
    for row in np.flatnonzero((values < 0).any(axis=1)):
        is_negative = values[row][np.isfinite(values[row])] < 0
        twice_in_a_row = (is_negative[1:] & is_negative[:-1]).any()
        found[row] = is_negative[-1] or twice_in_a_row or is_negative.mean() > MOST_NEGATIVE_SHARE
    return found
