"""The line at the top of the overview, which counts the alerts and signals that are raised now."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from reports.freshness import Stage, stages
from warehouse.reporting.sources import Source


@dataclass(frozen=True)
class News:
    """What the line says for a span of days. A source drops out of it once its counts are too old."""

    stage: Stage
    alerts: int | None  # None where no rule was checked
    signals: int | None  # and where nothing was screened
    sources: list[str]  # those that they are raised in
    is_old: bool  # no source goes on, and these are the last that were raised


def news_until(source: Source) -> date:
    """The first day on which the source counts as paused or stopped."""
    if source.generated:
        return date.max
    return next((stage.end for stage in stages(source, date.min) if stage.name == "late"), date.min)


def news_lines(
    sources: Sequence[Source], alerts: Mapping[str, int], signals: Mapping[str, int], today: date
) -> list[News]:
    """`alerts` and `signals` are the numbers raised, by each source that was checked for them."""
    days = sorted({date.min, date.max, *map(news_until, sources)})
    lines = []
    for first, end in pairwise(days):
        going_on = [source.source for source in sources if news_until(source) > first]
        counted = going_on or [source.source for source in sources]
        lines.append(
            News(
                Stage("current" if going_on else "stale", first, end, first <= today < end),
                _total(alerts, counted),
                _total(signals, counted),
                [name for name in counted if alerts.get(name) or signals.get(name)],
                is_old=not going_on,
            )
        )
    return lines


def _total(raised: Mapping[str, int], sources: Sequence[str]) -> int | None:
    numbers = [raised[source] for source in sources if source in raised]
    return sum(numbers) if numbers else None
