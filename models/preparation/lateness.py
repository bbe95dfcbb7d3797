"""Lets a target whose file is late end on its own last day, where it would otherwise count as silent."""

from dataclasses import replace

import numpy as np

from models.panel import WEEK, History, Reported

LATEST_DAYS = 3 * WEEK  # any later, and a forecast of four weeks would say nothing of the weeks to come


def ending_with(history: History, target: str) -> History:
    if not history.has_feeds:
        return history
    late = int(np.argmax(history.targets[target].has_row[:, ::-1].sum(axis=0) > 0))
    if not 0 < late <= LATEST_DAYS:
        return history
    targets = {
        name: Reported(each.new[:, :-late], each.total[:, :-late], each.has_row[:, :-late])
        for name, each in history.targets.items()
    }
    return replace(history, days=history.days[:-late], targets=targets)
