"""Sends the unsent alerts. Each try is stored before it is made, so a kill loses no alert."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from typing import Any

from reports.figures.alerts import RuleStatus
from tasks.alerts.message import UnsentAlerts, compose, sentence_of
from tasks.plurals import plural
from tasks.running.run import Run
from tasks.running.step import step
from tasks.running.webhook import Message, run_keys, send
from warehouse.notices import Notice, read_notices, replace_notices
from warehouse.reporting.alerts import read_scope


@step("tell")
def send_notices(run: Run, rule_statuses: Sequence[RuleStatus], address: str, command: str) -> str | None:
    """Returns a message on what was sent or why sending failed, or None if nothing was due."""
    stored = [
        (rule_status, list(read_notices(run.database, rule_status.rule).values())) for rule_status in rule_statuses
    ]
    unsent, details = [], []
    for rule_status, notices in stored:
        if due := sorted(filter(_is_due, notices), key=lambda notice: (notice.state != "raised", -notice.urgency)):
            codes, places = (
                read_scope(run.database, rule_status.rule),
                {each.series_id: each.place for each in rule_status.alerts},
            )
            named = [places.get(notice.series_id, codes[notice.series_id]) for notice in due]
            unsent.append(UnsentAlerts(rule_status.rule.rule, str(rule_status.rule.source), due, named))
            details += [_details(rule_status, notice, codes[notice.series_id]) for notice in due]
    if not unsent:
        return None
    alerts, now = plural(len(details), "new alert"), datetime.now(UTC)
    title = f"casecast: {alerts}{', from generated data' if run.home.generated_marker.exists() else ''}"
    body = run_keys(run.home, command, now)
    message = Message(
        title,
        partial(compose, unsent, str(run.home.reports / "index.html")),
        "warning",
        lambda text: {**body, "status": "alert", "message": text, "text": f"{title}\n\n{text}", "alerts": details},
    )
    _record_try(run, stored, sent_at=None)
    if failure := send(address, message):
        return f"{alerts} could not be sent, as the webhook {failure}. The next refresh tries again."
    _record_try(run, stored, sent_at=now.replace(tzinfo=None))
    return f"Sent {alerts} to the webhook."


def _is_due(notice: Notice) -> bool:
    """An alert that cleared before a webhook was configured is not sent."""
    return notice.is_unconfirmed or (notice.state == "raised" and not notice.sent_at)


def _record_try(run: Run, stored: Sequence[tuple[RuleStatus, list[Notice]]], sent_at: datetime | None) -> None:
    with run.database.transaction():
        for rule_status, notices in stored:
            tried = [
                replace(each, tries=each.tries + 1, sent_at=sent_at) if _is_due(each) else each for each in notices
            ]
            if tried != notices:
                kept = [each for each in tried if not (each.sent_at and each.state == "cleared")]
                replace_notices(run.database, rule_status.rule, kept)


def _details(rule_status: RuleStatus, notice: Notice, region: str) -> Mapping[str, Any]:
    """The machine-readable form of a notice, with names unescaped."""
    when = {"raised_as_of": notice.raised_as_of.isoformat(), "state": notice.state}
    return {**rule_status.rule.key, "region": region, **when, "sentence": sentence_of(notice)}
