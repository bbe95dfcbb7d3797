"""The ranked signals on the overview."""

from dataclasses import dataclass
from datetime import date

from markupsafe import Markup

from reports.figures.signals import JUDGED_PERIODS, ShownSignal, is_behind, show_signals
from reports.pages.news import news_until
from reports.site import Site, render
from reports.terms import Terms
from warehouse.connection import Database
from warehouse.reporting.signals import count_screened, read_near_misses, read_outbreaks
from warehouse.reporting.sources import Region, Source, read_targets

MOST_IN_VIEW, FEWEST_IN_VIEW = 8, 3  # rows in all, and of each source that has that many
MOST_PLACES = 30  # that a row names
NEAR_MISSES, NEAR_MISS_UNDER = 3, 0.05


@dataclass(frozen=True)
class Screening:
    """What was found in one source."""

    source: Source
    series: int
    outbreaks: int
    behind: int  # of those, in targets that have paused
    rows: list[ShownSignal]  # the outbreaks, or without any the nearest misses
    is_stale: bool

    @property
    def terms(self) -> Terms:
        """For the source's last period."""
        return Terms("", rows="month" if self.source.monthly else "week")


@dataclass(frozen=True)
class SignalsPanel:
    table: Markup
    unscreened: list[str]  # the sources that have counts, but no rows in `signals`
    raised: dict[str, int]  # by each source that was screened, leaving out targets that have paused


def signals_panel(database: Database, site: Site, regions: dict[str, dict[str, Region]]) -> SignalsPanel:
    counted = {source: count_screened(database, source.source) for source in site.sources if source.last_date}
    screenings = [
        _screening(database, source, series, regions[source.source], site.today)
        for source, series in counted.items()
        if series
    ]
    screenings.sort(key=lambda each: (each.is_stale, each.rows[0].signal.p_value if each.outbreaks else 2))
    with_news = sum(bool(each.outbreaks) for each in screenings if not each.is_stale)
    table = render(
        "parts/signals.html",
        screenings=screenings,
        in_view=max(FEWEST_IN_VIEW, MOST_IN_VIEW // max(1, with_news)),
        charted=JUDGED_PERIODS,
        most_places=MOST_PLACES,
        is_one_source=len(site.sources) == 1,
        has_fresh_source=any(news_until(source) > site.today for source in site.sources),
        today=site.today,
    )
    unscreened = [source.source for source, series in counted.items() if not series]
    return SignalsPanel(table, unscreened, {each.source.source: each.outbreaks - each.behind for each in screenings})


def _screening(database: Database, source: Source, series: int, regions: dict[str, Region], today: date) -> Screening:
    outbreaks = read_outbreaks(database, source.source)
    signals = outbreaks or read_near_misses(database, source.source, NEAR_MISS_UNDER, NEAR_MISSES)
    described = read_targets(database, source.source)
    terms = {signal.target: Terms(signal.target, *described.get(signal.target, ())) for signal in signals}
    signals = sorted(signals, key=lambda signal: is_behind(signal, terms[signal.target], source))
    return Screening(
        source,
        series,
        outbreaks=len(outbreaks),
        behind=sum(is_behind(signal, terms[signal.target], source) for signal in outbreaks),
        rows=show_signals(database, source, regions, terms, signals),
        is_stale=news_until(source) <= today,
    )
