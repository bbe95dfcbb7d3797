"""The scores of a source's nowcasts, over a bounded number of releases however many are stored."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from warehouse.connection import Database
from warehouse.reporting.accuracy import KINDS
from warehouse.reporting.nowcasts import Issue, NowcastSums, read_nowcast_sums, scorable_issues

PERIODS_BACK = 4
RECENT = timedelta(weeks=26)
MOST_NOWCASTS = 50_000  # the most that are read of each kind
FEWEST_ISSUES = 6


@dataclass(frozen=True)
class NowcastScores:
    """The scored nowcasts of one target and kind."""

    tallies: list[NowcastSums]  # newest period first
    partial: bool  # whether more releases were nowcast than are counted

    @property
    def days(self) -> list[date]:
        return sorted({day for sums in self.tallies for day in sums.days})

    @property
    def any_range(self) -> bool:
        return any(sums.with_range for sums in self.tallies)


def read_nowcast_boards(database: Database, source: str, series: int) -> dict[str, dict[str, NowcastScores]]:
    """A source's nowcast scores by target and kind."""
    boards: dict[str, dict[str, NowcastScores]] = {}
    stored = scorable_issues(database, source)
    most = max(FEWEST_ISSUES, MOST_NOWCASTS // (PERIODS_BACK * max(1, series)))
    for kind in KINDS:
        if own := [issue for issue in stored if issue.kind == kind]:
            counted = _recent(own, most)
            for sums in read_nowcast_sums(database, source, counted, PERIODS_BACK):
                empty = NowcastScores([], partial=len(counted) < len(own))
                boards.setdefault(sums.target, {}).setdefault(kind, empty).tallies.append(sums)
    return boards


def _recent(issues: list[Issue], most: int) -> list[Issue]:
    """Recent issues at even intervals, since the very newest are seldom complete enough to be scored."""
    recent = [issue for issue in issues if issues[-1].as_of - issue.as_of < RECENT]
    return [recent[at] for at in np.linspace(0, len(recent) - 1, min(most, len(recent))).round().astype(int)]
