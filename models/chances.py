"""Rounds chances so that they still add up."""

import numpy as np

from models.panel import Floats


def rounded_to_one(chances: Floats, decimals: int) -> Floats:
    """Each row adds up to 1. Its likeliest entry takes what rounding leaves over."""
    rounded = chances.round(decimals)
    rounded[np.arange(len(rounded)), rounded.argmax(axis=1)] += 1 - rounded.sum(axis=1)
    return rounded.round(decimals) + 0.0  # adding zero turns -0.0 into 0.0
