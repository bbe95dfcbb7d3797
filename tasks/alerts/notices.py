"""Decides which alerts are new: an alert is sent once, and again only after it has cleared."""

from dataclasses import replace

from reports.figures.alerts import Alert, RuleStatus
from warehouse.connection import Database
from warehouse.notices import Notice, read_notices, replace_notices
from warehouse.runs import now


def update_notices(database: Database, rule_status: RuleStatus, *, has_webhook: bool, is_undoing: bool) -> None:
    earlier, alerts = read_notices(database, rule_status.rule), {alert.series_id: alert for alert in rule_status.alerts}
    # Without a webhook, failed tries are forgotten, so that `status` stops reporting them.
    current = {key: each if has_webhook or each.sent_at else replace(each, tries=0) for key, each in earlier.items()}
    updated = (follow(current.get(series), alerts.get(series)) for series in sorted(current.keys() | alerts.keys()))
    notices = {notice.series_id: notice for notice in updated if notice}
    if is_undoing and has_webhook:  # an alert that only the withdrawn release had cleared was sent when it was raised
        notices |= {key: replace(notices[key], tries=1, sent_at=now()) for key in notices.keys() - earlier.keys()}
    if notices != earlier:
        replace_notices(database, rule_status.rule, list(notices.values()))


def follow(notice: Notice | None, alert: Alert | None) -> Notice | None:
    """A series' next notice, given its stored notice and its latest alert. None deletes the notice."""
    if alert and alert.kind == "backtest":
        return notice
    if not alert or not alert.periods or not alert.as_of:  # a missing forecast changes no alert
        return replace(notice, state="silent") if notice and notice.state == "raised" else notice
    if not alert.raised:
        # A notice whose delivery was never confirmed is kept, so that it is still sent.
        return replace(notice, state="cleared") if notice and notice.is_unconfirmed else None
    until, sentence = alert.periods[-1].target_date, f"{alert.place}: {alert.sentence}"
    # After a reporting gap longer than the forecast, such as a summer pause, the alert counts as a new episode.
    if not notice or notice.state == "cleared" or (notice.state == "silent" and _began_after(alert, notice)):
        return Notice(alert.series_id, alert.rule.rule, alert.as_of, until, "raised", sentence, alert.urgency)
    notice = replace(notice, state="raised", raised_until=until)
    return notice if notice.sent_at else replace(notice, sentence=sentence, urgency=alert.urgency)


def _began_after(alert: Alert, notice: Notice) -> bool:
    return alert.periods[0].target_date > notice.raised_until
