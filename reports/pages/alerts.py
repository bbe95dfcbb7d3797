"""The alerts that head the overview, and their record on the accuracy page."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median_low
from typing import Any

from markupsafe import Markup

from reports.figures.alerts import Alert, RuleStatus, rule_words
from reports.figures.past_scores import KINDS
from reports.figures.rule_statuses import read_rule_statuses
from reports.site import Site, render
from reports.terms import Terms
from warehouse.alerts import read_rules
from warehouse.connection import Database
from warehouse.reporting.alerts import OutcomeCounts, read_leads, read_tallies
from warehouse.reporting.sources import Region

MOST_IN_VIEW = 4  # sentences in all, though every raised rule gets at least one
MOST_LISTED = 100  # alerts per rule; the database view has the rest


@dataclass(frozen=True)
class RuleRecord:
    """How a rule's alerts of one kind turned out."""

    tallies: list[OutcomeCounts]  # by horizon
    leads: list[int]  # for each time that a series went above the threshold; 0 without a warning

    def total(self, outcome: str) -> int:
        return sum(getattr(tally, outcome) for tally in self.tallies)

    @property
    def warned(self) -> list[int]:
        return [lead for lead in self.leads if lead]

    @property
    def usual_lead(self) -> int:
        return median_low(self.warned)

    @property
    def by_lead(self) -> Counter[int]:
        return Counter(self.leads)


def alerts_panel(database: Database, site: Site, regions: dict[str, dict[str, Region]]) -> Markup:
    rules, sources = read_rules(database), {source.source: source for source in site.sources}
    if not rules:
        return Markup()
    rule_statuses = read_rule_statuses(database, rules, regions)
    entries: list[dict[str, Any]] = [
        {
            "rule_status": rule_status,
            "source": sources.get(str(rule_status.rule.source)),
            "words": rule_words(rule_status.rule, rule_status.terms),
            "raised": rule_status.raised,
            **_from_notices(rule_status),
        }
        for rule_status in sorted(rule_statuses, key=lambda rule_status: not rule_status.raised)
    ]
    in_view = max(1, MOST_IN_VIEW // max(1, sum(bool(rule_status.raised) for rule_status in rule_statuses)))
    quiet = [entry for entry in entries if not _needs_attention(entry)]
    return render(
        "parts/alerts.html",
        faulty=[rule for rule in rules if rule.problem],
        entries=[entry for entry in entries if _needs_attention(entry)],
        quiet=quiet,
        unchecked=sum(not entry["rule_status"].is_checked for entry in quiet),
        in_view=in_view,
        listed=MOST_LISTED,
        today=site.today,
    )


def alert_records(database: Database, source: str, targets: Sequence[Terms]) -> dict[str, list[dict[str, Any]]]:
    """By target, the record of each kind of each rule about it. Signals forecast nothing, so they have no record."""
    rules = [rule for rule in read_rules(database) if rule.source == source and not rule.problem and not rule.is_signal]
    tallies, leads = (read_tallies(database, source), read_leads(database, source)) if rules else ({}, {})
    records: dict[str, list[dict[str, Any]]] = {}
    for terms in targets:
        for rule in (rule for rule in rules if terms.target in rule.covered):
            keys = {kind: (rule.rule, terms.target, kind) for kind in KINDS}
            found = {kind: RuleRecord(tallies[key], leads.get(key, [])) for kind, key in keys.items() if key in tallies}
            record = {"name": rule.rule, "words": rule_words(rule, terms), "kinds": found}
            records.setdefault(terms.target, []).append(record)
    return records


def _needs_attention(entry: dict[str, Any]) -> bool:
    return bool(entry["raised"] or entry["gone_silent"] or entry["unsent"])


def _from_notices(rule_status: RuleStatus) -> dict[str, list[Alert] | int]:
    silent = {notice.series_id for notice in rule_status.notices if notice.state == "silent"}
    return {
        "gone_silent": [alert for alert in rule_status.alerts if alert.series_id in silent and not alert.periods],
        "unsent": sum(notice.is_unconfirmed for notice in rule_status.notices),
    }
