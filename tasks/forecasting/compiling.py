"""Fills numba's cache by fitting a made-up series, so that another process finds the models compiled."""

import numpy as np

from models.member_fits import fit_members
from models.panel import History, Reported
from models.preparation.prepare import prepare
from models.registry import member_names

DAYS = 280  # enough for `boosting` to grow trees


def main() -> None:
    counts = np.full((1, DAYS), 50.0)
    reported = Reported(counts, counts.cumsum(axis=1), counts > 0)
    history = History(("made up",), np.datetime64("2021-01-01") + np.arange(DAYS), {"cases": reported}, np.array([1e6]))
    # The main process fits in name order. Going in reverse avoids compiling the same model at the same time.
    fit_members(member_names()[::-1], prepare(history, "cases"))
