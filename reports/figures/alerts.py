"""The state of each alert rule, in the words that pages and messages share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from reports import wording
from reports.terms import Terms
from warehouse.alerts import StoredRule, read_rules
from warehouse.connection import Database
from warehouse.reporting.alerts import read_earlier_thresholds, read_latest_alerts, read_scope
from warehouse.reporting.sources import Region, read_targets

NO_FORECAST = "there is no current forecast"
_NO_THRESHOLD = {
    "per_100k": "the population is not known",
    "usual": "there is too little history: “usual” needs this time of year in 3 of the last 5 years",
}
_REGIONS_NAMED = 5
_EARLIER_THRESHOLDS = 26


class Exceedance(NamedTuple):
    """The chance of exceeding a rule's threshold in one period."""

    horizon: int
    target_date: date
    median: float
    is_reported: bool
    threshold: float
    chance: float
    raised: bool
    so_far: float | None = None  # the figure as reported, where the period has been nowcast


@dataclass(frozen=True)
class Alert:
    """A rule for one series, from its latest forecast. It is raised if any of its periods is."""

    rule: StoredRule
    series_id: int
    region: Region
    terms: Terms
    periods: tuple[Exceedance, ...] = ()  # those that have a threshold
    unchecked: str | None = None  # why `periods` is empty
    kind: str | None = None
    as_of: date | None = None
    earlier: Sequence[tuple[date, float]] = ()  # the `usual` threshold at earlier origins, for charts

    @property
    def raised(self) -> bool:
        return any(period.raised for period in self.periods)

    @property
    def place(self) -> str:
        return self.region.label

    @property
    def key_period(self) -> Exceedance:
        """The first period that is raised, else the one most likely to exceed the threshold."""
        raised = (period for period in self.periods if period.raised)
        return next(raised, None) or max(self.periods, key=lambda period: period.chance)

    @property
    def urgency(self) -> float:
        """A sort key: higher for an earlier period, and then for a median further above the threshold."""
        first = self.key_period
        return first.median / (first.median + first.threshold or 1) - first.horizon

    @property
    def sentence(self) -> str:
        """The alert as a sentence, without the rule's name and the place."""
        if not self.periods:
            return f"Not checked, as {self.unchecked}."
        terms, first, now = self.terms, self.key_period, self.periods[0]
        threshold, span, chance = (
            self.threshold_text(first),
            terms.span(first.target_date),
            wording.chance(first.chance),
        )
        if not self.raised:
            return f"The chance of {terms.name} being above {threshold} is at most {chance}, in {span}."
        if first.is_reported:
            words = f"{wording.capital(terms.name)} came to {_figure(first.median)} in {span}, above {threshold}."
        elif first.so_far is not None and first.so_far > first.threshold:
            words = (
                f"{wording.capital(terms.name)} already came to {_figure(first.so_far)} in {span}, above {threshold}. "
                f"About {terms.closely(first.median, beside=first.so_far)} expected once reporting is complete"
            )
            words += "." if first.chance == 1 else f"; the chance that it stays above is {chance}."
        else:
            when = "" if first.horizon else ", once late reports are in"
            words = (
                f"{wording.capital(chance)} chance of {terms.name} being above {threshold} in {span}{when}. "
                f"About {terms.closely(first.median, beside=first.so_far or first.threshold)} expected"
            )
            if first.horizon and not now.horizon:
                last = _figure(now.median) if now.is_reported else f"about {terms.closely(now.median, now.so_far)}"
                words += f", after {last} in {terms.span(now.target_date, with_year=False)}"
            words += "."
        later = [period for period in self.periods[self.periods.index(first) + 1 :] if period.raised]
        if later:
            chance, span = wording.chance(later[-1].chance), terms.span(later[-1].target_date, with_year=False)
            if self._shown(later[-1]) == self._shown(first):
                words += f" The chance is still {chance} in {span}."
            else:
                words += (
                    f" In {span}, the chance of being above {self._shown(later[-1])}, its own threshold, is {chance}."
                )
        return words

    def threshold_text(self, period: Exceedance) -> str:
        """The threshold, and where it comes from."""
        if self.rule.basis == "number":
            return self._shown(period)
        basis = "the usual high for the time of year" if self.rule.basis == "usual" else threshold_words(self.rule)
        return f"{self._shown(period)} ({basis})"

    def _shown(self, period: Exceedance) -> str:
        if self.rule.basis == "number":
            return _figure(period.threshold)
        # A count exceeds 120.7 exactly when it exceeds 120.
        return _figure(period.threshold // 1 if self.terms.is_count else float(f"{period.threshold:.4g}"))


@dataclass(frozen=True)
class RuleStatus:
    """A rule that is being checked, with an alert for each of its series."""

    rule: StoredRule
    terms: Terms
    alerts: list[Alert]

    @property
    def raised(self) -> list[Alert]:
        """The most urgent first."""
        return sorted((alert for alert in self.alerts if alert.raised), key=lambda alert: -alert.urgency)

    @property
    def status_text(self) -> str:
        """A summary such as `raised in 3 of 52 regions`."""
        checked, raised = sum(bool(alert.periods) for alert in self.alerts), sum(alert.raised for alert in self.alerts)
        if not checked:
            return "not checked"
        if len(self.alerts) == 1:
            return f"{'raised' if raised else 'not raised'} in {self.alerts[0].region.in_words}"
        return f"raised in {f'{raised:,}' if raised else 'none'} of {wording.plural(checked, 'region')}"

    @property
    def gaps(self) -> list[str]:
        """A sentence for each reason why some series are not checked."""
        places: dict[str, list[str]] = {}
        for alert in self.alerts:
            if alert.unchecked:
                places.setdefault(alert.unchecked, []).append(alert.region.in_words)
        return [
            f"{wording.capital(reason)}."
            if len(own) == len(self.alerts)
            else f"Not checked in {listed(own, _REGIONS_NAMED)}, as {reason}."
            for reason, own in places.items()
        ]


def read_rule_status(database: Database, rule: StoredRule, regions: dict[str, Region]) -> RuleStatus:
    """The rule's alerts.

    `regions` are the newest release's; a region that has left it counts only if the rule names it.
    """
    target = str(rule.target)
    terms = Terms(target, *read_targets(database, str(rule.source)).get(target, ()))
    latest = {key: list(rows) for key, rows in groupby(read_latest_alerts(database, rule), itemgetter("series_id"))}
    figures, alerts = itemgetter(*Exceedance._fields), []
    for series_id, code in read_scope(database, rule).items():
        if code in regions and (rows := latest.get(series_id)):
            periods = tuple(Exceedance(*figures(row)) for row in rows if row["threshold"] is not None)
            unchecked = None if periods else _NO_THRESHOLD[str(rule.basis)]
            alerts.append(
                Alert(rule, series_id, regions[code], terms, periods, unchecked, rows[0]["kind"], rows[0]["as_of"])
            )
        elif code in regions or rule.regions:
            region = regions.get(code) or Region(code, code, None, None, None, None)
            alerts.append(Alert(rule, series_id, region, terms, unchecked=NO_FORECAST))
    return RuleStatus(rule, terms, alerts)


def read_alerts(database: Database, source: str, regions: dict[str, Region]) -> dict[int, list[Alert]]:
    """A source's alerts by series, in the order of the rules."""
    found: dict[int, list[Alert]] = {}
    for rule in read_rules(database):
        if rule.source == source and not rule.problem:
            earlier = read_earlier_thresholds(database, rule, _EARLIER_THRESHOLDS) if rule.basis == "usual" else {}
            for alert in read_rule_status(database, rule, regions).alerts:
                found.setdefault(alert.series_id, []).append(replace(alert, earlier=earlier.get(alert.series_id, ())))
    return found


def threshold_words(rule: StoredRule) -> str:
    """`120`, `50 per 100,000` or `what is usual for the time of year`."""
    if rule.above is None:
        return "what is usual for the time of year"
    return _figure(rule.above) + (" per 100,000" if rule.basis == "per_100k" else "")


def rule_words(rule: StoredRule, terms: Terms) -> str:
    """`a chance of 50% or more of cases being above 120 in a week`."""
    chance = f"{_figure(100 * (rule.chance or 0))}%{'' if rule.chance == 1 else ' or more'}"
    period = "" if rule.basis == "usual" else f" in a {terms.period}"
    return f"a chance of {chance} of {terms.name} being above {threshold_words(rule)}{period}"


def listed(names: list[str], most: int) -> str:
    """`Ashby; Bray and 3 more`. Names may have commas of their own."""
    shown = names if len(names) <= most else [*names[:most], f"{len(names) - most:,} more"]
    comma = "; " if any("," in name for name in names[:most]) else ", "
    return " and ".join(filter(None, [comma.join(shown[:-1]), shown[-1]]))


def _figure(value: float) -> str:
    """Six significant digits, so that a figure and the threshold beside it do not read the same."""
    return wording.count(value) if abs(value) >= 100_000 else f"{float(f'{value:.6g}'):,.12f}".rstrip("0").rstrip(".")
