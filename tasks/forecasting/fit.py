"""Starts the fits of each target, in batches, and puts their results back in the panel's order."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from models.contract import HORIZONS, Fit, skipped
from models.panel import History, Panel
from models.periods import FARTHEST_HORIZON
from models.preparation.covariates import with_covariates
from models.registry import load_member
from tasks.forecasting.model_choice import Member
from tasks.forecasting.workers import Fits, Submit
from tasks.nowcasting.nowcasted_history import NowcastedHistory
from warehouse.forecasts import Round

# A task costs about a tenth of a second to schedule, so it must hold many fits.
_REGIONS_PER_BATCH = 400


@dataclass(frozen=True)
class PendingFits:
    panel: Panel
    chosen: NDArray[np.bool_]  # the rows to issue: asked for, and with any data
    batches: list[tuple[NDArray[np.int64], Callable[[], Fits]]]

    def results(self) -> Fits:
        fits: dict[str, list[Fit]] = {}
        not_requested = skipped("not asked for")
        for rows, wait in self.batches:
            for name, batch in wait().items():
                placed = fits.setdefault(name, [not_requested] * len(self.panel))
                for row, fit in zip(rows, batch, strict=True):
                    if self.chosen[row]:
                        placed[row] = fit
        return fits


def start_fits(
    nowcasted: NowcastedHistory, planned: Round, members: Sequence[Member], submit: Submit
) -> dict[str, PendingFits]:
    """By target, for those that have a series to forecast."""
    panels = {target: _for_round(panel, planned) for target, panel in nowcasted.panels.items()}
    started = {
        target: _start_target(nowcasted.history, panel, planned, members, submit)
        for target, panel in with_covariates(nowcasted.history, panels).items()
    }
    return {target: pending for target, pending in started.items() if pending.batches}


def _for_round(panel: Panel, planned: Round) -> Panel:
    horizons = min(max(planned.last_horizon, HORIZONS), FARTHEST_HORIZON[panel.period])
    return replace(panel, replayed=planned.replayed, horizons=horizons)


def _start_target(
    history: History, panel: Panel, planned: Round, members: Sequence[Member], submit: Submit
) -> PendingFits:
    chosen = history.targets[panel.target].has_row.sum(axis=1) > 0
    if planned.regions is not None:
        chosen &= np.isin(panel.regions, planned.regions)
    rows = np.flatnonzero(chosen)
    if not len(rows):
        return PendingFits(panel, chosen, [])
    # Joint models learn from every region, whichever are asked for. They are the slowest, so they go first.
    joint = [member for member in members if _is_joint(member)]
    batches = [(np.arange(len(panel)), submit(joint, panel))] if joint else []
    if separate := [member for member in members if member not in joint]:
        for batch in np.array_split(rows, -(-len(rows) // _REGIONS_PER_BATCH)):
            batches.append((batch, submit(separate, panel.take(batch))))
    return PendingFits(panel, chosen, batches)


def _is_joint(member: Member) -> bool:
    try:
        return (load_member(member) if isinstance(member, str) else member).joint
    except Exception:  # fitting it fails in the same way, and records why
        return False
